"""Whole folders, on processes and on a Dask cluster."""

import json
import os
from pathlib import Path

import pytest
from samples import image, load, save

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
    arguments = "encode", "assets", "-o", "out", "--quality", 0, "--json", "-j", 1
    cli(*arguments)
    assert json.loads(cli(*arguments)[1])["failed"] == 3
    os.utime("out/a.txc", (1, 1))
    result = json.loads(cli(*arguments, "--update")[1])
    assert [file["status"] for file in result["files"]] == ["ok", "skipped", "skipped"]


def test_bad_files_and_clashes_do_not_stop_the_rest(cli, assets):
    Path("assets/broken.png").write_bytes(b"no")
    save(image("sand", 8, 8), "assets/A.bmp")
    status, output, errors = cli("encode", "assets", "-o", "out", "--quality", 0, "-j", 2)
    assert (status, output.splitlines()[-1]) == (1, "2 written, 0 up to date, 3 failed")
    assert sum("also maps to" in line for line in errors) == 2
    assert sum("broken.png: not an image" in line for line in errors) == 1
    assert sorted(tree("out")) == ["deep/c d.txc", "deep/er/b.txc"]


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
    assert Path("report/results.csv").read_text().count("jpeg") == 15
