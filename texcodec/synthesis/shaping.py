"""Giving a Gaussian sample the source's appearance."""

import numpy as np

from .. import fft
from ..model.appearance import (
    CONTRAST_ONE,
    Appearance,
    Contrast,
    PlaneLook,
    guide_knots,
    local_level,
    regress,
)
from ..model.curves import Knots, interpolate, quantiles
from ..model.filters import split_band, update_rows
from ..threads import row_chunks
from .gaussian import to_field, white_rows
from .noise import CONTRAST_STREAM

_TORUS = (True, True)
_MODULATED_BANDS = 2


def shape_planes(planes: np.ndarray, appearance: Appearance, seed: int) -> None:
    """Change `planes` in place. Every step wraps, so the result stays seamless."""
    if any(look.bands for look in appearance.planes):
        gain = _contrast_gain(planes[0], appearance.contrast, seed)
        for plane, look in zip(planes, appearance.planes, strict=True):
            _shape_bands(plane, look.bands, gain)
    for plane, look in zip(planes, appearance.planes, strict=True):
        _shape_colour(plane, look, list(planes[: len(look.means)]))


def _contrast_gain(lead: np.ndarray, contrast: Contrast, seed: int) -> np.ndarray:
    shape = lead.shape
    down, across = (
        np.exp(-2 * np.pi**2 * 2.0**reach * frequency**2).astype(np.float32)
        for frequency, reach in zip(fft.frequencies(shape), contrast.reach, strict=True)
    )
    scale = (4 * np.pi * 2 ** (sum(contrast.reach) / 2)) ** 0.5 * contrast.spread
    spectrum = np.empty((len(down), len(across)), np.complex64)
    for rows in row_chunks(*spectrum.shape):
        blur = np.outer(scale * down[rows], across)
        spectrum[rows] = white_rows(seed, CONTRAST_STREAM, shape, rows) * blur
    gain, level = to_field(spectrum, shape), local_level(lead, _TORUS)

    def exponential(rows: slice) -> np.ndarray:
        exponent = gain[rows] + (contrast.slope + contrast.bend * level[rows]) * level[rows]
        return np.exp((exponent / CONTRAST_ONE).clip(-4, 4))

    update_rows(gain, exponential)
    return gain


def _shape_bands(plane: np.ndarray, histograms: tuple[Knots, ...], gain: np.ndarray) -> None:
    shaped = np.zeros_like(plane)
    for level, histogram in enumerate(histograms):
        band = split_band(plane, level, _TORUS)
        if level < _MODULATED_BANDS:
            band *= gain
        shaped += _matched(band, histogram)
    plane += shaped


def _shape_colour(plane: np.ndarray, look: PlaneLook, guides: list[np.ndarray]) -> None:
    if look.scale is None:
        _matched(plane, look.histogram)
        return
    knots, scale = [guide_knots(guide) for guide in guides], look.scale.values

    def followed(curves: list[np.ndarray], rows: slice) -> np.ndarray:
        parts = zip(guides, knots, curves, strict=True)
        return np.add.reduce([interpolate(guide[rows], x, y) for guide, x, y in parts])

    own, wanted = list(regress(guides, plane)), [mean.values for mean in look.means]
    update_rows(plane, lambda rows: plane[rows] - followed(own, rows))
    _matched(plane, look.histogram)
    update_rows(
        plane,
        lambda rows: (
            plane[rows] * interpolate(guides[0][rows], knots[0], scale) + followed(wanted, rows)
        ),
    )


def _matched(plane: np.ndarray, histogram: Knots) -> np.ndarray:
    own = quantiles(plane)
    update_rows(plane, lambda rows: interpolate(plane[rows], own, histogram.values))
    return plane
