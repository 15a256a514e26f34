"""As a library, and as a program among others, texcodec leaves its surroundings alone."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.samples import GOLDEN, image, program, save

import texcodec

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="forks, modes and descriptors")

WATCHFUL_HOST = """
import io, logging, os, sys
import numpy as np
from PIL import Image

def forbidden(*_):
    raise AssertionError("a descriptor was redirected")

class Watcher:
    def find_spec(self, name, *_):
        assert name != "pyfftw" or "pyfftw.interfaces" not in sys.modules

os.dup2, limit = forbidden, Image.MAX_IMAGE_PIXELS
sys.meta_path.insert(0, Watcher())
import texcodec
from texcodec.imagefiles.read import read_image

file = io.BytesIO()
Image.effect_noise((40, 40), 20).save(file, "TIFF")
texcodec.encode(read_image(file.getvalue(), 10**6).pixels, quality=0)
assert hasattr(sys.modules["pyfftw.interfaces"], "numpy_fft") and Image.MAX_IMAGE_PIXELS == limit
for name in "PIL", "tifffile", "imagecodecs":
    assert (logging.getLogger(name).level, logging.getLogger(name).handlers) == (0, [])
"""

FORKING_HOST = """
import os, signal, sys, threading, time
import texcodec

data = open(sys.argv[1], "rb").read()

def keep_decoding():
    while True:
        texcodec.decode(data)

threading.Thread(target=keep_decoding, daemon=True).start()
for turn in range(12):
    time.sleep(0.003 * turn)
    if not os.fork():
        signal.alarm(20)
        texcodec.decode(data)
        os._exit(0)
    if os.wait()[1]:
        os._exit(1)
os._exit(0)
"""


@pytest.mark.parametrize("script", [WATCHFUL_HOST, FORKING_HOST], ids=["settings", "forks"])
def test_a_host_program_is_unharmed(script):
    command = [sys.executable, "-W", "ignore", "-c", script, GOLDEN / "lines.txc"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr) == (0, "")


def test_a_closed_standard_error_is_no_obstacle(tmp_path):
    source = save(image("sand", 16, 16), tmp_path / "a.png")
    assert program("encode", source, "--lossless", preexec_fn=lambda: os.close(2)).returncode == 0
    assert texcodec.info((tmp_path / "a.txc").read_bytes()).lossless


def test_force_keeps_a_files_mode_and_follows_a_link(cli):
    Path("private.png").touch(0o600)
    Path("link.png").symlink_to("private.png")
    assert cli("decode", GOLDEN / "2/flat.txc", "-fo", "link.png")[0] == 0
    assert Path("link.png").is_symlink()
    assert Path("private.png").read_bytes().startswith(b"\x89PNG")
    assert Path("private.png").stat().st_mode & 0o777 == 0o600
