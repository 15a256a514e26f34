"""What a Gaussian model misses: histograms, specks, joint colour and uneven contrast."""

from dataclasses import dataclass

import numpy as np

from .. import fft
from .curves import Knots, histogram_of, interpolate, quantiles, separated, subsample
from .filters import NO_WRAP, SMOOTH_MARGIN, Wraps, fit_log_energy, map_rows, smooth, split_band

BANDS = 3
# A plane's colour follows this many leading planes, at these of their histograms' knots.
GUIDE_PLANES = 2
GUIDE_KNOTS = slice(2, -2)
CONTRAST_ONE = 32
_LARGEST_CROP = 1024
_NEAR = 6


@dataclass(frozen=True)
class Contrast:
    """Fine bands are scaled by exp((spread * field + slope * u + bend * u^2) / 32).

    u is the first plane's local mean in standard deviations, and the field is unit Gaussian noise
    blurred over 2^(reach / 2) pixels down and across.
    """

    spread: int
    slope: int
    bend: int
    reach: tuple[int, int]


@dataclass(frozen=True)
class PlaneLook:
    """plane = `means` of its guides + `scale` of the first guide * (a signal with `histogram`).

    Before that, the signal's fine bands are given the histograms in `bands`.
    """

    bands: tuple[Knots, ...]
    histogram: Knots
    means: tuple[Knots, ...]
    scale: Knots | None


@dataclass(frozen=True)
class Appearance:
    contrast: Contrast
    planes: tuple[PlaneLook, ...]


def local_level(plane: np.ndarray, wraps: Wraps) -> np.ndarray:
    """The local mean in its own standard deviations, limited to +-2.5."""
    level = map_rows(plane, SMOOTH_MARGIN, wraps, smooth)
    level *= 1 / (float(subsample(level).std(dtype=float)) + 1e-3)
    return level.clip(-2.5, 2.5, out=level)


def guide_knots(guide: np.ndarray) -> np.ndarray:
    return quantiles(guide)[GUIDE_KNOTS]


def regress(guides: list[np.ndarray], plane: np.ndarray) -> np.ndarray:
    """One curve of each guide, so that their sum is nearest to `plane`. Shaped (guide, knot)."""
    design = np.vstack([_hats(guide) for guide in guides])
    gram = design @ design.T + np.eye(len(design))
    return np.linalg.solve(gram, design @ subsample(plane, 1 << 15)).reshape(len(guides), -1)


def _hats(guide: np.ndarray) -> np.ndarray:
    knots, values = separated(guide_knots(guide)), subsample(guide, 1 << 15)
    return np.array([np.interp(values, knots, row) for row in np.eye(len(knots))])


def fit_appearance(planes: np.ndarray, banded: bool) -> Appearance:
    """Measure a source. Without `banded` only histograms and joint colour are kept."""
    top, left = (max(0, (side - _LARGEST_CROP) // 2) for side in planes.shape[1:])
    crop = planes[:, top : top + _LARGEST_CROP, left : left + _LARGEST_CROP]
    looks = []
    contrasts = np.array([np.abs(np.diff(plane)).sum() for plane in crop])
    for index, plane in enumerate(planes):
        # Each band costs the decoder time, and faint planes gain little from coarse ones.
        count = BANDS if contrasts[index] >= contrasts[0] / 2 else 2 if index == 1 else 1
        rest = crop[index].copy()
        bands = [histogram_of(split_band(rest, level), 5) for level in range(count * banded)]
        looks.append(_fit_plane(list(planes[: min(index, GUIDE_PLANES)]), plane, tuple(bands)))
    contrast = _fit_contrast(crop[0].copy()) if banded else Contrast(0, 0, 0, (0, 0))
    return Appearance(contrast, tuple(looks))


def _fit_plane(guides: list[np.ndarray], plane: np.ndarray, bands: tuple[Knots, ...]) -> PlaneLook:
    if not guides:
        return PlaneLook(bands, histogram_of(plane, 24), (), None)
    deviation = float(subsample(plane).std())
    means = tuple(Knots.rounded(curve, deviation / 12) for curve in regress(guides, plane))
    rest, *guides = (subsample(values) for values in (plane, *guides))
    for guide, mean in zip(guides, means, strict=True):
        rest = rest - interpolate(guide, guide_knots(guide), mean.values)
    hats = _hats(guides[0])
    variance = float(rest.var()) + 1e-6
    relative = (hats @ subsample(rest, 1 << 15) ** 2 / variance + 1) / (hats.sum(1) + 1)
    scale = Knots.rounded(np.sqrt(relative).clip(0.2, 8), 1 / 8)
    rest = rest / interpolate(guides[0], guide_knots(guides[0]), scale.values)
    return PlaneLook(bands, histogram_of(rest, 10), means, scale)


def _fit_contrast(plane: np.ndarray) -> Contrast:
    level = local_level(plane, NO_WRAP)
    energy = split_band(plane, 0) ** 2
    u = subsample(level, 1 << 15).astype(float)
    _, slope, bend = fit_log_energy(np.array([u**0, u, u**2]), subsample(energy, 1 << 15)).clip(
        -4, 4
    )
    energy /= np.exp((slope * level + bend * level**2).clip(-4, 4))
    energy = map_rows(energy, SMOOTH_MARGIN, NO_WRAP, smooth)
    log_contrast = np.log(energy + 0.02 * energy.mean() + 1e-9) / 2
    spectrum = fft.forward_real(log_contrast - log_contrast.mean())
    covariance = fft.inverse_real(np.abs(spectrum) ** 2, plane.shape) / plane.size
    # Nearer lags share samples through the blur, and so correlate even where contrast is even.
    profiles = [
        line[_NEAR : max(len(line) // 2, _NEAR)] for line in (covariance[:, 0], covariance[0])
    ]
    variance = max((line[0] for line in profiles if len(line)), default=0)
    down, across = (_reach(line, variance) for line in profiles)
    spread = 1.15 * np.sqrt(max(variance, 0))
    spread, slope, bend = (round(v * CONTRAST_ONE) for v in (spread, slope / 2, bend / 2))
    return Contrast(spread, slope, bend, (down, across))


def _reach(covariances: np.ndarray, variance: float) -> int:
    """A Gaussian blur of s pixels leaves a correlation of 1/2 at a lag of 1.67 s."""
    lag = _NEAR + np.argmax(np.r_[covariances, -np.inf] < variance / 2)
    return round(2 * np.log2(min(lag / 1.67, 24)))
