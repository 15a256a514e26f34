"""The documentation's examples run, and its links lead somewhere."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from support.samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return str(page.relative_to(ROOT))


def examples(page):
    return re.findall(
        r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name_of)
@pytest.mark.slow
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "images", tmp_path / "images")
    program = 'set -eo pipefail; texcodec() { "$PYTHON" -m texcodec "$@"; }\n'
    for language, code in examples(page):
        command = (
            ["bash", "-c", program + code] if language == "sh" else [sys.executable, "-c", code]
        )
        environment = os.environ | {"PYTHON": sys.executable}
        result = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, check=False
        )
        assert (result.returncode, result.stderr) == (0, b""), code


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https:)([^)#\s]+)[^)\s]*\)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_find_their_headings(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)#([\w-]+)\)", page.read_text("utf-8")):
        headings = re.findall(
            r"(?m)^#+ (.*)", (page.parent / (name or page.name)).read_text("utf-8")
        )
        assert anchor in {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}
