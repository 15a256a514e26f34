"""Whole folders, on processes and on a Dask cluster."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from support.samples import image, load, save

from texcodec.batch import overwriting
from texcodec.batch.executor import run_tasks
from texcodec.batch.jobs import Encoder
from texcodec.batch.overwriting import Overwrite
from texcodec.batch.plan import Job
from texcodec.cli import arguments
from texcodec.encoder import encode
from texcodec.errors import InputError
from texcodec.options import Options

NAMES = "a.png", "deep/er/b.TGA", "deep/c d.jpg"


@pytest.fixture
def assets(cli):
    for index, name in enumerate(NAMES):
        save(image("leaves", 30 + index, 40), f"assets/{name}")
    Path("assets/notes.txt").write_text("not a picture")


def tree(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes()
        for p in Path(folder).rglob("*")
        if p.is_file()
    }


def test_the_tree_is_mirrored_whatever_the_jobs(cli, assets):
    assert cli("encode", "assets", "-o", "one", "--jobs", 1, "--quiet") == (0, "", [])
    status, output, errors = cli("encode", "assets", "-o", "two", "--jobs", 2)
    assert (status, output.splitlines()[-1], errors) == (0, "3 written, 0 up to date, 0 failed", [])
    assert sorted(tree("one")) == ["a.txc", "deep/c d.txc", "deep/er/b.txc"]
    assert tree("one") == tree("two")
    assert cli("decode", "one", "-o", "back", "--format", "tga", "-j", 1)[0] == 0
    assert load("back/deep/er/b.tga").shape == (31, 40, 3)


def test_update_redoes_only_what_changed(cli, assets):
    words = "encode", "assets", "-o", "out", "--lossless", "--json", "-j", 1
    cli(*words)
    assert json.loads(cli(*words)[1])["failed"] == 3
    save(image("sand", 9, 9), "assets/a.png")
    os.utime("assets/a.png", (1, 1))
    result = json.loads(cli(*words, "--update")[1])
    assert [file["status"] for file in result["files"]] == ["ok", "skipped", "skipped"]


def test_update_follows_options_and_code_and_not_dates(cli, monkeypatch):
    def encodes(*options):
        """Return whether the encoder ran, and the job's status."""
        with mock.patch.object(encode, "encode_stacks", wraps=encode.encode_stacks) as spy:
            _, output, _ = cli("encode", "a.png", "--update", "--json", "--effort", 1, *options)
        return spy.called, json.loads(output)["files"][0]["status"]

    save(image("sand", 32, 32), "a.png")
    assert encodes() == (True, "ok")
    os.utime("a.txc", (1, 1))
    assert encodes() == (False, "skipped")
    assert encodes("--quality", 20) == (True, "ok")
    Path("a.txc").write_text("damaged")
    assert encodes("--quality", 20) == (True, "ok")
    monkeypatch.setattr(overwriting, "_code_digest", lambda: "a later encoder")
    assert encodes("--quality", 20) == (True, "skipped")


def test_bad_files_and_clashes_do_not_stop_the_rest(cli, assets):
    Path("assets/broken.png").write_bytes(b"no")
    save(image("sand", 8, 8), "assets/A.bmp")
    status, output, errors = cli("encode", "assets", "-o", "out", "--quality", 0, "-j", 2)
    assert (status, output.splitlines()[-1]) == (1, "2 written, 0 up to date, 3 failed")
    assert sum("also maps to" in line for line in errors) == 2
    assert sum("broken.png: not an image" in line for line in errors) == 1
    assert sorted(tree("out")) == ["deep/c d.txc", "deep/er/b.txc"]


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_bytes(cli, assets):
    distributed = pytest.importorskip("distributed")
    cli("encode", "assets", "-o", "local", "-j", 1)
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": "scratch"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        remote = "--scheduler", cluster.scheduler_address
        assert cli("encode", "assets", "-o", "remote", *remote)[0] == 0
        assert cli("bench", "assets", "-o", "report", "--codecs", "jpeg", *remote)[0] == 0
        assert len(cluster.scheduler.transition_log) > 0
    assert tree("remote") == tree("local")
    assert Path("report/results.csv").read_text().count("jpeg") == 9


def square_or_die(number):
    if number == 3:
        os._exit(9)
    return number**2


def test_a_killed_worker_fails_only_its_own_task():
    results = dict(run_tasks(square_or_die, range(8), 2, None, False))
    assert "died" in results.pop(3).cause
    assert results == {n: n**2 for n in range(8) if n != 3}


def process_number(_task):
    return os.getpid()


@pytest.mark.parametrize(("need", "count"), [(1, 2), (1 << 60, 1)])
def test_by_default_only_as_many_run_as_memory_allows(monkeypatch, need, count):
    monkeypatch.setattr("texcodec.batch.executor.core_count", lambda: 2)
    monkeypatch.delenv("TEXCODEC_THREADS", raising=False)
    results = run_tasks(process_number, range(3), None, None, False, lambda _: need)
    assert len({number for _, number in results}) == count


@pytest.mark.parametrize("update", [False, True])
def test_a_job_that_is_run_again_knows_its_own_file(cli, assets, update):
    encoder = Encoder(Options.among({"lossless": True}), False, Overwrite(False, update))
    job = Job((Path("assets/a.png"),), Path("a.txc")).for_cluster()
    assert encoder(job) == encoder(job) == {**encoder(job), "status": "ok"}
    if not update:
        with pytest.raises(InputError, match="exists"):
            encoder(job.for_cluster())
        Path("a.txc").write_text("another program's")
        with pytest.raises(InputError, match="exists"):
            encoder(job)


def test_a_scheduler_that_stops_ends_in_a_summary(cli, assets):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": "scratch"}
    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        command = [sys.executable, "-m", "texcodec", "encode", "assets", "--scheduler"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        client = subprocess.Popen([*command, cluster.scheduler_address], **pipes)
        while len(cluster.scheduler.tasks) < len(NAMES) and client.poll() is None:
            time.sleep(0.05)
    output, errors = client.communicate(timeout=60)
    assert (client.returncode, output) == (1, "0 written, 0 up to date, 3 failed\n")
    assert ["scheduler stopped" in line for line in errors.splitlines()] == [True] * 3


def test_windows_gets_its_wildcards_expanded(cli, assets, monkeypatch):
    monkeypatch.setattr(arguments, "sys", SimpleNamespace(platform="win32"))
    save(image("sand", 8, 8), "assets/[x].png")
    assert arguments.paths(["assets/[x]*", "assets/?.png", "none*"]) == [
        Path(name) for name in ("assets/[x].png", "assets/a.png", "none*")
    ]
