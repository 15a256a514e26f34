"""What a file of parameters holds for each level of its pyramid. Level 0 is the finest."""

from dataclasses import dataclass

import numpy as np

from .lines import Lines
from .stationary import StationaryModel

MAX_LEVELS = 12
MIN_PERIOD = 16
MAX_PERIOD = 256
MAX_PERIOD_AREA = 4096
FILTER_SIDE = 5
LINK_SIDE = 3
MAX_LINKS = 48
# The filters after these are round, and only a picture's shaping has them.
WAVE_FILTERS = 312
LINK_ONE = 32
MAX_LINK_TAP = 2047
GAIN_ONE = 8
GAIN_PLANES = 3
GAIN_INPUT_LIMIT = 3
LOG_GAIN_RANGE = (-5, 3)
MAX_COEFFICIENT = 255
MAX_SCALE = 40
CALM_GAIN_ONE = 16
MAX_ACTIVITY_FACTOR = 4
MAX_BANKS = 8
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
    """A periodic process on a torus of `period` pixels (down, across): the Newton grid."""

    period: tuple[int, int]
    model: StationaryModel


@dataclass(frozen=True)
class ToneCurve:
    """Plane `target` gains a curve of plane `source`, in steps of 2^(-precision / 2) scales."""

    precision: int
    target: int
    source: int
    coefficients: np.ndarray


@dataclass(frozen=True)
class FilterBank:
    """Filters of the dictionary, in rising order, each with the scale and curve of its response.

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
    """When a bank changes plane `source`, plane `target` gains that change through these taps."""

    source: int
    target: int
    taps: np.ndarray


@dataclass(frozen=True)
class Activity:
    """A drawn level's noise is `calm` / 16, plus the coarser level's activity / 2^(scale / 2)."""

    calm: int
    scale: int

    def factors(self, activity: np.ndarray) -> np.ndarray:
        slope = np.float32(from_half_octaves(-self.scale))
        return (self.calm / CALM_GAIN_ONE + slope * activity).clip(0, MAX_ACTIVITY_FACTOR)


@dataclass(frozen=True)
class Shaping:
    """One level's way from Gaussian noise to the source's look. Scales are in half octaves.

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
    """Spectral lines, in the pixels of the level at which they are added."""

    level: int
    lines: Lines
