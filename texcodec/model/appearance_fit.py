"""Measure a source's appearance."""

import numpy as np

from .. import fft
from .appearance import (
    BANDS,
    CONTRAST_ONE,
    GUIDE_PLANES,
    Appearance,
    Contrast,
    PlaneAppearance,
    guide_hats,
    guide_knots,
    local_brightness,
    regress,
)
from .curves import Knots, interpolate, quantiles, subsample
from .filters import NO_WRAP, SMOOTH_MARGIN, map_rows, smooth, split_band

# Pixels a side, of the piece in which bands and contrast are measured.
_MAX_CROP = 1024
# Pixels. Nearer lags share samples through the blur, and so correlate even where contrast is even.
_NEAR = 6


def fit_appearance(planes: np.ndarray, banded: bool) -> Appearance:
    """Measure a source. Without `banded` only histograms and joint colour are kept."""
    top, left = (max(0, (side - _MAX_CROP) // 2) for side in planes.shape[1:])
    crop = planes[:, top : top + _MAX_CROP, left : left + _MAX_CROP]
    plane_appearances = []
    contrasts = np.array([np.abs(np.diff(plane)).sum() for plane in crop])
    for index, plane in enumerate(planes):
        # Each band costs the decoder time, and faint planes gain little from coarse ones.
        count = BANDS if contrasts[index] >= contrasts[0] / 2 else 2 if index == 1 else 1
        rest = crop[index].copy()
        bands = [_histogram_of(split_band(rest, level), 5) for level in range(count * banded)]
        plane_appearances.append(
            _fit_plane(list(planes[: min(index, GUIDE_PLANES)]), plane, tuple(bands))
        )
    contrast = _fit_contrast(crop[0].copy()) if banded else Contrast(0, 0, 0, (0, 0))
    return Appearance(contrast, tuple(plane_appearances))


def _fit_plane(
    guides: list[np.ndarray], plane: np.ndarray, bands: tuple[Knots, ...]
) -> PlaneAppearance:
    if not guides:
        return PlaneAppearance(bands, _histogram_of(plane, 24), (), None)
    deviation = float(subsample(plane).std())
    means = tuple(Knots.rounded(curve, deviation / 12) for curve in regress(guides, plane))
    rest, *guides = (subsample(values) for values in (plane, *guides))
    for guide, mean in zip(guides, means, strict=True):
        rest = rest - interpolate(guide, guide_knots(guide), mean.values)
    hats = guide_hats(guides[0])
    variance = float(rest.var()) + 1e-6
    relative = (hats @ subsample(rest, 1 << 15) ** 2 / variance + 1) / (hats.sum(1) + 1)
    scale = Knots.rounded(np.sqrt(relative).clip(0.2, 8), 1 / 8)
    rest = rest / interpolate(guides[0], guide_knots(guides[0]), scale.values)
    return PlaneAppearance(bands, _histogram_of(rest, 10), means, scale)


def _fit_contrast(plane: np.ndarray) -> Contrast:
    brightness = local_brightness(plane, NO_WRAP)
    energy = split_band(plane, 0) ** 2
    u = subsample(brightness, 1 << 15).astype(float)
    _, slope, bend = fit_log_energy(np.array([u**0, u, u**2]), subsample(energy, 1 << 15)).clip(
        -4, 4
    )
    energy /= np.exp((slope * brightness + bend * brightness**2).clip(-4, 4))
    energy = map_rows(energy, SMOOTH_MARGIN, NO_WRAP, smooth)
    log_contrast = np.log(energy + 0.02 * energy.mean() + 1e-9) / 2
    spectrum = fft.forward_real(log_contrast - log_contrast.mean())
    covariance = fft.inverse_real(np.abs(spectrum) ** 2, plane.shape) / plane.size
    profiles = [
        line[_NEAR : max(len(line) // 2, _NEAR)] for line in (covariance[:, 0], covariance[0])
    ]
    variance = max((line[0] for line in profiles if len(line)), default=0)
    down, across = (_reach(line, variance) for line in profiles)
    spread = 1.15 * np.sqrt(max(variance, 0))
    spread, slope, bend = (round(v * CONTRAST_ONE) for v in (spread, slope / 2, bend / 2))
    return Contrast(spread, slope, bend, (down, across))


def _reach(covariances: np.ndarray, variance: float) -> int:
    """Return the width of the blur that gives these covariances, in half octaves.

    A Gaussian blur of s pixels leaves a correlation of 1/2 at a lag of 1.67 s.
    """
    lag = _NEAR + np.argmax(np.r_[covariances, -np.inf] < variance / 2)
    return round(2 * np.log2(min(lag / 1.67, 24)))


def fit_log_energy(features: np.ndarray, energy: np.ndarray) -> np.ndarray:
    """Return weights w with E[energy] = exp(w @ features), by gamma regression.

    Feature 0 is constant.
    """
    mean = energy.mean() + 1e-12
    projection = np.linalg.solve(features @ features.T + np.eye(len(features)), features)
    weights = np.zeros(len(features))
    for _ in range(8):
        expected = mean * np.exp(np.clip(weights @ features, -20, 20))
        weights += 0.8 * projection @ (np.minimum(energy / expected, 30) - 1)
    weights[0] += np.log(mean)
    return weights


def _histogram_of(values: np.ndarray, steps_per_deviation: float) -> Knots:
    return Knots.rounded(quantiles(values), float(subsample(values).std()) / steps_per_deviation)
