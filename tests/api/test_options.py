"""An option is described once, and every way to encode must offer it."""

import inspect
from dataclasses import fields

import pytest
from support.samples import ROOT

import texcodec
from texcodec.meaning.choices import Choices
from texcodec.options import arguments


def test_encode_takes_each_option_with_its_default():
    _, *keywords = inspect.signature(texcodec.encode).parameters.values()
    assert {each.name: each.default for each in keywords} == {
        each.name: each.default for each in (*arguments(), *fields(Choices))
    }


@pytest.mark.parametrize("name", [each.flag.name or each.name for each in arguments()])
def test_the_manual_names_each_flag(name):
    manual = " ".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    assert f"--{name.replace('_', '-')}" in manual
