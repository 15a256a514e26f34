"""Odd pictures and odd arguments through the Python API, and the Pillow plugin."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from skimage.data import astronaut
from support.samples import image, psnr

import texcodec

LEAVES = image("leaves", 61, 53)
TWO_TONE = np.where(LEAVES[..., :1] > 120, np.uint8([250, 240, 10]), np.uint8([20, 0, 90]))
ODD = {
    "one pixel": LEAVES[:1, :1],
    "one row": LEAVES[:1],
    "one column": LEAVES[:, :1, 0],
    "two by three": LEAVES[:2, :3],
    "flat": np.full((40, 30, 3), (9, 200, 77), np.uint8),
    "grey as RGB": LEAVES[..., [1, 1, 1]],
    "two-tone": TWO_TONE,
    "photo": astronaut()[::4, ::4],
    "gradient": np.add.outer(np.arange(100), np.arange(150)).astype(np.uint8),
    "chequers": np.uint8(255) * (np.indices((48, 48)).sum(0) % 2).astype(np.uint8),
    "one dot": np.pad(np.uint8([[255]]), 30),
    "narrow height map": 30000 + LEAVES[..., 0].astype(np.uint16) // 4,
    "faint two-valued channel": np.dstack(
        [LEAVES[..., :2].astype(np.uint16) * 257, 3 * np.eye(61, 53, dtype=np.uint16)]
    ),
    "16-bit RGBA": np.dstack([LEAVES, LEAVES[::-1, :, 0]]).astype(np.uint16) * 257,
}


@pytest.mark.parametrize("model", ["stationary", "columns"])
@pytest.mark.parametrize("name", ODD)
def test_odd_pictures(name, model):
    source = ODD[name]
    for quality in 0, 50, 100:
        data = texcodec.encode(source, quality=quality, model=model)
        back, larger = texcodec.decode(data), texcodec.decode(data, size=(70, 40))
        assert (back.shape, back.dtype) == (source.shape, source.dtype)
        assert larger.shape == (40, 70, *source.shape[2:])
        assert source.min() <= larger.min() <= larger.max() <= source.max()
    assert psnr(source, back) >= 45


@settings(max_examples=20, derandomize=True, deadline=None)
@given(
    st.integers(1, 40), st.integers(1, 40), st.integers(1, 4), st.sampled_from([2, 7, 256, 65536])
)
def test_noise_of_any_shape_is_near_lossless_at_100(height, width, channels, levels):
    source = np.random.default_rng(height).integers(0, levels, (height, width, channels))
    source = source.astype(np.uint16 if levels > 256 else np.uint8)
    back = texcodec.decode(texcodec.encode(source, quality=100))
    assert psnr(source, back.reshape(source.shape)) >= 45


@pytest.mark.parametrize("quality", [0, 30])
def test_grey_stays_grey_and_two_tones_stay_two(quality):
    grey = texcodec.decode(texcodec.encode(ODD["grey as RGB"], quality=quality))
    assert np.ptp(grey, axis=2).max() == 0
    art = texcodec.decode(texcodec.encode(TWO_TONE, quality=quality))
    assert np.unique(art.reshape(-1, 3), axis=0).tolist() == [[20, 0, 90], [250, 240, 10]]


def test_constant_alpha_is_nearly_free():
    opaque = texcodec.encode(np.dstack([LEAVES, np.full(LEAVES.shape[:2], 255, np.uint8)]))
    assert len(opaque) <= len(texcodec.encode(LEAVES)) + 16
    assert (texcodec.decode(opaque)[..., 3] == 255).all()


def test_a_cut_out_is_exact_and_colour_under_it_is_kept():
    alpha = np.uint8(255) * (np.hypot(*np.indices(LEAVES.shape[:2])) < 40)
    source = np.dstack([LEAVES, alpha])
    data = texcodec.encode(source, quality=80)
    back = texcodec.decode(data)
    np.testing.assert_array_equal(back[..., 3], alpha)
    assert psnr(LEAVES[alpha == 0], back[alpha == 0, :3]) > 33
    for other in (
        texcodec.decode(data, size=99),
        texcodec.decode(texcodec.encode(source, quality=0)),
    ):
        assert np.unique(other[..., 3]).tolist() == [0, 255]


def test_any_memory_layout_and_pil_give_the_same_file():
    frozen = LEAVES.copy()
    frozen.flags.writeable = False
    forms = frozen, np.asfortranarray(LEAVES), LEAVES[::-1].copy()[::-1], Image.fromarray(LEAVES)
    assert len({texcodec.encode(form) for form in forms}) == 1
    deep = ODD["narrow height map"]
    assert texcodec.encode(deep.astype(">u2")) == texcodec.encode(deep / 65535)


@pytest.mark.parametrize(
    ("pixels", "options", "cause"),
    [
        (np.full((4, 4), np.nan), {}, "NaN"),
        (np.full((4, 4), 3.0), {}, "HDR"),
        (np.zeros((3, 9, 9), np.uint8), {}, "shaped"),
        (np.zeros((0, 4), np.uint8), {}, "shaped"),
        ("sand.png", {}, "shaped"),
        (np.zeros((4, 4), int), {}, "int64"),
        (LEAVES, {"quality": 101}, "quality"),
        (LEAVES, {"quality": float("nan")}, "quality"),
        (LEAVES, {"quality": 5, "bpp": 1}, "only one"),
        (LEAVES, {"order": 9}, "order"),
        (LEAVES, {"tune": "best"}, "tune"),
        (LEAVES, {"rank": 3}, "columns"),
        (LEAVES, {"effort": 10}, "effort"),
        (LEAVES, {"lossless": True, "psnr": 40}, "lossless"),
        (LEAVES, {"role": "bumpy"}, "role"),
    ],
)
def test_bad_arguments_get_a_clear_error(pixels, options, cause):
    with pytest.raises(texcodec.InputError, match=cause):
        texcodec.encode(pixels, **options)


@pytest.mark.parametrize("options", [{"size": 0}, {"size": (1, 2, 3)}, {"seed": -1}, {"grain": 2}])
def test_bad_decoding_options(options):
    with pytest.raises(texcodec.InputError, match=next(iter(options))):
        texcodec.decode(texcodec.encode(ODD["flat"]), **options)


@pytest.mark.parametrize("name", ["two-tone", "narrow height map"])
def test_the_pillow_plugin(name, tmp_path):
    texcodec.register_pillow()
    Image.fromarray(ODD[name]).save(tmp_path / "x.txc", quality=90)
    data = (tmp_path / "x.txc").read_bytes()
    assert data == texcodec.encode(ODD[name], quality=90)
    with Image.open(tmp_path / "x.txc") as opened:
        assert opened.format == "TXC"
        np.testing.assert_array_equal(opened, texcodec.decode(data))
    with pytest.raises(OSError, match="truncated"):
        Image.open(io.BytesIO(data[:-3]))
