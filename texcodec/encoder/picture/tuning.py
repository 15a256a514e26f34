"""List the encoder's settings for each effort and tune."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..allocation import BIT_PRICE


class Lapping(NamedTuple):
    """Say how many pixels are lapped on each side of an edge, and whether a block may
    go without.
    """

    overlap: int
    varies: bool = False


# The smallest block has a side of 2 to this power.
_MIN_BLOCK_SIDE_LOG = 2
# Bits for each height, in a set of block shapes.
_SHAPES_PER_ROW = 8
DEFAULT_LAPPING = Lapping(4)
SMOOTH_LAPPINGS = Lapping(16), Lapping(128)
_LAPPINGS = (
    DEFAULT_LAPPING,
    Lapping(0),
    Lapping(128),
    Lapping(4, varies=True),
    Lapping(16),
    Lapping(2),
)


def _shape_bit(height_log: int, width_log: int) -> int:
    """Return a shape's bit in such a set, as native/encoder/partition.h has it."""
    return (
        1 << _SHAPES_PER_ROW * (height_log - _MIN_BLOCK_SIDE_LOG) + width_log - _MIN_BLOCK_SIDE_LOG
    )


@dataclass(frozen=True, kw_only=True)
class Effort:
    """Say how widely the encoder searches.

    Blocks have sides from 2^`smallest` to 2^`largest`, at most 2^`oblong` times each other.
    """

    smallest: int
    largest: int
    oblong: int
    searched_planes: int
    lappings: tuple[Lapping, ...]
    filters: int
    look_rounds: int
    # Each tile is coded with each of these prices for a block, and the best result is kept.
    leaf_prices: tuple[float, ...] = (8.5,)
    has_quick_model: bool = False

    @property
    def shapes(self) -> int:
        logs = range(self.smallest, self.largest + 1)
        return sum(_shape_bit(a, b) for a in logs for b in logs if abs(a - b) <= self.oblong)


_QUICKEST = Effort(
    smallest=3,
    largest=7,
    oblong=0,
    searched_planes=1,
    lappings=_LAPPINGS[:1],
    filters=0,
    look_rounds=0,
    has_quick_model=True,
)
# What each effort changes of the one before.
_CHANGES: dict[int, dict[str, Any]] = {
    2: {"oblong": 1, "filters": 1, "has_quick_model": False},
    3: {"smallest": 2, "largest": 8, "lappings": _LAPPINGS[:2]},
    4: {"oblong": 2, "lappings": _LAPPINGS[:3], "look_rounds": 1},
    5: {"oblong": 3, "lappings": _LAPPINGS[:4], "filters": 2},
    6: {"searched_planes": 3, "lappings": _LAPPINGS[:5]},
    7: {"oblong": 4, "lappings": _LAPPINGS, "look_rounds": 2},
    8: {"oblong": 6, "leaf_prices": (8.5, 16)},
    9: {"look_rounds": 3, "leaf_prices": (5, 8.5, 13, 24)},
}
EFFORTS = {1: _QUICKEST}
for _effort, _changes in _CHANGES.items():
    EFFORTS[_effort] = replace(EFFORTS[_effort - 1], **_changes)


@dataclass(frozen=True)
class LayerTuning:
    """Say how a layer trades squared error for the look.

    `bit_price` is the squared error, in steps, that a bit is worth. `tilt` and `chroma` coarsen the
    steps of high frequencies and of the later planes, in 16ths of an octave. A region's step
    follows its contrast to the power `masking`. `grain_strength` is the share of the lost contrast
    that grain puts back, and `banks` counts the banks of filters that restore edges and specks.
    """

    bit_price: float = BIT_PRICE
    tilt: int = 0
    chroma: int = 0
    masking: float = 0.0
    grain_strength: float = 0.0
    colour_grain_strength: float = 0.0
    banks: int = 0
    bank_strength: float = 1.0
    filter_strength: float = 1.0
    tones: bool = False


PSNR_TUNING = LayerTuning()
