"""Describe the table of an endless plane. Each pair is for down and across."""

from dataclasses import dataclass

import numpy as np

# Pixels. The table's texture holds 16 bits.
MAX_ENDLESS_SIDE = 65535
# Along each axis.
MAX_CUTS = 32
# Patches that one cell picks among.
MAX_CHOICES = 64
# Pixels in one step of a cut's bend.
MAX_UNIT = 256
# The stored strength of blotches that stands for 1.
VARIATION_ONE = 256
# Stored units either way.
MAX_VARIATION = 128


@dataclass(frozen=True)
class Cuts:
    """Hold closed lines at even spaces along an axis, with a row of `bends` and `is_soft` for each.

    A bend is in `unit` pixels. The `fades` are for hard knots and for soft ones.
    """

    bends: np.ndarray
    is_soft: np.ndarray
    unit: int
    fades: tuple[int, int]


@dataclass(frozen=True)
class Table:
    """Hold the table.

    `places` lists the (y, x) that each cell of the period may take its patch from.
    """

    shape: tuple[int, ...]
    period: tuple[int, ...]
    cells: tuple[int, ...]
    places: list[np.ndarray]
    cuts: tuple[Cuts, ...]
    variation: tuple[int, ...] = (0, 0, 0)
