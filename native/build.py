"""Compile the C core into a shared library with the compiler in PyPI's `ziglang`.

Run as a script, it rebuilds the checkout's library if a source has changed.
"""

import hashlib
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

NATIVE = Path(__file__).resolve().parent
PACKAGE = NATIVE.parent / "texcodec"
_FOLDERS = "decoder", "binding", "encoder", "format1"
_FLAGS = "-std=c11", "-O2", "-DNDEBUG", "-DTXC_SHARED", "-fvisibility=hidden", "-shared", "-s"
_MACHINES = {"amd64": "x86_64", "arm64": "aarch64"}


def host_target() -> str:
    """Zig's name for this kind of machine. A bare "native" would tie the library to this CPU."""
    machine = platform.machine().lower()
    machine = _MACHINES.get(machine, machine)
    if sys.platform == "linux":
        return f"{machine}-linux-{'gnu.2.17' if platform.libc_ver()[0] == 'glibc' else 'musl'}"
    return f"{machine}-{'macos' if sys.platform == 'darwin' else 'windows-gnu'}"


def compile_library(folder: Path, target: str) -> Path:
    """The library appears whole or not at all, so a running program never loads half of one."""
    suffix = ".dll" if "windows" in target else ".dylib" if "macos" in target else ".so"
    sources = sorted(str(path) for name in _FOLDERS for path in (NATIVE / name).glob("*.c"))
    library = folder / f"libtxc{suffix}"
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        built = Path(scratch, library.name)
        command = [sys.executable, "-m", "ziglang", "cc", "-target", target, *_FLAGS]
        subprocess.run([*command, *sources, "-o", str(built)], check=True)
        os.replace(built, library)
    return library


def refresh_checkout() -> None:
    target, stamp = host_target(), PACKAGE / "libtxc.stamp"
    sources = [Path(__file__), *sorted(NATIVE.rglob("*.[ch]"))]
    digest = hashlib.sha256(b"".join([target.encode(), *map(Path.read_bytes, sources)])).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        compile_library(PACKAGE, target)
        stamp.write_text(digest)


if __name__ == "__main__":
    refresh_checkout()
