"""What a file with detail holds: layers of planes, each coded tile by tile."""

from dataclasses import dataclass

import numpy as np

from .levels import LevelModel

TILE_SIDE = 512
GRAIN_BANDS = 6
GRAIN_STRENGTH_ONE = 32
MAX_GRAIN_GAIN = 64
# Steps are logarithms, in 256ths of an octave.
STEP_OCTAVE = 256
FINEST_STEP = -1024
STEP_BITS = 13
MAX_TILE_STEP = 2048
COARSEST_STEP = FINEST_STEP + 2**STEP_BITS - 1
MAX_BORDER_OVERLAP = 64
PIXEL_WEIGHT_ONE = 64
MAX_PIXEL_WEIGHT = 255
MAX_PLATEAUS = 15
TAP_ONE = 256
MAX_TAP = 2047
MAX_GUIDE_RADIUS = 4
MAX_GUIDES = 3
# Each pair of neighbours, at plus and minus one of these offsets, has a plain and a clipped tap.
EDGE_OFFSETS = ((0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0), (2, 2), (2, -2), (0, 4), (4, 0))


def step_size(step: float) -> float:
    return 2 ** (step / STEP_OCTAVE)


@dataclass(frozen=True)
class Guide:
    """A square of taps that predicts a plane from plane `source` of an earlier layer."""

    source: int
    taps: np.ndarray


@dataclass(frozen=True)
class EdgeFilter:
    """Differences to neighbours are clipped at 2^(limit / 2), which spares edges."""

    limit: int
    taps: np.ndarray


@dataclass(frozen=True)
class LayerPlane:
    """`step_offset` is in 16ths of an octave, and `grain_gains` in quarters, by band."""

    step_offset: int = 0
    grain_gains: tuple[int, ...] = (0,) * GRAIN_BANDS
    guides: tuple[Guide, ...] = ()
    filters: tuple[EdgeFilter, ...] = ()


@dataclass(frozen=True)
class Layer:
    """Planes that share their blocks. `tilt` is 16ths of an octave of step an octave of frequency.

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
    """Channels from `first_target` on, coded exactly, pixel by pixel.

    There is a row of `weights` for each channel. With `plateaus`, one colour a row, a single
    channel is coded instead: which of them each pixel has, or 0 for none. With `lists`, each
    channel codes its samples' places in a list of values.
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
