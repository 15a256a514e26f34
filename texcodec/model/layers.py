"""Describe what the file of a picture holds: layers of planes, each coded tile by tile."""

from dataclasses import dataclass

import numpy as np

from .levels import LevelModel

# Pixels. Tiles decode independently.
TILE_SIDE = 512
# Rings of frequency, each with its own gain of grain.
GRAIN_BANDS = 6
# The stored strength of full grain.
GRAIN_STRENGTH_ONE = 32
# Quarter octaves either way.
MAX_GRAIN_GAIN = 64
# Steps are logarithms, in 256ths of an octave.
STEP_OCTAVE = 256
# In those units: a sixteenth of a code value.
FINEST_STEP = -1024
# Raw bits of a layer's step.
STEP_BITS = 13
# A tile's offset from its layer's step, either way.
MAX_TILE_STEP = 2048
COARSEST_STEP = FINEST_STEP + 2**STEP_BITS - 1
# Pixels lapped on each side of a tile's border.
MAX_BORDER_OVERLAP = 64
# The stored weight of a lossless predictor that stands for 1.
PIXEL_WEIGHT_ONE = 64
# Stored units either way.
MAX_PIXEL_WEIGHT = 255
# Flat colours that one map may keep exact.
MAX_PLATEAUS = 15
# The stored tap of a guide or an edge filter that stands for 1.
TAP_ONE = 256
# Stored units either way.
MAX_TAP = 2047
# Pixels.
MAX_GUIDE_RADIUS = 4
# For one plane.
MAX_GUIDES = 3
# Each pair of neighbours, at plus and minus one of these offsets, has a plain and a clipped tap.
EDGE_OFFSETS = ((0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0), (2, 2), (2, -2), (0, 4), (4, 0))


def step_size(step: float) -> float:
    return 2 ** (step / STEP_OCTAVE)


@dataclass(frozen=True)
class Guide:
    """Hold a square of taps that predicts a plane from plane `source` of an earlier layer."""

    source: int
    taps: np.ndarray


@dataclass(frozen=True)
class EdgeFilter:
    """Hold a filter that removes ringing.

    Differences to neighbours are clipped at 2^(limit / 2), which spares edges.
    """

    limit: int
    taps: np.ndarray


@dataclass(frozen=True)
class LayerPlane:
    """Hold the settings of one plane.

    `step_offset` is in 16ths of an octave, and `grain_gains` in quarters, by band.
    """

    step_offset: int = 0
    grain_gains: tuple[int, ...] = (0,) * GRAIN_BANDS
    guides: tuple[Guide, ...] = ()
    filters: tuple[EdgeFilter, ...] = ()


@dataclass(frozen=True)
class Layer:
    """Describe planes that share their blocks.

    `tilt` is 16ths of an octave of step an octave of frequency.

    The overlaps are the most pixels lapped on each side of a block's edge and of a tile's border.
    """

    planes: tuple[LayerPlane, ...]
    step: int
    model: LevelModel | None = None
    tilt: int = 0
    overlap: int = 8
    border_overlap: int = 8
    lapping_varies: bool = False
    slopes_vary: bool = False
    step_varies: bool = False
    grain_varies: bool = False


@dataclass(frozen=True)
class PixelLayer:
    """Describe channels from `first_target` on that are coded exactly, pixel by pixel.

    There is a row of `weights` for each channel. With `plateaus`, one colour a row, a single
    channel is coded instead: which of them each pixel has, or 0 for none. With `lists`, each
    channel codes its samples as indices into a list of values.
    """

    first_target: int
    weights: tuple[np.ndarray, ...] = ()
    plateaus: np.ndarray | None = None
    depth: int = 8
    lists: tuple[np.ndarray, ...] = ()

    @property
    def target_count(self) -> int:
        return len(self.weights) if self.plateaus is None else self.plateaus.shape[1]


@dataclass(frozen=True)
class Detail:
    wraps: tuple[bool, bool] = (False, False)
    layers: tuple[Layer, ...] = ()
    grain_strength: int = 0
    pixel_layers: tuple[PixelLayer, ...] = ()
