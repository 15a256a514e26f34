import os

# Threads only slow tests that run side by side. The tests of threads ask for them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("TEXCODEC_THREADS", "1")

import pytest
from support.samples import SHARED

from texcodec.cli.main import run

NO_DATA = "the measuring data is not beside the checkout"


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail a test that lacks a tool.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips") and NO_DATA not in report.longrepr[2]:
        report.outcome, report.longrepr = "failed", f"unexpected skip: {report.longrepr[2]}"
    return report


def pytest_itemcollected(item):
    if "shared" in item.fixturenames:
        item.add_marker(pytest.mark.slow)


@pytest.fixture
def shared():
    if not (SHARED / "textures").is_dir():
        pytest.skip(NO_DATA)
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
