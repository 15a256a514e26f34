"""From a picture to its table."""

from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from ... import fft
from ...model.channels import Map, spans_of
from ...model.endless import MAX_CUTS, Cuts, Table
from ...model.filters import Wraps, pixel_wrapping_axes
from ...system.threads import thread_map
from .cuts import find_cuts
from .joints import Joints, find_courses, find_joints, guide_of
from .places import (
    Matcher,
    allowed_spans,
    fitting_places,
    free_places,
    good_score,
    is_in_step,
    period_of,
)

MIN_SIDE = 64
_WORKING_SIDE = 1024
# Cells along a side. A patch that may not cross the picture's edge needs more room.
_CELLS = 4
_CELLS_WITHIN_EDGES = 6
# Fewer cells are tried if less of the cuts lies in joints, and kept if they gain this factor.
_WELL_JOINED = 0.8
_GAIN_FOR_FEWER_CELLS = 1.15
# A cell has a pattern to keep if it fits elsewhere by this much more than chance. Chance grows
# with the width of the joints, as a share of the picture.
_PATTERN = 0.15
_LARGE_PATTERN = 0.2
_CHANCE = 25
# The step across a border may be this many times the largest of all but the rarest inner ones.
_MAX_STEP = 1.25
_DEFAULT_STEPS = 0.995
_PROBES = 256
# Making a picture tile changes this share of it at each edge, where a pattern then goes wrong.
_MENDED = 0.1
# A soft fade lasts this many times as long as the surface stays like itself.
_FADE_LENGTHS = 2.0
_MAX_FADE = 1 / 28


