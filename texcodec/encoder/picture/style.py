"""The encoder's settings for each effort and tune."""

from dataclasses import dataclass
from typing import NamedTuple


class Lapping(NamedTuple):
    """The most pixels lapped on each side of an edge, and whether a block may go without."""

    overlap: int
    varies: bool = False


USUAL_LAPPING = Lapping(4)
_LAPPINGS = (
    USUAL_LAPPING,
    Lapping(0),
    Lapping(128),
    Lapping(4, varies=True),
    Lapping(16),
    Lapping(2),
)


@dataclass(frozen=True)
class Effort:
    """Blocks have sides from 2^`smallest` to 2^`largest`, at most 2^`oblong` times each other."""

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
        return sum(
            1 << 8 * (a - 2) + b - 2 for a in logs for b in logs if abs(a - b) <= self.oblong
        )


EFFORTS = {
    1: Effort(3, 7, 0, 1, _LAPPINGS[:1], 0, 0, has_quick_model=True),
    2: Effort(3, 7, 1, 1, _LAPPINGS[:1], 1, 0),
    3: Effort(2, 8, 1, 1, _LAPPINGS[:2], 1, 0),
    4: Effort(2, 8, 2, 1, _LAPPINGS[:3], 1, 1),
    5: Effort(2, 8, 3, 1, _LAPPINGS[:4], 2, 1),
    6: Effort(2, 8, 3, 3, _LAPPINGS[:5], 2, 1),
    7: Effort(2, 8, 4, 3, _LAPPINGS, 2, 2),
    8: Effort(2, 8, 6, 3, _LAPPINGS, 2, 2, (8.5, 16)),
    9: Effort(2, 8, 6, 3, _LAPPINGS, 2, 3, (5, 8.5, 13, 24)),
}


@dataclass(frozen=True)
class Style:
    """How a layer trades squared error for the look.

    `bit_price` is the squared error, in steps, that a bit is worth. `tilt` and `chroma` coarsen the
    steps of high frequencies and of the later planes, in 16ths of an octave. A region's step
    follows its contrast to the power `masking`. `dose` is the share of the lost contrast that grain
    puts back, and `banks` counts the banks of filters that restore edges and specks.
    """

    bit_price: float = 0.35
    tilt: int = 0
    chroma: int = 0
    masking: float = 0.0
    dose: float = 0.0
    colour_dose: float = 0.0
    banks: int = 0
    bank_strength: float = 1.0
    filter_strength: float = 1.0
    tones: bool = False


PLAIN = Style()
