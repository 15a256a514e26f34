"""Describe the table of an endless plane. Each pair is for down and across."""

from dataclasses import dataclass

import numpy as np

from .levels import LevelModel

# Pixels. The table's texture holds 16 bits.
MAX_ENDLESS_SIDE = 65535
# Along each axis.
MAX_CUTS = 32
# Patches that one cell picks among.
MAX_CHOICES = 64
# Pixels in one step of a cut's bend.
MAX_UNIT = 256
# Pixels either way, over which two patches mix.
MAX_FADE = 4096
# The stored strength of blotches that stands for 1.
VARIATION_ONE = 256
# Stored units either way.
MAX_VARIATION = 128
# The blotches' model has this many points along each side of the picture.
BLOTCH_POINTS = 8
# In the picture.
MAX_COURSES = 128
# In one course.
MAX_JOINTS = 32
# In the picture.
MAX_STONES = 1023
# Labels along each side of the stones' map.
MAX_LABEL_SIDE = 256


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
class Course:
    """Describe one row of a wall, or one plank of a floor, in pixels of the picture.

    It can go on from any of its `joints` to any joint of a course with the same `group`, which is
    the number of the first such course. The two sides then mix for `fade` pixels either way.
    """

    start: int
    group: int
    fade: int
    joints: tuple[int, ...]


@dataclass(frozen=True)
class Courses:
    """Hold the courses, which follow each other along `axis`, and mix for `fade` pixels."""

    axis: int
    fade: int
    courses: list[Course]


@dataclass(frozen=True)
class Stones:
    """Hold a small map of `labels`, which is 0 between the stones, and a row for each stone.

    The stones are sorted by kind, and `kind_sizes` counts those of each. `centres` are places
    among the labels, and `tones` are 8-bit colours.
    """

    labels: np.ndarray
    kind_sizes: list[int]
    centres: np.ndarray
    tones: np.ndarray


@dataclass(frozen=True)
class Table:
    """Hold the table.

    `places` lists the (y, x) that each cell of the period may take its patch from. Along
    the `fixed_axis` all cells choose alike. `courses`, if there are any, replace the patches.
    """

    shape: tuple[int, ...]
    period: tuple[int, ...]
    cells: tuple[int, ...]
    places: list[np.ndarray]
    cuts: tuple[Cuts, ...]
    variation: tuple[int, ...] = (0, 0, 0)
    fixed_axis: int | None = None
    blotches: LevelModel | None = None
    courses: Courses | None = None
    stones: Stones | None = None
