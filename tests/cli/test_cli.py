"""The command line on single files: messages, pipes and safe writing."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support.samples import GOLDEN, image, load, material, program, psnr, save

import texcodec

SOURCE = image("sand", 40, 56)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")


def test_the_main_job(cli):
    name = save(SOURCE, "sablé [v2] (1).PNG")
    status, output, errors = cli("encode", name, "--quality", 0)
    data = Path("sablé [v2] (1).txc").read_bytes()
    assert (status, errors) == (0, [])
    assert f"{len(data)} bytes" in output
    assert data == texcodec.encode(SOURCE, quality=0)
    assert (
        cli("decode", "sablé [v2] (1).txc", "-o", "out.png", "--size", "67X31", "--seed", 7)[0] == 0
    )
    np.testing.assert_array_equal(load("out.png"), texcodec.decode(data, size=(67, 31), seed=7))
    info = json.loads(cli("info", "sablé [v2] (1).txc", "--json")[1])
    assert (info["width"], info["height"], sum(info["sections"].values())) == (56, 40, len(data))
    assert "parameters only" in cli("info", "sablé [v2] (1).txc")[1]


@pytest.mark.parametrize(("size", "shape"), [("48", (48, 48)), ("48x32", (32, 48))])
def test_synth(cli, size, shape):
    assert cli("synth", save(SOURCE, "a.png"), "--size", size)[0] == 0
    assert load("a-synth.png").shape[:2] == shape


def test_inpaint(cli):
    hole = np.pad(np.full((10, 10), 255, np.uint8), ((15, 15), (23, 23)))
    assert (
        cli("inpaint", save(SOURCE, "a.png"), "--mask", save(hole, "m.png"), "-o", "b.png")[0] == 0
    )
    np.testing.assert_array_equal(load("b.png"), texcodec.inpaint(SOURCE, hole))


def test_a_material_comes_back_as_its_maps(cli):
    maps = material(32)
    for name, pixels in maps.items():
        save(pixels, f"wall/{name}.png")
    assert cli("encode", "--material", "wall", "--quality", 100)[0] == 0
    assert cli("decode", "wall.txc")[0] == 1
    assert cli("decode", "wall.txc", "-o", "back")[0] == 0
    assert sorted(os.listdir("back")) == sorted(os.listdir("wall"))
    assert all(psnr(pixels, load(f"back/{name}.png")) >= 45 for name, pixels in maps.items())


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("encode missing.png", "missing.png: No such file"),
        ("encode a.png -o a.png --force", "also the input"),
        ("encode a.png -o link.txc --force", "also the input"),
        ("encode a.png -o taken.txc", "taken.txc exists"),
        ("encode a.png --max-pixels 100", "a.png: 56x40 is over the limit"),
        ("encode a.png --bytes 10", "smallest"),
        ("encode a.png --quality high", "--quality"),
        ("encode a.png -o taken.txc/x.txc", "cannot write"),
        ("decode a.png -o b.png", "a.png: not a .txc"),
        ("decode taken.txc --size 5x", "--size"),
        ("info taken.txc", "taken.txc: not a .txc"),
        ("synth a.png -o b.xyz", "cannot write .xyz"),
        ("synth a.png --size 60000", "over the limit"),
        ("inpaint a.png --mask taken.txc", "taken.txc: not an image"),
        ("encode \x1b[31m.png", "\\x1b[31m.png"),
    ],
)
def test_bad_input_gets_one_line_and_harms_nothing(cli, arguments, words):
    os.link(save(SOURCE, "a.png"), "link.txc")
    Path("taken.txc").write_text("precious")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, output, errors = cli(*arguments.split())
    assert status in (1, 2)
    assert (output, len(errors)) == ("", 1)
    assert words in errors[0]
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("failure", "expected"),
    [
        (OSError(28, "No space left on device"), 1),
        (PermissionError(13, "Permission denied"), 1),
        (KeyboardInterrupt(), 130),
    ],
)
def test_a_failed_write_leaves_the_old_file(cli, monkeypatch, failure, expected):
    def fail(_descriptor):
        raise failure

    save(SOURCE, "a.png")
    Path("a.txc").write_text("precious")
    monkeypatch.setattr(os, "fsync", fail)
    status, _, errors = cli("encode", "a.png", "--quality", 0, "--force")
    assert (status, len([line for line in errors if line])) == (expected, 1)
    assert sorted(os.listdir()) == ["a.png", "a.txc"]
    assert Path("a.txc").read_text() == "precious"


def limited(name, most):
    import resource

    return lambda: resource.setrlimit(getattr(resource, name), (most, most))


@linux_only
def test_a_write_cut_short_by_the_system_leaves_nothing(tmp_path):
    arguments = "decode", GOLDEN / "parameters.txc", "-o", tmp_path / "a.png", "--size", 200
    result = program(*arguments, preexec_fn=limited("RLIMIT_FSIZE", 1000))
    assert (result.returncode, result.stderr.count(b"\n"), os.listdir(tmp_path)) == (1, 1, [])


@linux_only
@pytest.mark.parametrize(
    ("size", "words"), [(20000, b"over the limit"), (11000, b"not enough memory")]
)
def test_large_requests_under_a_memory_cap(tmp_path, size, words):
    arguments = "decode", GOLDEN / "parameters.txc", "-o", tmp_path / "a.png", "--size", size
    result = program(*arguments, preexec_fn=limited("RLIMIT_AS", 1 << 30))
    assert (result.returncode, result.stderr.count(b"\n")) == (1, 1)
    assert words in result.stderr


def test_pipes(tmp_path):
    encoded = program("encode", "-", input=save(SOURCE, tmp_path / "a.png").read_bytes())
    assert encoded.stdout == texcodec.encode(SOURCE)
    (tmp_path / "b.png").write_bytes(program("decode", "-", "-q", input=encoded.stdout).stdout)
    np.testing.assert_array_equal(load(tmp_path / "b.png"), texcodec.decode(encoded.stdout))


def test_version_and_help_load_no_numpy():
    result = program("--version", environment={"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.stdout.decode().strip() == f"texcodec {texcodec.__version__}"
    assert b"typer" in result.stderr
    assert b"numpy" not in result.stderr


INTERRUPT_WHILE_LOADING = """
import os, signal, sys
import texcodec_launcher
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(lambda e, a: e == "import" and a[0] == "logging" and os.kill(os.getpid(), 2))
texcodec_launcher.main()
"""


def test_ctrl_c_while_the_program_loads_gives_no_traceback():
    done = subprocess.run([sys.executable, "-c", INTERRUPT_WHILE_LOADING], capture_output=True)
    assert (done.returncode, done.stderr) == (-2, b"")


def test_decode_does_not_send_parameters_back_for_a_preview(cli):
    assert (
        "leave --preview out"
        in cli("decode", GOLDEN / "2/sample.txc", "-o", "a.png", "--preview")[2][0]
    )
