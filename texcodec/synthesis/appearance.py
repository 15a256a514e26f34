"""Give a Gaussian sample the source's appearance."""

import numpy as np

from .. import fft
from ..model.appearance import (
    CONTRAST_ONE,
    Appearance,
    Contrast,
    PlaneAppearance,
    guide_knots,
    local_brightness,
    regress,
)
from ..model.curves import Knots, interpolate, quantiles
from ..model.filters import binomial, update_rows, with_margin
from ..system.threads import row_chunks, thread_map
from .gaussian import to_field, white_rows
from .noise import CONTRAST_STREAM

_TORUS = (True, True)
# The finest octaves, whose contrast varies from place to place.
_MODULATED_BANDS = 2


def give_appearance(planes: np.ndarray, appearance: Appearance, seed: int) -> None:
    """Change `planes` in place. Every step wraps, so the result stays seamless."""
    if any(plane_appearance.bands for plane_appearance in appearance.planes):
        gain = _contrast_gain(planes[0], appearance.contrast, seed)
        scratch = np.empty((3, *gain.shape), np.float32)
        for plane, plane_appearance in zip(planes, appearance.planes, strict=True):
            _shape_bands(plane, plane_appearance.bands, gain, scratch)
    for plane, plane_appearance in zip(planes, appearance.planes, strict=True):
        _shape_colour(plane, plane_appearance, list(planes[: len(plane_appearance.means)]))


def _contrast_gain(lead: np.ndarray, contrast: Contrast, seed: int) -> np.ndarray:
    shape = lead.shape
    down, across = (
        np.exp(-2 * np.pi**2 * 2.0**reach * frequency**2).astype(np.float32)
        for frequency, reach in zip(fft.frequencies(shape), contrast.reach, strict=True)
    )
    scale = (4 * np.pi * 2 ** (sum(contrast.reach) / 2)) ** 0.5 * contrast.spread
    spectrum = np.zeros((len(down), len(across)), np.complex64)
    for rows in (rows for rows in row_chunks(*spectrum.shape) if down[rows].max() > 1e-9):
        blur = np.outer(scale * down[rows], across)
        spectrum[rows] = white_rows(seed, CONTRAST_STREAM, shape, rows) * blur
    gain, brightness = to_field(spectrum, shape), local_brightness(lead, _TORUS)

    def exponential(rows: slice) -> np.ndarray:
        exponent = (
            gain[rows] + (contrast.slope + contrast.bend * brightness[rows]) * brightness[rows]
        )
        return np.exp((exponent / CONTRAST_ONE).clip(-4, 4))

    update_rows(gain, exponential)
    return gain


def _shape_bands(
    plane: np.ndarray, histograms: tuple[Knots, ...], gain: np.ndarray, scratch: np.ndarray
) -> None:
    """Give each fine band of a plane its histogram, in place.

    Three planes of `scratch` are reused throughout: fresh memory costs as much as filtering.
    """
    band, *coarse = scratch
    chunks = row_chunks(*plane.shape)

    def shape(level: int, source: np.ndarray, target: np.ndarray) -> None:
        def split(rows: slice) -> None:
            target[rows] = binomial(with_margin(source, rows, 1 << level, _TORUS), 1 << level)
            np.subtract(source[rows], target[rows], out=band[rows])
            if level < _MODULATED_BANDS:
                band[rows] *= gain[rows]

        def gather(rows: slice) -> None:
            shaped = interpolate(band[rows], present, histograms[level].values)
            if level:
                shaped += plane[rows]
            if level == len(histograms) - 1:
                shaped += target[rows]
            plane[rows] = shaped

        thread_map(split, chunks)
        present = quantiles(band)
        thread_map(gather, chunks)

    for level in range(len(histograms)):
        shape(level, coarse[1 - level % 2] if level else plane, coarse[level % 2])


def _shape_colour(
    plane: np.ndarray, plane_appearance: PlaneAppearance, guides: list[np.ndarray]
) -> None:
    if plane_appearance.scale is None:
        _match(plane, plane_appearance.histogram)
        return
    knots, scale = [guide_knots(guide) for guide in guides], plane_appearance.scale.values

    def followed(curves: list[np.ndarray], rows: slice) -> np.ndarray:
        parts = zip(guides, knots, curves, strict=True)
        return np.add.reduce([interpolate(guide[rows], x, y) for guide, x, y in parts])

    present, wanted = list(regress(guides, plane)), [mean.values for mean in plane_appearance.means]
    update_rows(plane, lambda rows: plane[rows] - followed(present, rows))
    _match(plane, plane_appearance.histogram)
    update_rows(
        plane,
        lambda rows: (
            plane[rows] * interpolate(guides[0][rows], knots[0], scale) + followed(wanted, rows)
        ),
    )


def _match(plane: np.ndarray, histogram: Knots) -> None:
    present = quantiles(plane)
    update_rows(plane, lambda rows: interpolate(plane[rows], present, histogram.values))
