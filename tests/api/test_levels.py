"""Files at a half, a quarter and so on of their size."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from support.samples import GOLDEN, image, load, psnr, save, stacked

import texcodec


def golden(name):
    return (GOLDEN / f"{name}.txc").read_bytes()


def reduced(pixels, level):
    size = [side >> level for side in pixels.shape[1::-1]]
    planes = (Image.fromarray(plane.astype(np.float32)) for plane in np.moveaxis(pixels, -1, 0))
    return np.dstack([plane.resize(size, Image.Resampling.BICUBIC) for plane in planes])


def mitchell(pixels, mode):
    """One halving of data with even sides, from the cubic's own formula."""
    x = np.abs(np.arange(8) - 3.5) / 2
    taps = np.where(
        x < 1, 7 * x**3 - 12 * x**2 + 16 / 3, -7 / 3 * x**3 + 12 * x**2 - 20 * x + 32 / 3
    )
    for axis in 0, 1:
        pixels = ndimage.correlate1d(pixels, taps / taps.sum(), axis, float, mode)
    return pixels[1::2, 1::2]


def test_a_level_of_data_is_mitchells_filter_of_it():
    heights = image("leaves", 40, 56)[..., 0] * np.uint16(200) + np.arange(56, dtype=np.uint16) * 99
    data = texcodec.encode(heights, lossless=True, role="height")
    np.testing.assert_allclose(
        texcodec.decode(data, level=1), mitchell(heights, "nearest"), atol=0.51
    )


def test_colour_is_averaged_as_light_and_one_colour_stays_itself():
    checks = np.uint8(255) * (np.indices((16, 16)).sum(0) % 2).astype(np.uint8)
    assert texcodec.decode(texcodec.encode(checks, lossless=True), level=4) == [[188]]
    for value in range(0, 256, 5):
        flat = np.full((6, 6), value, np.uint8)
        assert (texcodec.decode(texcodec.encode(flat, lossless=True), level=1) == value).all()


@pytest.mark.parametrize(
    "name",
    [
        "2/sample",
        "2/sample-lines",
        "2/picture",
        "2/drawn",
        "2/drawn-alpha",
        "2/drawn-lines",
        "2/columns",
        "lines",
    ],
)
@pytest.mark.parametrize("level", [1, 2])
def test_a_level_looks_like_the_whole_picture_reduced(name, level):
    whole, small = (stacked(golden(name), level=n) for n in (0, level))
    assert small.shape[:2] == tuple(side >> level for side in whole.shape[:2])
    wanted = reduced(whole, level)
    np.testing.assert_allclose(small.mean((0, 1)), wanted.mean((0, 1)), atol=6)
    assert np.corrcoef(small[..., 0].ravel(), wanted[..., 0].ravel())[0, 1] > 0.65
    assert 0.5 < small[..., 0].std() / wanted[..., 0].std() < 1.7


@pytest.mark.parametrize("size", [(1, 1), (7, 3), (101, 67), (250, 90)])
def test_sides_are_those_of_mipmaps(size):
    for level in 1, 2, 3, 9, 16:
        found = texcodec.decode(golden("2/sample"), size=size, level=level).shape[1::-1]
        assert found == tuple(max(side >> level, 1) for side in size)


@pytest.mark.parametrize("name", ["2/picture", "2/drawn", "2/drawn-alpha", "2/drawn-tiling"])
@pytest.mark.parametrize("level", [0, 1, 3])
def test_windows_of_a_picture_are_crops_of_its_level(name, level):
    whole = stacked(golden(name), level=level)
    found = texcodec.info(golden(name))
    for x, y in (0, 0), (24, 8), ((found.width - 32) // 8 * 8, (found.height - 16) // 8 * 8):
        crop = whole[y >> level : (y + 16) >> level, x >> level : (x + 32) >> level]
        assert np.abs(stacked(golden(name), window=(x, y, 32, 16), level=level) - crop).max() <= 1


@pytest.mark.parametrize("level", [1, 4])
def test_windows_of_the_plane_agree(level):
    first, second = (
        stacked(golden("2/sample"), window=(x, -(2**29), 160, 64), level=level) for x in (-64, 0)
    )
    assert np.abs(first[:, 64 >> level :] - second[:, : 96 >> level]).max() <= 1


def test_levels_that_are_left_out_count_for_nothing():
    options = {"size": 512, "max_pixels": 256 * 256}
    assert texcodec.decode(golden("2/sample"), level=1, **options).shape[:2] == (256, 256)
    with pytest.raises(texcodec.LimitError):
        texcodec.decode(golden("2/sample"), **options)


def test_the_command_line(cli):
    assert cli("decode", GOLDEN / "2/picture.txc", "-o", "a.png", "--level", 2)[0] == 0
    assert psnr(load("a.png"), texcodec.decode(golden("2/picture"), level=2)) > 99
    for options, cause in (
        (("--level", 17), "from 0 to 16"),
        (("--window", "0,0,3", "--level", 2), "4 pixels"),
    ):
        assert cause in cli("decode", GOLDEN / "2/sample.txc", "-o", "b.png", *options)[2][0]


def blades(side=128):
    """Thin leaning lines, most of which an average would make too faint for an alpha test."""
    y, x = np.indices((side, side))
    starts = np.random.default_rng(0).random(2 * side) < 0.2
    return np.dstack([image("leaves", side, side), np.uint8(255) * starts[x + y // 3]])


def fence(side=128):
    y, x = np.indices((side, side))
    return np.dstack([image("sand", side, side), np.uint8(255) * ((x % 4 == 0) | (y % 4 == 0))])


@pytest.mark.parametrize("make", [blades, fence])
@pytest.mark.parametrize(
    ("encoding", "decoding"),
    [
        ("", "--level 1"),
        ("", "--level 3"),
        ("", "--level 2 --window 16,0,96"),
        ("", "--level 2 --size 160"),
        ("--parameters", "--level 2"),
        ("--resize 40", ""),
    ],
)
def test_a_smaller_cut_out_passes_the_alpha_test_as_often(cli, make, encoding, decoding):
    cli("encode", save(source := make(), "a.png"), "--effort", 1, *encoding.split())
    assert cli("decode", "a.txc", "-o", "b.png", *decoding.split())[0] == 0
    assert 0.75 < np.mean(load("b.png")[..., 3] > 127) / np.mean(source[..., 3] > 127) < 1.25


def test_a_cutoff_of_0_leaves_a_level_averaged(cli):
    cli("encode", save(fence(), "a.png"), "--effort", 1)
    assert cli("decode", "a.txc", "-o", "b.png", "--level", 3, "--cutoff", 0)[0] == 0
    assert np.abs(load("b.png")[2:-2, 2:-2, 3] - 255 * 7 / 16).max() < 3
