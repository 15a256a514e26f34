"""The detail layer: its fidelity, its tiles and its rate control."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from support.samples import bricks, image, psnr, seam

import texcodec
from texcodec.container import frame
from texcodec.system import progress


def test_white_noise_comes_near_the_rate_distortion_bound():
    source = (
        np.random.default_rng(0).normal(128, 20, (256, 256)).round().clip(0, 255).astype(np.uint8)
    )
    data = texcodec.encode(source, bpp=2, tune="psnr")
    error = np.mean((texcodec.decode(data) - source.astype(float)) ** 2)
    # A scalar quantiser stays 0.25 bits above Shannon's bound.
    assert 0 < 8 * len(data) / source.size - np.log2(source.var() / error) / 2 < 0.12


@pytest.mark.parametrize("tune", ["look", "psnr"])
@pytest.mark.parametrize("budget", [150, 400, 3000])
def test_a_budget_is_met_and_used(budget, tune):
    size = len(texcodec.encode(image("leaves", 128, 128), max_bytes=budget, tune=tune))
    assert 0.97 * budget <= size <= budget


def test_too_small_a_budget_names_the_smallest():
    source = image("leaves", 64, 64)
    with pytest.raises(texcodec.InputError, match="smallest") as caught:
        texcodec.encode(source, bpp=0.01)
    smallest = int(re.findall(r"\d+", str(caught.value))[-1])
    data = texcodec.encode(source, max_bytes=smallest)
    assert len(data) == smallest
    assert texcodec.decode(data).shape == source.shape
    with pytest.raises(texcodec.InputError):
        texcodec.encode(source, max_bytes=smallest - 1)


@pytest.mark.parametrize("tune", ["look", "psnr"])
def test_a_psnr_is_just_reached(tune):
    source = image("grass", 150, 170)
    assert 30 <= psnr(source, texcodec.decode(texcodec.encode(source, psnr=30, tune=tune))) < 30.2


@pytest.mark.parametrize("model", ["stationary", "columns"])
@pytest.mark.slow
def test_size_and_fidelity_rise_with_the_dial(model):
    source = image("leaves", 101, 127)
    files = [texcodec.encode(source, quality=q, model=model) for q in (1, 20, 40, 60, 80, 100)]
    scores = [psnr(source, texcodec.decode(data)) for data in files]
    assert np.all(np.diff([len(data) for data in files]) > 0)
    assert np.all(np.diff(scores) > 0)
    assert scores[-1] >= 45


def test_it_is_smaller_and_closer_than_jpeg():
    source, jpeg = image("sand"), io.BytesIO()
    Image.fromarray(source).save(jpeg, "JPEG", quality=70, optimize=True)
    ours = texcodec.decode(texcodec.encode(source, max_bytes=jpeg.tell() * 2 // 3, tune="psnr"))
    assert psnr(source, ours) > psnr(source, np.array(Image.open(jpeg)))


def test_grain_restores_fine_detail_and_can_be_dosed():
    source = image("grass")
    data = texcodec.encode(source, bpp=0.2)
    fine = [np.diff(texcodec.decode(data, grain=g).astype(float)).std() for g in (0, 0.5, 1)]
    assert fine[0] < fine[1] < fine[2]
    assert fine[2] == pytest.approx(np.diff(source.astype(float)).std(), rel=0.3)
    assert not np.array_equal(texcodec.decode(data, seed=1), texcodec.decode(data, seed=2))
    plain = texcodec.encode(source, bpp=0.2, tune="psnr")
    np.testing.assert_array_equal(texcodec.decode(plain, seed=1), texcodec.decode(plain, seed=2))


@pytest.mark.parametrize("size", [(128, 128), (150, 131), (127, 159)])
@pytest.mark.slow
def test_a_tile_still_tiles(size):
    data = texcodec.encode(image("leaves"), quality=0)
    tiles = [texcodec.decode(data, size=size, seed=seed) for seed in range(3)]
    decoded = [texcodec.decode(texcodec.encode(tile, bpp=0.4, tune="psnr")) for tile in tiles]
    assert seam(*decoded) < 1.35


@pytest.fixture(scope="module")
def large():
    """Six tiles, some cut short, with a flat strip. It tiles, so windows reach round its edges."""
    source = np.tile(image("grass", 200, 213), (3, 5))
    source[300:340] = source[300:340] // 16 + 100
    source = np.pad(source, ((0, 0), (0, 10)), "wrap")[:, :1065]
    return source, texcodec.encode(source, quality=40, effort=2)


def test_tile_borders_do_not_show(large):
    source, data = large
    errors = (texcodec.decode(data, grain=0) - source.astype(float)) ** 2
    for border in errors[510:514], errors[:, 510:514], errors[:, 1022:1026]:
        assert border.mean() < 1.25 * errors.mean()


@pytest.mark.parametrize(
    "window", [(0, 0, 30, 20), (490, 500, 50, 30), (1000, 577, 65, 23), (513, 3, 1, 590)]
)
def test_a_window_is_a_crop(large, window):
    x, y, width, height = window
    whole = texcodec.decode(large[1], seed=3)[y : y + height, x : x + width]
    np.testing.assert_array_equal(texcodec.decode(large[1], window=window, seed=3), whole)


def test_a_window_reads_only_its_tiles(large):
    *others, (tag, tiles) = frame.unpack(large[1])
    broken = frame.pack([*others, (tag, tiles[:-60])], 2)
    window = {"window": (100, 100, 300, 300)}
    np.testing.assert_array_equal(
        texcodec.decode(broken, **window), texcodec.decode(large[1], **window)
    )
    with pytest.raises(texcodec.CorruptError):
        texcodec.decode(broken)


def test_a_budget_takes_less_than_two_passes_over_the_tiles():
    source, batches = np.tile(image("leaves")[..., 1], (8, 8)), []
    with progress.watched_by(lambda added, finished: batches.append(added)):
        data = texcodec.encode(source, bpp=0.3, tune="psnr", effort=1)
    assert 0.97 <= 8 * len(data) / source.size / 0.3 <= 1
    # The first batch is the lossless attempt, which gives up after a tile or two.
    assert 16 <= sum(batches[1:]) < 32


def test_effort_buys_fidelity():
    source = bricks(128, 128)
    files = [texcodec.encode(source, bpp=1, tune="psnr", effort=effort) for effort in (1, 9)]
    assert psnr(source, texcodec.decode(files[1])) > psnr(source, texcodec.decode(files[0])) + 0.05


def test_grain_keeps_to_the_rough_regions():
    rough = np.random.default_rng(0).normal(0, 12, (256, 256)) * (np.arange(256) < 128)
    source = (np.add.outer(np.arange(256), np.arange(256)) / 4 + 60 + rough).astype(np.uint8)
    fine = np.diff(texcodec.decode(texcodec.encode(source, bpp=0.3)).astype(float), axis=0)
    assert fine[:, :112].std() > 0.6 * 12 * np.sqrt(2)
    assert fine[:, 144:].std() < 1


def test_a_materials_budget_favours_its_colour_over_its_occlusion():
    grey = image("grass", 128, 128)
    maps = {"albedo": grey, "ao": np.ascontiguousarray(grey.T)}
    found = texcodec.decode_material(texcodec.encode(maps, max_bytes=8000, tune="psnr", effort=1))
    assert psnr(maps["albedo"], found["albedo"]) > psnr(maps["ao"], found["ao"]) + 3
