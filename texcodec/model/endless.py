"""The table of an endless plane. Each pair is for down and across."""

from dataclasses import dataclass

import numpy as np

MAX_ENDLESS_SIDE = 65535
MAX_CUTS = 32
MAX_CHOICES = 64
MAX_UNIT = 256
VARIATION_ONE = 256
MAX_VARIATION = 128


@dataclass(frozen=True)
class Cuts:
    """Closed lines at even spaces along an axis, with a row of `bends` and `is_soft` for each.

    A bend is in `unit` pixels. The `fades` are for hard knots and for soft ones.
    """

    bends: np.ndarray
    is_soft: np.ndarray
    unit: int
    fades: tuple[int, int]


@dataclass(frozen=True)
class Table:
    """`places` has the (y, x) that each cell of the period may take its patch from, row by row."""

    shape: tuple[int, ...]
    period: tuple[int, ...]
    cells: tuple[int, ...]
    places: list[np.ndarray]
    cuts: tuple[Cuts, ...]
    variation: tuple[int, ...] = (0, 0, 0)
