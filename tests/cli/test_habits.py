"""Test the flags that prepare a source, sizes with units, and the layout of the help."""

from pathlib import Path

import numpy as np
import pytest
from support.samples import image, save, seam
from support.surfaces import ripples

import texcodec


def encoded(cli, *words):
    assert cli("encode", *words, "-o", "a.txc", "-f")[0] == 0
    return Path("a.txc").read_bytes()


def test_a_crop_takes_the_same_part_of_each_map(cli):
    colour = image("leaves", 64, 64)
    save(colour, "in/albedo.png")
    save(colour[::2, ::2, 0], "in/height.png")
    data = encoded(cli, "in", "--material", "--lossless", "--crop", "8,16,40x20")
    maps = texcodec.decode_material(data)
    np.testing.assert_array_equal(maps["albedo"], colour[16:36, 8:48])
    np.testing.assert_array_equal(maps["height"], colour[16:36:2, 8:48:2, 0])
    assert "leaves the 64x64" in cli("encode", "in/albedo.png", "--crop", "30,0,40")[2][0]


@pytest.mark.parametrize(("size", "shape"), [("50", (25, 50)), ("300x77", (77, 300))])
def test_a_source_that_tiles_still_does_when_it_is_resized(cli, size, shape):
    tile = np.uint8(128 + 100 * np.tile(ripples(128), (1, 2)))
    first, moved = (
        texcodec.decode(encoded(cli, save(each, "a.png"), "--lossless", "--resize", size))
        for each in (tile, np.roll(tile, 128, 1))
    )
    assert first.shape == shape and seam(first) < 1.5
    assert np.abs(np.roll(first, shape[1] // 2, 1) - moved.astype(int)).max() <= 1


def test_resizing_averages_light_and_ignores_hidden_colour(cli):
    stripes = np.uint8(np.indices((32, 32))[1] % 2 * 255)
    grey = texcodec.decode(encoded(cli, save(stripes, "a.png"), "--lossless", "--resize", 8))
    assert grey.mean() == pytest.approx(188, abs=1)
    cut_out = np.dstack([stripes, ~stripes, stripes, stripes])
    small = texcodec.decode(encoded(cli, save(cut_out, "b.png"), "--lossless", "--resize", 8))
    assert small[..., 1].max() < 8


@pytest.mark.parametrize(("text", "size"), [("2k", 2000), ("0.0015M", 1500), ("2KiB", 2048)])
def test_bytes_take_units(cli, text, size):
    source = save(image("leaves", 96, 96), "a.png")
    assert 0.95 * size < len(encoded(cli, source, "--bytes", text, "--effort", 1)) <= size


def test_parameters_are_quality_0(cli):
    source = save(image("sand", 64, 64), "a.png")
    assert encoded(cli, source, "--parameters") == encoded(cli, source, "--quality", 0)
    assert cli("encode", source, "--parameters", "--quality", 50)[0] == 1


def test_decode_says_when_it_makes_a_new_canvas(cli):
    encoded(cli, save(image("sand", 64, 64), "a.png"), "--effort", 1)
    assert "--level" in cli("decode", "a.txc", "-o", "small.png", "--size", 32)[1]
    assert "--level" not in cli("decode", "a.txc", "-o", "same.png", "--size", 64)[1]


def test_help_has_the_common_options_first_and_examples_last(cli):
    text = cli("encode", "--help")[1]
    places = [text.index(word) for word in ("--quality", "The model:", "--rank", "Examples:")]
    assert places == sorted(places)
