"""Test the preview at the head of a file."""

from pathlib import Path

import numpy as np
import pytest
import reference
from PIL import Image
from support.samples import GOLDEN, image, load, material, psnr
from support.surfaces import wall

import texcodec
from texcodec.container import frame
from texcodec.native.decoder import find_preview


def test_the_head_alone_gives_the_preview_and_never_passes_as_whole(cli):
    source = image("wall/albedo")
    data, plain = (texcodec.encode(source, quality=90, effort=1, preview=p) for p in (True, False))
    assert len(data) <= 1.03 * len(plain)
    np.testing.assert_array_equal(texcodec.decode(data), texcodec.decode(plain))
    Path("head.txc").write_bytes(data[: len(data) // 20])
    assert cli("decode", "head.txc", "--preview")[0] == 0
    small = load("head.png")
    assert (
        psnr(np.array(Image.fromarray(source).resize(small.shape[1::-1], Image.LANCZOS)), small)
        > 22
    )
    assert "truncated" in cli("decode", "head.txc", "-f")[2][0]
    Path("plain.txc").write_bytes(plain)
    assert "no preview" in cli("decode", "plain.txc", "--preview")[2][0]


def test_the_golden_preview_is_the_first_section_and_any_shorter_head_is_truncated():
    data = (GOLDEN / "2" / "picture-preview.txc").read_bytes()
    tag, preview = frame.unpack(data)[0]
    end = data.index(preview) + len(preview)
    assert (tag, find_preview(data[:end])) == (15, preview)
    assert np.abs(reference.decode(preview) - texcodec.decode(preview).astype(int)).max() <= 1
    for length in range(1, end):
        with pytest.raises(texcodec.TruncatedError):
            find_preview(data[:length])


def test_a_budget_includes_the_preview():
    data = texcodec.encode(image("leaves"), max_bytes=5000, effort=1, preview=True)
    assert 4700 < len(data) <= 5000 and find_preview(data)


def test_a_preview_has_the_maps_and_the_plane_of_its_file():
    def maps_of(data):
        return [(m.name, m.holds, m.depth) for m in texcodec.info(data).maps]

    data = texcodec.encode(material(64), effort=1, preview=True)
    assert maps_of(find_preview(data)) == maps_of(data)
    endless = texcodec.encode(wall(), endless=True, quality=70, effort=1, preview=True)
    assert texcodec.info(find_preview(endless)).endless


def test_parameters_get_no_preview_and_say_so():
    with pytest.warns(texcodec.LookWarning, match="get none"):
        assert not find_preview(texcodec.encode(image("sand", 64, 64), quality=0, preview=True))
