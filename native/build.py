"""Compile the C core, as a shared library and as WebAssembly, with the compiler in `ziglang`.

Run as a script, it rebuilds whatever is out of date in the checkout.
"""

import base64
import hashlib
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from urllib.parse import quote

NATIVE = Path(__file__).resolve().parent
PACKAGE, WEB = NATIVE.parent / "texcodec", NATIVE.parent / "web"
_FOLDERS = "decoder", "binding", "encoder", "format1"
_FLAGS = "-O2", "-DTXC_SHARED", "-fvisibility=hidden", "-shared"
_WASM_EXPORTS = "txc_read_header", "txc_decode", "txc_status_text", "malloc"
# -Os is as fast here as -O2. WASI's libc gives malloc and sines, and nothing is imported.
_WASM_FLAGS = "-Os", "-mexec-model=reactor", "-msimd128", "-mbulk-memory", "-mnontrapping-fptoint"
_MACHINES = {"amd64": "x86_64", "arm64": "aarch64"}


def host_target() -> str:
    """Zig's name for this kind of machine. A bare "native" would tie the library to this CPU."""
    machine = platform.machine().lower()
    machine = _MACHINES.get(machine, machine)
    if sys.platform == "linux":
        return f"{machine}-linux-{'gnu.2.17' if platform.libc_ver()[0] == 'glibc' else 'musl'}"
    return f"{machine}-{'macos.11.0' if sys.platform == 'darwin' else 'windows-gnu'}"


def compile_library(folder: Path, target: str) -> Path:
    suffix = ".dll" if "windows" in target else ".dylib" if "macos" in target else ".so"
    return _compile(folder / f"libtxc{suffix}", target, _FOLDERS, _FLAGS)


def compile_wasm(folder: Path) -> Path:
    exports = [f"-Wl,--export={name}" for name in _WASM_EXPORTS]
    return _compile(folder / "txc.wasm", "wasm32-wasi", ["decoder"], [*_WASM_FLAGS, *exports])


def _compile(output: Path, target: str, folders: Iterable[str], flags: Iterable[str]) -> Path:
    """The output appears whole or not at all, so a running program never loads half of one."""
    sources = sorted(str(path) for name in folders for path in (NATIVE / name).glob("*.c"))
    with tempfile.TemporaryDirectory(dir=output.parent) as scratch:
        built = Path(scratch, output.name)
        command = [sys.executable, "-m", "ziglang", "cc", "-target", target, "-std=c11", "-DNDEBUG"]
        subprocess.run([*command, "-s", *flags, *sources, "-o", str(built)], check=True)
        os.replace(built, output)
    return output


def assemble_viewer(folder: Path, wasm: Path) -> Path:
    """One page that needs no other file: each relative address becomes a data: URL."""

    def inlined(path: Path) -> str:
        return re.sub(
            r'"(\.\.?/[\w./]+)"',
            lambda found: f'"{as_url(path.parent / found[1])}"',
            re.sub(r"(?s)/\*\*.*?\*/", "", path.read_text("utf-8")),
        )

    def as_url(path: Path) -> str:
        if path.suffix == ".wasm":
            return f"data:application/wasm;base64,{base64.b64encode(wasm.read_bytes()).decode()}"
        return f"data:text/javascript,{quote(inlined(path), safe='/+=,;:(){}[].*!')}"

    page = folder / "viewer.html"
    page.write_text(inlined(WEB / "viewer" / "page.html"), "utf-8")
    return page


def _refresh(name: str, sources: Iterable[Path], build: Callable[[], object]) -> None:
    stamp, contents = PACKAGE / f"{name}.stamp", map(Path.read_bytes, [Path(__file__), *sources])
    digest = hashlib.sha256(b"".join([host_target().encode(), *contents])).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        build()
        stamp.write_text(digest)


def refresh_checkout() -> None:
    core = [NATIVE / "txc.h", *sorted(p for f in _FOLDERS for p in (NATIVE / f).iterdir())]
    _refresh("libtxc", core, lambda: compile_library(PACKAGE, host_target()))
    _refresh("wasm", core, lambda: compile_wasm(WEB))
    scripts = [WEB / "txc.wasm", *sorted([*WEB.glob("*.js"), *WEB.glob("viewer/*")])]
    _refresh("viewer", scripts, lambda: assemble_viewer(PACKAGE, WEB / "txc.wasm"))


if __name__ == "__main__":
    refresh_checkout()
