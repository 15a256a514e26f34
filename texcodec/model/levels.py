"""Describe what a file of parameters holds for each level of its pyramid. Level 0 is the finest."""

from dataclasses import dataclass

import numpy as np

from .lines import Lines
from .stationary import StationaryModel

# The limits and units here are the format's, and the C decoder has the same.
MAX_LEVELS = 12
# Pixels along one side of a level's torus.
MIN_PERIOD = 16
# Pixels along one side.
MAX_PERIOD = 256
# Pixels, so that one realisation stays in the cache.
MAX_PERIOD_AREA = 4096
# Pixels each way, in a filter of a bank.
FILTER_SIDE = 5
# Pixels each way, in the filter of a link.
LINK_SIDE = 3
# In one level.
MAX_LINKS = 48
# The filters after these are round, and only a picture's shaping has them.
WAVE_FILTERS = 312
# The stored tap of a link that stands for 1.
LINK_ONE = 32
# Stored units either way.
MAX_LINK_TAP = 2047
# Steps of a gain's term in one octave.
GAIN_ONE = 8
# The planes that steer the gain of the noise.
GAIN_PLANES = 3
# In the scales of those planes, either way.
GAIN_INPUT_LIMIT = 3
# Octaves.
LOG_GAIN_RANGE = (-5, 3)
# Of a curve or a gain, in steps either way.
MAX_COEFFICIENT = 255
# Half octaves either way.
MAX_SCALE = 40
# The stored gain of calm regions that stands for 1.
CALM_GAIN_ONE = 16
# The most that activity may multiply the noise by.
MAX_ACTIVITY_FACTOR = 4
# In one level, which bounds its margin.
MAX_BANKS = 8
# A wide bank needs the margin of this many, and counts as that many.
WIDE_BANK_COST = 3
HALF_BAND = np.array([-1, 0, 9, 16, 9, 0, -1], np.float32) / 32

_KNOT_POSITIONS = np.array([0.4, 1.2, 2.5, 5])
_KNOT_STEPS = np.array([1, 1, 1.75, 3.5])
# In scales of the curve's input.
KNOTS = np.r_[-_KNOT_POSITIONS[::-1], _KNOT_POSITIONS]
# A curve's values at the knots are TONE_BASIS @ its coefficients: odd and even terms in turn.
TONE_BASIS = np.vstack(
    [np.kron(np.diag(_KNOT_STEPS)[::-1], [-1, 1]), np.kron(np.diag(_KNOT_STEPS), [1, 1])]
)
# A bank's filters add up to zero, so its curves need no constant: one even term is left out.
BANK_BASIS = np.delete(TONE_BASIS, 1, axis=1)


def from_half_octaves(count: np.ndarray | int) -> np.ndarray:
    return np.exp2(np.asarray(count) / 2)


def to_half_octaves(value: np.ndarray) -> np.ndarray:
    return np.rint(2 * np.log2(value + 1e-9)).clip(-MAX_SCALE, MAX_SCALE).astype(np.int64)


@dataclass(frozen=True)
class LevelModel:
    """Hold a periodic process on a torus of `period` pixels (down, across): the Newton grid."""

    period: tuple[int, int]
    model: StationaryModel


@dataclass(frozen=True)
class ToneCurve:
    """Add to plane `target` a curve of plane `source`, in steps of 2^(-precision / 2) scales."""

    precision: int
    target: int
    source: int
    coefficients: np.ndarray


@dataclass(frozen=True)
class FilterBank:
    """Hold filters of the dictionary, in rising order, each with the scale and curve of its
    response.

    A wide bank works an octave lower, and only in a picture's coded level.
    """

    precision: int
    target: int
    filters: np.ndarray
    scales: np.ndarray
    coefficients: np.ndarray
    is_wide: bool = False


@dataclass(frozen=True)
class Link:
    """Pass a bank's change of plane `source` on to plane `target`, through these taps."""

    source: int
    target: int
    taps: np.ndarray


@dataclass(frozen=True)
class Activity:
    """Scale a level's noise by `calm` / 16, plus the coarser level's activity / 2^(scale / 2)."""

    calm: int
    scale: int

    def factors(self, activity: np.ndarray) -> np.ndarray:
        slope = np.float32(from_half_octaves(-self.scale))
        return (self.calm / CALM_GAIN_ONE + slope * activity).clip(0, MAX_ACTIVITY_FACTOR)


@dataclass(frozen=True)
class Shaping:
    """Hold the steps that turn one level's Gaussian noise into the source's look.

    Scales are in half octaves.

    Row k of `gains` says how strong plane k's noise is: a constant, then weights for the square
    of the first plane and for each of the first `GAIN_PLANES`.
    """

    scales: np.ndarray
    gains: np.ndarray | None = None
    links: tuple[Link, ...] = ()
    steps: tuple[ToneCurve | FilterBank, ...] = ()
    activity: Activity | None = None


@dataclass(frozen=True)
class PlacedLines:
    """Hold spectral lines, in the pixels of the level at which they are added."""

    level: int
    lines: Lines
