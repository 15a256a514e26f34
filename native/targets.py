"""Names the compiler's target for the machine that Python runs on, and the wheel's tag."""

import platform
import struct
import sys
import sysconfig

# For each of zig's processors: its names in Python, the first being pip's, and its 32-bit mode.
_PROCESSORS = {
    "x86_64": ("x86_64 amd64", "x86"),
    "x86": ("i686 i586 i486 i386 x86 win32", "x86"),
    "aarch64": ("aarch64 arm64", "arm"),
    "arm": ("armv7l armv8l", "arm"),
    "powerpc64le": ("ppc64le", None),
    "s390x": ("s390x", None),
    "riscv64": ("riscv64", None),
    "loongarch64": ("loongarch64", None),
}
# The oldest glibc that we ask for, and the later ones that some processors need.
_GLIBC = "2.17"
_LATER_GLIBCS = {"powerpc64le": "2.19", "riscv64": "2.27", "loongarch64": "2.36"}
_MACOS = "11.0"
_WINDOWS_TAGS = {"x86_64": "win_amd64", "x86": "win32", "aarch64": "win_arm64"}


def host_target() -> str:
    """Return the target for this machine.

    A bare "native" would tie the library to this very CPU.
    """
    # Under emulation on Windows, the machine is not what Python was built for.
    machine = sysconfig.get_platform().split("-")[-1] if sys.platform == "win32" else ""
    has_glibc = platform.libc_ver()[0] == "glibc"
    return target_for(
        sys.platform, machine or platform.machine(), 8 * struct.calcsize("P"), has_glibc
    )


def target_for(system: str, machine: str, bits: int, has_glibc: bool) -> str:
    """Return Zig's name for a machine.

    `bits` are Python's own, which may be 32 on a 64-bit system.
    """
    known = (p for p, (names, _) in _PROCESSORS.items() if machine.lower() in names.split())
    processor = next(known, None)
    if processor and bits == 32:
        processor = _PROCESSORS[processor][1]
    if processor is None or system not in ("linux", "darwin", "win32"):
        raise SystemExit(f"texcodec cannot be built for {bits}-bit Python on {machine} {system}")
    if system != "linux":
        return f"{processor}-{f'macos.{_MACOS}' if system == 'darwin' else 'windows-gnu'}"
    abi = "eabihf" * (processor == "arm")
    glibc = _LATER_GLIBCS.get(processor, _GLIBC)
    return f"{processor}-linux-{f'gnu{abi}.{glibc}' if has_glibc else f'musl{abi}'}"


def wheel_tag(target: str) -> str:
    processor, system, *abi = target.split("-")
    machine = _PROCESSORS[processor][0].split()[0]
    if system == "windows":
        return _WINDOWS_TAGS[processor]
    if system.startswith("macos."):
        version = system.removeprefix("macos.").replace(".", "_")
        return f"macosx_{version}_{machine.replace('aarch64', 'arm64')}"
    if abi[0].startswith("musl"):
        return f"musllinux_1_2_{machine}"
    return f"manylinux_{abi[0].partition('.')[2].replace('.', '_')}_{machine}"
