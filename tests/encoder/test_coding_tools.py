"""Each of the encoder's tools must beat the same encoder without it, on a picture that suits it."""

from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from scipy import ndimage
from support.samples import bricks, image, material, stacked, streaks, weave

import texcodec
from texcodec.encoder.parameters import encode as parameters
from texcodec.encoder.parameters import level_fit, level_models
from texcodec.encoder.picture import encode as picture
from texcodec.encoder.picture import (
    exact_choice,
    finishing,
    guide_fit,
    layers_fit,
    look,
    pixel_fit,
    plan,
    tuning,
)
from texcodec.native.encoder import LITERALS_ONLY, WITH_CANDIDATES

LEAVES = image("leaves", 128, 128)


def unchanged(first, *_):
    return first


def answer(value):
    return lambda *_, **__: value


def with_and_without(source, measure, tool, **options):
    """`tool` is an owner, a name, and what stands in for it. Lower measures are better."""
    wanted = np.dstack(list(source.values()) if isinstance(source, dict) else [source]).astype(
        float
    )

    def score():
        data = texcodec.encode(source, **options)
        return measure(wanted, stacked(data).astype(float), len(data))

    used = score()
    with mock.patch.object(*tool):
        return used / score()


def size(_source, _decoded, count):
    return count


def error(source, decoded, _count):
    return np.mean((source - decoded) ** 2)


def colour_error(source, decoded, _count):
    return np.mean(np.diff(source - decoded, axis=2) ** 2)


def visible_error(source, decoded, _count):
    return np.mean((source - decoded)[source[..., -1] > 0] ** 2)


def angle(source, decoded, _count):
    a, b = (
        (v - 127.5) / np.linalg.norm(v - 127.5, axis=2, keepdims=True) for v in (source, decoded)
    )
    return np.mean((a - b) ** 2)


def quantile_gap(first, second):
    ranks = np.linspace(0.002, 0.998, 200)
    return np.mean((np.quantile(first, ranks) - np.quantile(second, ranks)) ** 2)


def histograms(source, decoded, _count):
    return sum(quantile_gap(source[..., c], decoded[..., c]) for c in range(source.shape[2]))


def slopes(source, decoded, _count):
    """How far the histograms of the steps between neighbours are from the source's."""
    return sum(quantile_gap(*(np.diff(p, axis=axis) for p in (source, decoded))) for axis in (0, 1))


def coarse_slopes(source, decoded, count):
    return slopes(*(ndimage.gaussian_filter(p, (1.5, 1.5, 0)) for p in (source, decoded)), count)


def last_channels_slopes(source, decoded, count):
    return slopes(source[..., -1], decoded[..., -1], count)


def correlation(shift):
    def measure(source, decoded, _count):
        a, b = (
            np.corrcoef(p.ravel(), np.roll(p, shift, (0, 1)).ravel())[0, 1]
            for p in (source, decoded)
        )
        return abs(a - b) + 0.01

    return measure


def contrast_of_light_and_dark(source, decoded, _count):
    def ratio(pixels):
        smooth = ndimage.gaussian_filter(pixels, 3)
        rest, is_light = pixels - ndimage.gaussian_filter(pixels, 1), smooth > np.median(smooth)
        return rest[is_light].std() / rest[~is_light].std()

    return abs(np.log(ratio(source) / ratio(decoded))) + 0.01


def error_where_faint(source, decoded, _count):
    return np.mean((source - decoded)[:, :64] ** 2)


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def as_pixels(values):
    return np.rint(values).clip(0, 255).astype(np.uint8)


def ringing():
    """Noise in one narrow band, which no flat spectrum describes."""
    frequency = np.hypot(*np.meshgrid(*[np.fft.fftfreq(256)] * 2))
    band = np.fft.ifft2(np.fft.fft2(noise(256, 256)) / (1 + ((frequency - 0.3) / 0.02) ** 2)).real
    return as_pixels(128 + 35 * band / band.std())


def rough_where_light():
    blotches = ndimage.gaussian_filter(noise(2, 192, 192)[0], 8, mode="wrap")
    blotches /= blotches.std()
    return as_pixels(110 + 25 * blotches + 5 * np.exp2(blotches) * noise(2, 192, 192)[1])


