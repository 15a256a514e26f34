"""What a game's texture folder holds: flat art, cut-outs, normal maps, floats and mixed sizes."""

import json

import numpy as np
import OpenEXR
import pytest
import reference
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage
from support.samples import image, load, material, psnr, save, stacked

import texcodec

LEAVES = image("leaves", 96, 96)
FIELD = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(96, 96)), 3)
SOFT_ALPHA = np.clip(2500 * FIELD + 100 + image("grass", 96, 96) / 8, 0, 255).astype(np.uint8)
NORMALS = material(96)["normal"]


def angles(a, b):
    a, b = (v / np.linalg.norm(v, axis=2, keepdims=True) for v in (a - 127.5, b - 127.5))
    return np.degrees(np.arccos((a * b).sum(2).clip(-1, 1)))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.integers(1, 20),
    st.sampled_from([1, 2, 9, 513]),
    st.integers(1, 4),
    st.sampled_from([2, 7, 256, 65536]),
)
def test_lossless_gives_every_sample_back(height, width, channels, levels):
    source = np.random.default_rng(height).integers(0, levels, (height, width, channels))
    source = source.astype(np.uint16 if levels > 256 else np.uint8).repeat(2, axis=0)
    data = texcodec.encode(source, lossless=True)
    np.testing.assert_array_equal(stacked(data), source)
    if width < 10:
        np.testing.assert_array_equal(reference.decode(data), source)


def test_a_lossless_material_with_a_window_and_another_size():
    maps = material(64)
    data = texcodec.encode(maps, lossless=True)
    assert texcodec.info(data).lossless
    for name, pixels in texcodec.decode_material(data, window=(5, 9, 30, 40)).items():
        np.testing.assert_array_equal(pixels, maps[name][9:49, 5:35])
    assert texcodec.decode_material(data, size=(90, 70))["höhe"].shape == (70, 90)
    with pytest.raises(texcodec.InputError, match=f"smallest file for this image is {len(data)}"):
        texcodec.encode(maps, lossless=True, max_bytes=len(data) - 1)


@pytest.mark.parametrize("options", [(), ("--bytes", 2000), ("--psnr", 45)])
def test_flat_art_is_exact_and_encode_says_so(options, cli):
    swatches = (
        np.random.default_rng(0).integers(0, 256, (6, 6, 3), np.uint8).repeat(11, 0).repeat(11, 1)
    )
    _, output, _ = cli("encode", save(swatches, "a.png"), *options)
    assert "lossless" in output
    assert cli("decode", "a.txc", "-o", "b.png")[0] == 0
    np.testing.assert_array_equal(load("b.png"), swatches)


@pytest.mark.parametrize("options", [{"quality": 5}, {"quality": 90}, {"psnr": 30}, {"bpp": 3}])
def test_clear_and_solid_alpha_are_exact(options):
    back = texcodec.decode(texcodec.encode(np.dstack([LEAVES, SOFT_ALPHA]), **options))[..., 3]
    ends = np.isin(SOFT_ALPHA, (0, 255))
    assert 0.3 < ends.mean() < 0.9
    np.testing.assert_array_equal(back[ends], SOFT_ALPHA[ends])
    assert psnr(SOFT_ALPHA, back) > 15


@pytest.mark.parametrize("quality", [10, 60])
def test_plateaus_are_exact_and_get_no_grain(quality):
    source = np.where(FIELD[..., None] > 0, LEAVES, np.uint8([0, 0, 0]))
    source[:30, :40] = 9, 200, 77
    data = texcodec.encode(source, quality=quality)
    assert not texcodec.info(data).lossless
    is_flat = ndimage.binary_opening((source == 0).all(2), np.ones((4, 4)))
    is_flat[:30, :40] = True
    np.testing.assert_array_equal(texcodec.decode(data, grain=1)[is_flat], source[is_flat])


@pytest.mark.parametrize("quality", [0, 40])
def test_premultiplied_colour_stays_within_alpha(quality):
    source = np.dstack([LEAVES * (SOFT_ALPHA[..., None] / 255), SOFT_ALPHA]).astype(np.uint8)
    back = texcodec.decode(texcodec.encode(source, quality=quality))
    assert (back[..., :3] <= back[..., 3:]).all()


@pytest.mark.parametrize("options", [{"lossless": True}, {"psnr": 32}])
def test_hidden_colour_can_be_dropped(options):
    source, shown = np.dstack([LEAVES, np.uint8(255) * (FIELD > 0)]), FIELD > 0
    kept, dropped = (texcodec.encode(source, keep_hidden=k, **options) for k in (True, False))
    assert len(dropped) < 0.8 * len(kept)
    assert psnr(source[shown], texcodec.decode(dropped)[shown]) > 28


def test_a_normal_map_is_coded_for_its_angles(cli):
    own, as_colour = (
        texcodec.encode(NORMALS, max_bytes=1500, role=role) for role in (None, "colour")
    )
    errors = [angles(NORMALS, texcodec.decode(data)).mean() for data in (own, as_colour)]
    assert errors[0] < 0.97 * errors[1]
    cli("encode", save(NORMALS, "a.png"), "--bytes", 1500)
    assert "8-bit RGB, normal" in cli("info", "a.txc")[1]
    scores = json.loads(cli("compare", "a.png", "a.txc", "--json")[1])
    assert scores["angular_error"] == pytest.approx(errors[0], rel=0.01)