@dataclass(frozen=True)
class _Surface:
    """`plane` and `joints` are reduced from `shape`. Patches may cross the edges that `wrap`."""

    shape: tuple[int, ...]
    plane: np.ndarray
    joints: Joints
    wraps: Wraps
    knots: int

    @property
    def scales(self) -> np.ndarray:
        return np.divide(self.shape, self.plane.shape)

    def usual_cells(self, axis: int) -> int:
        return _CELLS if self.wraps[axis] else _CELLS_WITHIN_EDGES

    def cuts(self, axis: int, cells: float) -> tuple[Cuts, float]:
        """For this many cells along the picture's side."""
        strength, plane = (each if axis else each.T for each in (self.joints.strength, self.plane))
        fade = min(_FADE_LENGTHS * _likeness_length(plane), _MAX_FADE * plane.shape[1])
        count, knots = min(round(2 * cells), MAX_CUTS), min(self.knots, len(strength) // 2)
        return find_cuts(
            replace(self.joints, strength=strength), count, knots, fade, self.scales[axis]
        )


def fit_table(
    pixels: np.ndarray,
    maps: tuple[Map, ...],
    wraps: Wraps,
    knots: int,
    unmended: np.ndarray | None = None,
) -> Table:
    """`wraps` says where the source tiles. If the picture has been made to, `unmended` is the
    source, whose own period a pattern keeps. Patches stay clear of any edge that would show.
    """
    shape = pixels.shape[:2]
    planes = _guides(pixels, maps)
    by_width = find_joints(planes)
    regularities = thread_map(_regularity, by_width)
    if max(regularities) < _PATTERN and not find_courses(by_width):
        joints = max(by_width, key=lambda each: each.prominence)
        crossable = wraps if unmended is None else (True, True)
        return _free_table(_Surface(shape, planes[0], joints, crossable, knots))
    chosen = int(np.argmax(regularities))
    guide = pattern = guide_of(by_width, chosen)
    if unmended is not None:
        pattern = guide_of(find_joints(_guides(unmended, maps)), chosen)
    for axis in (axis for axis in (0, 1) if not wraps[axis]):
        pattern = pattern.take(np.arange(period_of(pattern, axis)), axis)
    joints = replace(by_width[chosen], are_regular=True)
    surface = _Surface(shape, planes[0], joints, wraps, knots)
    return _matched_table(surface, guide, pattern, 0 if unmended is None else _MENDED)


def _free_table(surface: _Surface) -> Table:
    cells = [surface.usual_cells(axis) for axis in (0, 1)]
    period = np.floor_divide(surface.shape, cells)
    places = free_places(allowed_spans(surface.shape, period, surface.wraps))
    cuts = tuple(surface.cuts(axis, count)[0] for axis, count in enumerate(cells))
    return Table(surface.shape, tuple(period.tolist()), (1, 1), [places], cuts)


def _matched_table(surface: _Surface, guide: np.ndarray, pattern: np.ndarray, rim: float) -> Table:
    shares = np.divide(pattern.shape, guide.shape)
    cells, cuts = zip(*(_cells_and_cuts(surface, a, shares[a]) for a in (0, 1)), strict=True)
    matcher = Matcher(guide, pattern, cells)
    found = fitting_places(matcher, allowed_spans(guide.shape, matcher.cell, surface.wraps, rim))
    period = np.rint(pattern.shape * surface.scales).astype(int)
    places = [
        np.rint((each - corner) * surface.scales + _corner(n, cells, period)).astype(int)
        % surface.shape
        for n, (each, corner) in enumerate(zip(found, matcher.corners(), strict=True))
    ]
    return Table(surface.shape, tuple(period.tolist()), cells, places, cuts)


def _corner(index: int, cells: tuple[int, ...], period: np.ndarray) -> np.ndarray:
    return np.array(divmod(index, cells[1])) * period // cells


def _guides(pixels: np.ndarray, maps: tuple[Map, ...]) -> list[np.ndarray]:
    """The brightness of the colour and the height, or else of the first map, each reduced."""
    sides = pixels.shape[:2]
    scale = min(-(-max(sides) // _WORKING_SIDE), min(sides) // MIN_SIDE)
    both = list(zip(maps, spans_of(maps), strict=True))
    chosen = [(m, s) for role in ("colour", "height") for m, s in both if m.role == role]
    planes = []
    for item, span in (chosen or both)[:2]:
        plane = pixels[..., span.start : span.stop - item.has_alpha].mean(2, dtype=np.float32)
        size = plane.shape[1] // scale, len(plane) // scale
        plane = np.asarray(Image.fromarray(plane).resize(size, Image.Resampling.BOX))
        planes.append((plane - plane.mean()) / (plane.std() + 1e-6))
    return planes


def wraps_of(pixels: np.ndarray, maps: tuple[Map, ...]) -> Wraps:
    """Where the borders meet, or differ only as the sides of a joint do, and keep any pattern."""
    by_width = find_joints(_guides(pixels, maps))
    guide = guide_of(by_width, min(1, len(by_width) - 1))
    down, across = (
        _has_usual_step(np.moveaxis(pixels, axis, 0), meets) and is_in_step(guide, axis)
        for axis, meets in enumerate(pixel_wrapping_axes(pixels))
    )
    return down, across


def _has_usual_step(lines: np.ndarray, meets: bool) -> bool:
    """The mean square of a step sees grain and joints, and its median the tones of their stones."""
    lines = lines[:, :: -(-lines.shape[1] // _PROBES)].astype(np.float32)
    squares = ((lines - np.roll(lines, 1, 0)) ** 2).mean(2)
    mean, median = (
        steps[0] <= most * np.quantile(steps[1:], _DEFAULT_STEPS) + 1
        for steps, most in ((squares.mean(1), _MAX_STEP), (np.median(squares, 1), _MAX_STEP**3))
    )
    return bool((meets or mean) and median)


def has_large_pattern(plane: np.ndarray) -> bool:
    """Whether slabs or the like still repeat in a thumbnail, where a weave is gone."""
    small = Image.fromarray(plane).resize((MIN_SIDE,) * 2, Image.Resampling.LANCZOS)
    return _regularity(find_joints([np.asarray(small) - plane.mean()])[0]) >= _LARGE_PATTERN


def _regularity(joints: Joints) -> float:
    guide = joints.strength
    matcher = Matcher(guide, guide, (_CELLS, _CELLS))
    spans = allowed_spans(guide.shape, matcher.cell, (True, True))
    diagonal = matcher.corners()[:: _CELLS + 1]
    scores = [good_score(matcher, matcher.peaks(corner, spans)) for corner in diagonal]
    return float(np.mean(scores)) - _CHANCE * joints.width / min(guide.shape)


def _cells_and_cuts(surface: _Surface, axis: int, share: float) -> tuple[int, Cuts]:
    """For a period of this share of the picture. Large slabs need large cells, so that there is a
    joint near each border.
    """
    most = round(share * surface.usual_cells(axis))
    best = most, *surface.cuts(axis, most / share)
    fewest = 2 if surface.wraps[axis] else round(share * _CELLS)
    for cells in range(most - 1, fewest - 1, -1):
        if best[2] < _WELL_JOINED:
            tried = cells, *surface.cuts(axis, cells / share)
            best = tried if tried[2] > _GAIN_FOR_FEWER_CELLS * best[2] else best
    return best[:2]


def _likeness_length(plane: np.ndarray) -> int:
    """The shift along its rows at which most of the plane's likeness to itself is gone."""
    power = (np.abs(fft.forward_real(plane[::4], 1)) ** 2).mean(0).astype(np.complex64)
    products = fft.inverse_real(power, plane.shape[1:])
    return int(np.argmax(np.append(products[: len(products) // 2] < 0.2 * products[0], True)))
