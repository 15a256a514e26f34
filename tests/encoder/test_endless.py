"""The endless plane of a picture: its format, and what the encoder keeps whole."""

from pathlib import Path

import numpy as np
import pytest
import reference
from PIL import Image
from reference import endless as spec
from reference.fields import sections
from support.golden_views import VIEWS, view_path
from support.samples import GOLDEN, image, load, material, seam, stacked
from support.surfaces import broken_share, cobbles, wall

import texcodec
from texcodec.encoder.endless.parameters import repeats_from_afar
from texcodec.native.decoder import read_endless

QUICK = {"endless": True, "quality": 80, "effort": 1}


def likeness_to_itself(pixels, least_shift):
    small = pixels.reshape(len(pixels) // 8, 8, -1, 8).mean((1, 3))
    found = np.fft.ifft2(np.abs(np.fft.fft2(small - small.mean())) ** 2).real / small.var()
    shifts = np.abs(np.fft.fftfreq(len(small), 1 / len(pixels)))
    return found[np.maximum.outer(shifts, shifts) > least_shift].max() / small.size


@pytest.fixture(scope="module")
def bricks():
    return texcodec.encode(wall(), **QUICK)


@pytest.mark.parametrize(("name", "options"), [v for v in VIEWS if v[1].get("endless")], ids=str)
def test_the_spec_gives_the_golden_planes(name, options):
    data = (GOLDEN / "2" / f"{name}.txc").read_bytes()
    varied = [
        (2**m.depth - 1, c if m.holds[c] == "colour" and m.space == "srgb" else None)
        for m in texcodec.info(data).maps
        for c in range(m.channels)
    ]
    table = spec.read_table(sections(data))
    found = spec.plane(
        table, reference.decode(data), options["window"], options.get("seed", 0), varied
    )
    assert np.abs(found - np.load(view_path(name, options))["pixels"]).max() <= 2
    np.testing.assert_array_equal(read_endless(data)[1].reshape(-1, 4), spec.as_texture(table))


@pytest.mark.parametrize("name", ["sample", "sample-lines"])
def test_parameters_without_a_table_get_the_plain_one(name):
    data = (GOLDEN / "2" / f"{name}.txc").read_bytes()
    found, (shape, table) = texcodec.info(data), read_endless(data)
    wanted = spec.plain_table((found.height, found.width))
    assert shape == (wanted.axes[0].size, wanted.axes[1].size)
    np.testing.assert_array_equal(table.reshape(-1, 4), spec.as_texture(wanted))


def test_windows_agree_and_seeds_differ(bricks):
    def window(x, y, side, **options):
        return texcodec.decode(bricks, endless=True, window=(x, y, side, side), **options)

    large = window(10**9, -70000, 400)
    np.testing.assert_array_equal(window(10**9 + 131, -69923, 99), large[77:176, 131:230])
    assert np.mean(window(10**9, -70000, 400, seed=1) != large) > 0.8
    halved = large.reshape(200, 2, 200, 2).mean((1, 3))
    assert np.corrcoef(window(10**9, -70000, 400, level=1).ravel(), halved.ravel())[0, 1] > 0.97
    crop = texcodec.decode(bricks, window=(5, 7, 20, 20))
    np.testing.assert_array_equal(crop, texcodec.decode(bricks)[7:27, 5:25])


@pytest.mark.parametrize("options", [QUICK, {"endless": True, "lossless": True}], ids=str)
@pytest.mark.parametrize("crop", [(256, 256), (233, 241)], ids=["tiling", "cropped"])
@pytest.mark.filterwarnings("ignore:it does not tile")
def test_courses_run_straight_and_bricks_stay_whole(crop, options):
    data = texcodec.encode(source := wall()[: crop[0], : crop[1]], **options)
    plane = texcodec.decode(data, endless=True, size=1024)
    is_joint = np.mean(plane < 95, axis=1)
    assert np.mean((is_joint > 0.3) & (is_joint < 0.9)) < 0.02
    assert np.mean(is_joint > 0.9) == pytest.approx(3 / 16, abs=0.02)
    assert broken_share(plane) < (0.1 if crop == (256, 256) else 0.25)
    if "lossless" in options:
        np.testing.assert_array_equal(texcodec.decode(data), source)


def test_large_cobbles_stay_whole():
    source = cobbles()
    plane = texcodec.decode(texcodec.encode(source, **QUICK), endless=True, size=1024)
    dice = np.random.default_rng(0)
    squares = [
        [np.roll(source, dice.integers(256, size=2), (0, 1))[:64, :64] for _ in range(8)]
        for _ in range(8)
    ]
    assert broken_share(plane) < 0.1 < 0.28 < broken_share(np.block(squares))


def test_small_objects_are_shuffled_and_the_plane_does_not_repeat():
    source = image("grass", 256, 256)
    plane = texcodec.decode(texcodec.encode(source, **QUICK), endless=True, size=1536)
    assert likeness_to_itself(plane, 64) < 0.3
    assert likeness_to_itself(np.tile(source, (6, 6)), 64) > 0.99


def test_alone_it_picks_the_form_and_says_which(cli):
    Image.fromarray(wall()).save("wall.png")
    Image.fromarray(image("sand", 128, 128)).save("sand.png")
    assert (
        "endless from shuffled courses: "
        in cli("encode", "wall.png", "--endless", "--effort", 1)[1]
    )
    assert "endless from parameters" in cli("encode", "sand.png", "--endless")[1]
    assert Path("sand.txc").stat().st_size < 2500
    assert (
        cli("decode", "wall.txc", "-o", "a.png", "--endless", "--window", "-9,1000000,70x50")[0]
        == 0
    )
    wanted = texcodec.decode(
        Path("wall.txc").read_bytes(), endless=True, window=(-9, 10**6, 70, 50)
    )
    np.testing.assert_array_equal(load("a.png"), wanted)


@pytest.mark.parametrize(("period", "repeats"), [(4, False), (32, True)])
def test_only_a_coarse_pattern_repeats_from_afar(period, repeats):
    y, x = np.indices((128, 128)) * 2 * np.pi / period
    source = image("sand", 128, 128)[..., 1] + 25 * np.sin(x + y)
    data = texcodec.encode(source.astype(np.uint8), quality=0)
    assert repeats_from_afar(data, source.shape) == repeats


def test_parameters_that_would_repeat_give_way_to_a_picture(shared):
    knit = Image.open(shared / "textures" / "knit.png")
    assert texcodec.info(texcodec.encode(knit, endless=True)).detail


def test_the_picture_is_made_to_tile_within_its_budget():
    source = (image("grass", 150, 200) * np.linspace(0.6, 1, 200)).astype(np.uint8)
    data = texcodec.encode(source, endless=True, max_bytes=5000, effort=1)
    assert 4500 < len(data) <= 5000
    assert seam(texcodec.decode(data)) < 1.3 < seam(source)
    with pytest.raises(texcodec.InputError, match="60 bytes is too few"):
        texcodec.encode(source, endless=True, max_bytes=60)


@pytest.mark.parametrize("role", ["colour", "roughness"])
def test_large_blotches_are_taken_out_of_the_picture(role):
    def strength(pixels):
        """Return the amplitude of the wave that has one cycle across the picture."""
        return 2 * np.abs(np.fft.fft(pixels.mean(0))[1]) / pixels.shape[1]

    blotch = 1 + 0.15 * np.sin(2 * np.pi * np.arange(128) / 128)
    source = (wall(128, 128) * blotch).astype(np.uint8)
    picture = texcodec.decode(texcodec.encode(source, role=role, **QUICK))
    assert strength(picture) < 0.3 * strength(source)


def test_a_materials_maps_stay_aligned():
    maps = {
        "albedo": wall(128, 128),
        "roughness": 255 - wall(128, 128),
        "height": wall(128, 128)[::2, ::2],
    }
    planes = texcodec.decode_material(texcodec.encode(maps, **QUICK), endless=True, size=400)
    found = np.corrcoef([plane.ravel() for plane in planes.values()])[0]
    assert found[1] < -0.97 and found[2] > 0.8


ODD_ONES = {
    "flat": (np.full((64, 70), 9, np.uint8), {}),
    "flat parameters": (np.full((64, 70), 9, np.uint8), {"quality": None}),
    "mixed": (material(64), {}),
    "strip": (np.tile(wall(64, 64), (1, 20))[:, :1261], {}),
    "least": (wall()[:65, :67], {"quality": None, "lossless": True}),
    "cut-out": (np.dstack([wall(64, 64)] * 3 + [np.uint8(255) * (wall(64, 64) > 95)]), {}),
    "floats": (wall(64, 64) * np.float32(3) - 99, {"role": "height"}),
    "target": (wall(64, 64), {"quality": None, "psnr": 35}),
}


@pytest.mark.parametrize("name", ODD_ONES)
@pytest.mark.filterwarnings("ignore:it does not tile")
def test_any_picture_gives_a_plane(name):
    pixels, options = ODD_ONES[name]
    data = texcodec.encode(pixels, **QUICK | options)
    assert stacked(data, endless=True, size=(90, 80)).shape[:2] == (80, 90)


def test_a_logo_gets_a_warning():
    logo = np.pad(wall(32, 32), 48, constant_values=255)
    with pytest.warns(texcodec.LookWarning, match="not a surface"):
        texcodec.encode(logo, endless=True, effort=1)


def test_what_cannot_be_endless_is_refused():
    with pytest.raises(texcodec.InputError, match="with --endless"):
        texcodec.decode((GOLDEN / "2/picture.txc").read_bytes(), endless=True)
    with pytest.raises(texcodec.InputError, match="needs 64"):
        texcodec.encode(wall()[:20], endless=True)
