import os

# Threads only slow tests that run side by side. The tests of threads ask for them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("TEXCODEC_THREADS", "1")

import pytest
from samples import SHARED

from texcodec.cli.main import run


def pytest_itemcollected(item):
    if "shared" in item.fixturenames:
        item.add_marker(pytest.mark.slow)


@pytest.fixture
def shared():
    if not (SHARED / "textures").is_dir():
        pytest.skip("the measuring data is not beside the checkout")
    return SHARED


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs the program in an empty folder, and gives its status, output and error lines."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        output, errors = capfd.readouterr()
        return status, output, errors.splitlines()

    return call
