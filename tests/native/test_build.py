"""The build's target, the wheel's tag, and zig's cache."""

import runpy
import subprocess
import sys

import pytest
from packaging.tags import platform_tags
from support.samples import ROOT

TARGETS = runpy.run_path(str(ROOT / "native" / "targets.py"))
MACHINES = [
    (("linux", "x86_64", 64, True), "x86_64-linux-gnu.2.17", "manylinux_2_17_x86_64"),
    (("linux", "i686", 32, True), "x86-linux-gnu.2.17", "manylinux_2_17_i686"),
    (("linux", "x86_64", 32, False), "x86-linux-musl", "musllinux_1_2_i686"),
    (("linux", "aarch64", 32, True), "arm-linux-gnueabihf.2.17", "manylinux_2_17_armv7l"),
    (("linux", "ppc64le", 64, True), "powerpc64le-linux-gnu.2.19", "manylinux_2_19_ppc64le"),
    (("linux", "riscv64", 64, True), "riscv64-linux-gnu.2.27", "manylinux_2_27_riscv64"),
    (("darwin", "arm64", 64, False), "aarch64-macos.11.0", "macosx_11_0_arm64"),
    (("win32", "win32", 32, False), "x86-windows-gnu", "win32"),
    (("win32", "amd64", 64, False), "x86_64-windows-gnu", "win_amd64"),
    (("win32", "arm64", 64, False), "aarch64-windows-gnu", "win_arm64"),
]


@pytest.mark.parametrize(("machine", "target", "tag"), MACHINES)
def test_each_machine_gets_a_target_that_zig_takes_and_its_tag(machine, target, tag, tmp_path):
    assert (TARGETS["target_for"](*machine), TARGETS["wheel_tag"](target)) == (target, tag)
    source = ROOT / "native" / "decoder" / "txc.c"
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", target]
    subprocess.run([*zig, "-c", source, "-o", tmp_path / "txc.o"], check=True)


def test_pip_would_install_this_machines_wheel():
    assert TARGETS["wheel_tag"](TARGETS["host_target"]()) in set(platform_tags())


def test_an_unknown_machine_is_named():
    with pytest.raises(SystemExit, match="vax"):
        TARGETS["target_for"]("linux", "vax", 32, True)


@pytest.mark.slow
def test_the_library_builds_where_home_cannot_be_written(tmp_path, monkeypatch):
    # Nobody can make a folder inside a file, not even root.
    (tmp_path / "home").write_text("")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for name in "XDG_CACHE_HOME", "ZIG_GLOBAL_CACHE_DIR", "LOCALAPPDATA":
        monkeypatch.delenv(name, raising=False)
    build = runpy.run_path(str(ROOT / "native" / "build.py"))
    built = build["_compile"](tmp_path / "a.o", build["host_target"](), ["format1"], ["-c"])
    assert built.stat().st_size > 1000
