"""Defines what the coded detail of a format 1 file holds."""

from dataclasses import dataclass

import numpy as np

from ..model.curves import Knots
from ..model.integer_math import OCTAVE, log2
from .transform import Lapping

# Eight running means, the model's expectation and a constant.
WEIGHT_COUNT = 10
# The stored value of a context weight of 1.
WEIGHT_ONE = 32
# Each pair of neighbours, at plus and minus one of these offsets, has a plain and a clipped tap.
FILTER_OFFSETS = ((0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0), (2, 2), (2, -2), (0, 4), (4, 0))
# The stored value of a filter tap of 1.
TAP_ONE = 256
# The largest stored tap.
MAX_TAP = 2047
# The most edge filters that a plane has.
MAX_FILTERS = 2
# The reach, in pixels, of a filter that predicts one plane from another.
MAX_LINK_RADIUS = 4
# The frequency bands in which grain has a gain of its own.
BAND_COUNT = 6
# The stored value of grain at full strength.
GRAIN_STRENGTH_ONE = 32
# The finest quantiser step, in 256ths of an octave.
FINEST_BASE = -1024
# About this many pixels share one entropy-coded stream.
_SLAB_PIXELS = 1 << 20

# For (plane, earlier plane), the square of taps that predicts the one from the other.
Links = dict[tuple[int, int], np.ndarray]


@dataclass(frozen=True)
class Steps:
    """Quantiser steps. `base` is in 256ths of an octave; the others are in 16ths.

    Each plane adds its entry of `offsets`, and `tilt` for each octave of frequency.
    """

    base: int
    offsets: tuple[int, ...]
    tilt: int

    def log_steps(self, lapping: Lapping, plane: int) -> np.ndarray:
        octaves = log2(np.maximum(lapping.squared_radius, 1 << 11)) - 33 * OCTAVE // 2
        return self.base + 16 * self.offsets[plane] + (self.tilt * octaves >> 5)

    def sizes(self, lapping: Lapping, plane: int) -> np.ndarray:
        return np.exp2(self.log_steps(lapping, plane) / OCTAVE).astype(np.float32)[..., None]


@dataclass(frozen=True)
class PlaneCoding:
    """How many passes a plane has, and the weights that give contexts to the first and the rest."""

    passes: int
    first_weights: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True)
class Detail:
    lapping: Lapping
    steps: Steps
    links: Links
    planes: tuple[PlaneCoding, ...]
    streams: tuple[bytes, ...]


@dataclass(frozen=True)
class EdgeFilter:
    """Differences to neighbours are clipped at 2^(limit / 2), which spares edges."""

    limit: int
    taps: np.ndarray


@dataclass(frozen=True)
class ToneCurve:
    """A value at `inputs` has `shifts` added to it."""

    inputs: Knots
    shifts: Knots


@dataclass(frozen=True)
class Grain:
    """What is sampled in place of detail that was not sent.

    `gains` (plane, band) corrects its spectrum, in quarter octaves. `activity` says how it
    follows the picture. `sharpen` acts on the first plane's finest band, then `tones` on planes.
    """

    strength: int
    gains: np.ndarray
    activity: np.ndarray
    sharpen: ToneCurve
    tones: tuple[ToneCurve, ...]


@dataclass(frozen=True)
class Finish:
    """What follows the inverse transform: each plane's filters in turn, then grain."""

    filters: tuple[tuple[EdgeFilter, ...], ...] = ()
    grain: Grain | None = None


def step_size(base: float) -> float:
    return 2 ** (base / OCTAVE)


def bands(lapping: Lapping) -> np.ndarray:
    """Return each frequency's band: the top three span half an octave each, the lower ones an
    octave.
    """
    edges = np.array([13, 15, 17, 18, 19]) * OCTAVE
    return np.searchsorted(edges, log2(lapping.squared_radius), side="right")


def slabs(lapping: Lapping) -> list[slice]:
    """Return runs of blocks with a stream each, which bounds memory and lets threads share the
    work.
    """
    down, across = lapping.down, lapping.across
    count = min(down.blocks, -(-int(np.prod(lapping.shape)) // _SLAB_PIXELS))
    rows = [down.blocks * slab // count for slab in range(count + 1)]
    return [slice(rows[i] * across.blocks, rows[i + 1] * across.blocks) for i in range(count)]