def discs():
    y, x = np.indices((128, 128))
    return as_pixels(60 + 130 * (np.hypot(y % 37 - 18, x % 43 - 20) < 13) + noise(128, 128) + x / 5)


def cut_out():
    return np.dstack([LEAVES, np.uint8(255) * (np.hypot(*np.indices((128, 128)) - 64) < 45)])


def sprite():
    return np.dstack(
        [LEAVES, as_pixels(200 * (16 - np.hypot(*np.indices((128, 128)) % 43 - 21.3)))]
    )


def faint_and_harsh():
    return as_pixels(
        128 + (image("grass", 128, 256) - 120.0) * np.where(np.arange(256) < 64, 0.15, 1)
    )


def hues_that_swing():
    detail, swing = image("grass", 128, 128) / 4 - 30, np.where(np.arange(128) < 64, 0.8, -0.8)
    return as_pixels(128 + np.dstack([detail * (1 + swing), detail, detail * (1 - swing)]))


def slopeless(layer, chosen, with_tuning=layers_fit.with_tuning):
    return replace(with_tuning(layer, chosen), slopes_vary=False)


def usual_but(**changes):
    return look, "DEFAULT_TUNING", replace(look.DEFAULT_TUNING, **changes)


NO_TONE = answer((None, 0))
FIDELITY = {"tune": "psnr", "bpp": 1}
ROUGH = {"bpp": 0.8, "effort": 3}
LEAN = {"bpp": 0.1, "effort": 3}
EXACT = {"lossless": True}
PARAMETERS = {"quality": 0}
ONE_SHAPE = {5: replace(tuning.EFFORTS[5], smallest=7, largest=7)}
FEW_COLOURS = np.tile(LEAVES[:40, :50] // 32 * 32, (2, 2, 1))
SCATTERED = (noise(50, 3) * 40 + 128).astype(np.uint8)[
    np.random.default_rng(0).integers(50, size=(64, 64))
]

# The picture, the measure, the tool, the options, and the most that "with" may be of "without".
TOOLS = {
    "model": (ringing, error, (plan, "_with_models", unchanged), FIDELITY | {"bpp": 2}, 0.995),
    "model for grain": (
        ringing,
        correlation((0, 2)),
        (plan, "_with_models", unchanged),
        {"bpp": 0.08},
        0.8,
    ),
    "block search": (faint_and_harsh, error, (plan, "EFFORTS", ONE_SHAPE), FIDELITY, 0.99),
    "lapping": (
        lambda: weave(256, 256, (11.3, 9.1)),
        error,
        (layers_fit, "choose_lapping", answer(tuning.DEFAULT_LAPPING)),
        FIDELITY,
        0.99,
    ),
    "edge filters": (
        discs,
        error,
        (finishing, "with_filters", unchanged),
        FIDELITY | {"bpp": 0.5},
        0.95,
    ),
    "colour slopes": (
        hues_that_swing,
        error,
        (layers_fit, "with_tuning", slopeless),
        FIDELITY,
        0.9,
    ),
    "guides": (
        lambda: material(96),
        size,
        (guide_fit, "fit_guides", answer(())),
        {"quality": 70, "effort": 2},
        0.9,
    ),
    "normals' angles": (
        lambda: image("wall/normal", 128, 128),
        angle,
        (layers_fit, "for_angles", unchanged),
        ROUGH | {"bpp": 2, "role": "normal"},
        0.99,
    ),
    "grain": (
        lambda: LEAVES,
        slopes,
        (finishing, "with_grain", unchanged),
        ROUGH | {"effort": 1},
        0.95,
    ),
    "shaping": (lambda: LEAVES, slopes, (finishing, "with_shaping", unchanged), ROUGH, 0.8),
    "a picture's banks": (
        lambda: LEAVES,
        slopes,
        (finishing, "fit_bank", answer(None)),
        ROUGH,
        0.8,
    ),
    "a picture's tones": (
        lambda: image("grass") // 3 + bricks(256, 256) // 2,
        histograms,
        (finishing, "histogram_curve", NO_TONE),
        {"bpp": 0.15, "effort": 3},
        0.8,
    ),
    "masking": (faint_and_harsh, error_where_faint, usual_but(masking=0), ROUGH, 0.9),
    "filling": (
        cut_out,
        visible_error,
        (picture, "_fill_free_pixels", unchanged),
        FIDELITY | {"keep_hidden": False},
        0.8,
    ),
    "plateaus": (
        lambda: np.where(cut_out()[..., 3:], LEAVES, np.uint8(250)),
        lambda source, decoded, _: np.abs(source - decoded)[source == 250].mean(),
        (exact_choice, "find_plateaus", answer(())),
        FIDELITY,
        0.99,
    ),
    "pixel predictors": (lambda: LEAVES, size, (pixel_fit, "_MIN_TO_FIT", np.inf), EXACT, 0.98),
    "offers": (
        lambda: FEW_COLOURS,
        size,
        (pixel_fit, "_modes_to_try", answer([LITERALS_ONLY])),
        EXACT,
        0.5,
    ),
    "palette": (
        lambda: SCATTERED,
        size,
        (pixel_fit, "_modes_to_try", answer([WITH_CANDIDATES])),
        EXACT,
        0.5,
    ),
    "drawn levels": (
        lambda: image("grass"),
        slopes,
        (picture, "encode_low_rate", answer(None)),
        LEAN,
        0.8,
    ),
    "wide banks": (
        lambda: LEAVES,
        coarse_slopes,
        (level_fit.LevelFitter, "add_wide_bank", answer(None)),
        ROUGH | {"bpp": 0.6},
        0.9,
    ),
    "rounded alpha": (sprite, error, (exact_choice, "_rounded", unchanged), FIDELITY, 0.99),
    "lines": (
        lambda: weave(96, 100),
        correlation((36, 30)),
        (parameters, "find_pattern", lambda pyramid, _: (None, pyramid)),
        PARAMETERS,
        0.5,
    ),
    "long periods": (
        lambda: streaks(64, 512),
        correlation((0, 40)),
        (level_models, "_period", answer((32, 32))),
        PARAMETERS,
        0.8,
    ),
    "gains": (
        rough_where_light,
        contrast_of_light_and_dark,
        (level_fit, "fit_gains", answer(np.zeros((1, 3), int))),
        PARAMETERS,
        0.8,
    ),
    "banks": (
        lambda: image("grass", 128, 128) // 4 + discs() // 2,
        slopes,
        (level_fit, "fit_bank", answer(None)),
        PARAMETERS,
        0.5,
    ),
    "links": (
        lambda: {
            "a": discs(),
            "b": np.roll(255 - discs(), 1, 1) // 2,
            "c": LEAVES[..., 0],
            "d": np.roll(discs(), 1, 0) // 3,
        },
        last_channels_slopes,
        (level_fit, "fit_links", answer(())),
        PARAMETERS,
        0.99,
    ),
    "tones": (
        lambda: LEAVES,
        histograms,
        (level_fit.LevelFitter, "add_tones", answer(None)),
        PARAMETERS,
        0.7,
    ),
}


@pytest.mark.parametrize("name", TOOLS)
def test_with_beats_without(name, monkeypatch):
    if name in ("model for grain", "a picture's tones"):  # Drawn levels would stand in for these.
        monkeypatch.setattr(picture, "encode_low_rate", answer(None))
    make, measure, tool, options, most = TOOLS[name]
    assert with_and_without(make(), measure, tool, **options) < most


@pytest.mark.parametrize("offsets", [(64, 0), (0, 64)])
def test_the_judge_of_the_look_picks_the_better_setting(offsets, monkeypatch):
    """The usual setting is made to starve the colours, and one of the others starves them more."""
    monkeypatch.setattr(*usual_but(chroma=32))
    monkeypatch.setattr(look, "_ALTERNATIVES", ({"chroma": offsets},))
    unjudged = look, "_ALTERNATIVES", ()
    assert with_and_without(LEAVES, colour_error, unjudged, bpp=1.5) < 0.7
