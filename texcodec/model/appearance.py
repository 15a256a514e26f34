"""Describe what a Gaussian model misses: histograms, specks, joint colour and uneven contrast."""

from dataclasses import dataclass

import numpy as np

from .curves import Knots, quantiles, separated, subsample
from .filters import SMOOTH_MARGIN, Wraps, map_rows, smooth

# The finest octaves, which may each have a histogram.
BANDS = 3
# A plane's colour follows this many leading planes.
GUIDE_PLANES = 2
# It does so at these of their histograms' knots.
GUIDE_KNOTS = slice(2, -2)
# The stored term of the contrast that stands for 1.
CONTRAST_ONE = 32


@dataclass(frozen=True)
class Contrast:
    """Scale fine bands by exp((spread * field + slope * u + bend * u^2) / 32).

    u is the first plane's local mean in standard deviations, and the field is unit Gaussian noise
    blurred over 2^(reach / 2) pixels down and across.
    """

    spread: int
    slope: int
    bend: int
    reach: tuple[int, int]


@dataclass(frozen=True)
class PlaneAppearance:
    """Make a plane: `means` of its guides + `scale` of the first * a signal with `histogram`.

    Before that, the signal's fine bands are given the histograms in `bands`.
    """

    bands: tuple[Knots, ...]
    histogram: Knots
    means: tuple[Knots, ...]
    scale: Knots | None


@dataclass(frozen=True)
class Appearance:
    contrast: Contrast
    planes: tuple[PlaneAppearance, ...]


def local_brightness(plane: np.ndarray, wraps: Wraps) -> np.ndarray:
    """Return the local mean in its own standard deviations, limited to +-2.5."""
    brightness = map_rows(plane, SMOOTH_MARGIN, wraps, smooth)
    brightness *= 1 / (float(subsample(brightness).std(dtype=float)) + 1e-3)
    return brightness.clip(-2.5, 2.5, out=brightness)


def guide_knots(guide: np.ndarray) -> np.ndarray:
    return quantiles(guide)[GUIDE_KNOTS]


def regress(guides: list[np.ndarray], plane: np.ndarray) -> np.ndarray:
    """Return one curve of each guide, so that their sum is nearest to `plane`.

    Shaped (guide, knot).
    """
    design = np.vstack([guide_hats(guide) for guide in guides])
    gram = design @ design.T + np.eye(len(design))
    return np.linalg.solve(gram, design @ subsample(plane, 1 << 15)).reshape(len(guides), -1)


def guide_hats(guide: np.ndarray) -> np.ndarray:
    knots, values = separated(guide_knots(guide)), subsample(guide, 1 << 15)
    return np.array([np.interp(values, knots, row) for row in np.eye(len(knots))])
