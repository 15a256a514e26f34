"""The pages of view. The web tests use them in a browser."""

import base64
import json
import re
from pathlib import Path

import numpy as np
import pytest
from support.samples import GOLDEN, image, save, stacked

import texcodec


@pytest.mark.parametrize("name", ["2/sample", "2/columns", "lines"])
def test_the_page_holds_a_file_that_the_c_decoder_reads(cli, name):
    data = (GOLDEN / f"{name}.txc").read_bytes()
    Path("<script>.txc").write_bytes(data)
    assert cli("view", "<script>.txc", "-qo", "a.html") == (0, "", [])
    facts = json.loads(re.search('json">([^<]*)</script>', Path("a.html").read_text())[1])
    held = base64.b64decode(facts["data"])
    assert (facts["name"], facts["size"]) == ("<script>.txc", len(data))
    assert (texcodec.info(held).version, texcodec.info(held).rank) == (2, None)
    np.testing.assert_array_equal(stacked(held), stacked(data))


def test_without_an_output_the_page_is_opened(cli, monkeypatch, tmp_path):
    addresses = []
    monkeypatch.setattr("webbrowser.open", lambda address: addresses.append(address) or True)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert cli("view", GOLDEN / "2/flat.txc", "-q") == (0, "", [])
    assert addresses == [next(tmp_path.rglob("*.html")).as_uri()]


def test_an_output_that_cannot_be_written_is_refused_before_the_work(cli):
    Path("a.png").write_text("no image")
    assert "cannot write a.png/a.html" in cli("view", "a.png", "-o", "a.png/a.html")[2][0]


@pytest.mark.parametrize(("flags", "threads"), [(("-j", 1), "2"), ((), "1")])
def test_view_starts_no_worker_if_told_so(cli, monkeypatch, flags, threads):
    monkeypatch.setenv("TEXCODEC_THREADS", threads)
    monkeypatch.delattr("texcodec.batch.workers.run_on_workers")
    assert cli("view", save(image("sand", 16, 16), "a.png"), "-o", "a.html", *flags)[0] == 0


def test_steps_that_are_one_file_are_one_step(cli):
    save(np.uint8(255) * (image("grass", 48, 48) > 128), "a.png")
    cli("view", "a.png", "-o", "a.html", "-j", 1)
    steps = json.loads(re.search('json">([^<]*)</script>', Path("a.html").read_text())[1])[
        "candidates"
    ]
    assert len({step["data"] for step in steps}) == len(steps)
    assert "Quality 60, Quality 75 (one file, lossless)" in steps[-1]["label"] + steps[0]["label"]