@pytest.mark.parametrize(
    ("name", "blue", "role"),
    [
        ("wall_normal", 255 - LEAVES[..., 0] // 4, "packed blue"),
        ("wall_normal", (2 * NORMALS[..., 2].astype(int) - 255).astype(np.uint8), "z from 0 to 1"),
        ("enormous_albedo", NORMALS[..., 2] - 20, "colour"),
    ],
)
def test_a_map_that_only_looks_like_normals_is_not_rewritten(name, blue, role):
    source = np.dstack([NORMALS[..., :2], blue])
    data = texcodec.encode({name: source, "other": LEAVES}, quality=90)
    assert psnr(blue, texcodec.decode_material(data)[name][..., 2]) > 42
    assert (texcodec.info(data).maps[0].role == "colour") == (role == "colour")


def test_roles_are_guessed_from_names_and_can_be_given(cli):
    for name in "metal_plate_BaseColor", "Rock020_1K_AmbientOcclusion", "b":
        save(LEAVES[:32, :32], f"m/{name}.png")
    assert cli("encode", "--material", "m", "--role", "b=height")[0] == 0
    roles = [item["role"] for item in json.loads(cli("info", "m.txc", "--json")[1])["maps"]]
    assert roles == ["occlusion", "height", "colour"]
    status, _, errors = cli("encode", "--material", "m", "-f", "--role", "c=height")
    assert (status, len(errors)) == (1, 1)


def test_maps_keep_their_own_sizes_and_a_preview_is_left_out(cli):
    maps = {"albedo": LEAVES, "height": LEAVES[::2, ::2, 1], "metal": np.full((4, 4), 9, np.uint8)}
    for name, pixels in (maps | {"Preview": LEAVES[:50]}).items():
        save(pixels, f"m/{name}.png")
    status, _, errors = cli("encode", "--material", "m", "--psnr", 36)
    assert (status, len(errors)) == (0, 1)
    assert "Preview.png" in errors[0]
    assert cli("decode", "m.txc", "-o", "out")[0] == 0
    assert all(psnr(pixels, load(f"out/{name}.png")) >= 36 for name, pixels in maps.items())


def test_maps_of_other_sizes_share_budgets_windows_and_canvases():
    data = texcodec.encode({"small": LEAVES[::2, ::2, 1], "large": LEAVES}, max_bytes=3000)
    assert 2900 <= len(data) <= 3000
    whole, window = (texcodec.decode_material(data, window=w) for w in (None, (10, 20, 40, 30)))
    np.testing.assert_array_equal(window["small"], whole["small"][10:25, 5:25])
    canvas = texcodec.decode_material(data, size=(140, 120))
    assert np.corrcoef(canvas["small"].ravel(), canvas["large"][::2, ::2, 1].ravel())[0, 1] > 0.7


def write_floats(values, name):
    if name.endswith(".tif"):
        tifffile.imwrite(name, values, photometric="rgb" if values.ndim == 3 else "minisblack")
    else:
        OpenEXR.File({}, {"RGB" if values.ndim == 3 else "Y": values}).write(name)
    return name


@pytest.mark.parametrize("suffix", [".tif", ".exr"])
@pytest.mark.parametrize(
    "values", [300 * FIELD - 40, NORMALS / 127.5 - 1], ids=["height", "normal"]
)
def test_floats_keep_their_range(suffix, values, cli):
    values = values.astype(np.float32)
    assert (
        cli("encode", write_floats(values, f"in{suffix}"), "--quality", 100, "-o", "a.txc")[0] == 0
    )
    assert cli("decode", "a.txc")[0] == cli("decode", "a.txc", "-o", "a.exr")[0] == 0
    (channel,) = OpenEXR.File("a.exr").channels().values()
    for back in tifffile.imread("a.tif"), channel.pixels:
        assert back.dtype == np.float32
        np.testing.assert_allclose(back, values, atol=0.02 * np.ptp(values))
    assert "floating-point" in cli("decode", "a.txc", "-o", "a.png")[2][0]


def test_an_array_of_floats_keeps_its_range_if_it_has_a_role():
    back = texcodec.decode(texcodec.encode(300 * FIELD, role="height", psnr=60))
    np.testing.assert_allclose(back, 300 * FIELD, atol=0.01 * np.ptp(300 * FIELD))


def test_high_dynamic_range_light_is_refused_by_name(cli):
    sky = (LEAVES / 255).astype(np.float32)
    sky[5, 5] = 30000
    status, _, errors = cli("encode", write_floats(sky, "sky.exr"))
    assert status == 1
    assert "sky.exr: high dynamic range" in errors[0]


def test_a_photograph_made_of_copies_of_itself_costs_less_without_loss():
    piece = np.random.default_rng(0).integers(0, 256, (96, 64, 3), np.uint8)
    copies = np.hstack([piece, np.roll(piece, 7, 0)])
    assert len(texcodec.encode(copies, lossless=True)) < 0.65 * copies.size


@pytest.mark.parametrize("goal", [{}, {"psnr": 36}, {"lossless": True}])
def test_dropped_colour_plays_no_part(goal):
    is_seen = np.hypot(*np.indices((96, 96)) - 48.0)[..., None] < 36
    colour, alpha = image("leaves", 96, 96), np.uint8(255) * is_seen
    backgrounds = np.uint8([255, 0, 255]), image("sand", 96, 96)
    sources = (np.dstack([np.where(is_seen, colour, each), alpha]) for each in backgrounds)
    assert len({texcodec.encode(each, keep_hidden=False, **goal) for each in sources}) == 1
