"""Fill a hole with the largest patches of the rest of the picture that fit."""

import itertools

import numpy as np
from scipy import ndimage

from ..model.filters import Wraps
from .matching import Matcher, clean_corners
from .noise import PATCH_STREAM, uniform
from .seams import PlaneRules, join
from .surroundings import border_of

# Pixels. A narrower overlap leaves no room for a seam.
_MIN_OVERLAP = 6
# A patch overlaps its surroundings by this share of its side.
_OVERLAP_SHARE = 0.25
# Pixels a side. Smaller patches keep no structure.
_MIN_CELL = 6
# A size of patch will do if the source has this share of its positions free for it.
_MIN_CHOICE = 0.04
# Blurs that smooth the correction within a hole.
_SMOOTHING_SWEEPS = 30
# Where the border has less than this share of its greatest weight, its correction fades.
_FADING = 0.3
# The next patch is chosen among this many, which bounds the time for a large hole.
_LOOK_AHEAD = 100


def patch_hole(
    planes: np.ndarray,
    hole: np.ndarray,
    sources: np.ndarray,
    wraps: Wraps,
    rules: PlaneRules,
    seed: int,
) -> np.ndarray | None:
    """Return new planes with patches from wholly within `sources`, or None if no patch
    fits there.
    """
    windows = _windows(hole, sources, wraps)
    if windows is None:
        return None
    areas, overlap = windows
    canvas, known = planes.copy(), ~hole
    matcher = Matcher(rules.weighted(planes), wraps, hole.shape, sources)
    for tiebreak in uniform(seed, PATCH_STREAM, len(areas)):
        # The patch with most to go by comes first, so that the fill grows inward.
        area = areas.pop(int(np.argmax([known[area].mean() for area in areas[:_LOOK_AHEAD]])))
        old, seen = canvas[:, area[0], area[1]], known[area]
        if seen.all():
            continue
        position = int(area[0].flat[0]), int(area[1].flat[0])
        corner = matcher.best(rules.weighted(old), seen, position, None, tiebreak)
        origin = np.ix_(*((corner[a] + np.arange(seen.shape[a])) % hole.shape[a] for a in (0, 1)))
        joined = join(old, planes[:, *origin], seen, (overlap, overlap), rules)
        canvas[:, area[0], area[1]] = _within(hole[area], joined, old, rules)
        known[area] = True
    return canvas


def _within(hole: np.ndarray, joined: np.ndarray, old: np.ndarray, rules: PlaneRules) -> np.ndarray:
    """Return the patch with its mismatch at the hole's edge spread inward, so nothing
    else changes.
    """
    misses = np.where(hole, 0, old - joined)

    border = border_of(hole, 1)
    for miss, is_cut in zip(misses, rules.is_cut, strict=True):
        if border.any() and not is_cut:
            miss[hole] = _spread(miss, border)[hole]
            for _ in range(_SMOOTHING_SWEEPS):
                np.copyto(miss, ndimage.uniform_filter(miss, 3), where=hole)
    return joined + misses


def _spread(values: np.ndarray, border: np.ndarray) -> np.ndarray:
    """Return a field that follows `values` on the border.

    Only their means over long runs reach far.
    """
    field, radius = np.zeros_like(values), max(border.shape) // 4
    while radius > 2:
        sums, weights = (
            ndimage.uniform_filter(ndimage.uniform_filter(part, radius), radius)
            for part in ((values - field) * border, border.astype(np.float32))
        )
        field += sums / (weights + _FADING * weights.max())
        radius //= 2
    return field


def _windows(
    hole: np.ndarray, sources: np.ndarray, wraps: Wraps
) -> tuple[list[tuple[np.ndarray, ...]], int] | None:
    """Return the patches' areas, and their overlap.

    One patch for a whole hole keeps courses in line.
    """
    boxes = ndimage.find_objects(ndimage.label(hole)[0])
    cell = max(_MIN_CELL, *(span.stop - span.start for box in boxes for span in box))
    while cell >= _MIN_CELL:
        overlap = max(round(_OVERLAP_SHARE * cell), _MIN_OVERLAP)
        spans = [
            pair
            for box in boxes
            for pair in itertools.product(*(_spans(span, cell, overlap) for span in box))
        ]
        size = np.max([[len(span) for span in pair] for pair in spans], axis=0)
        if clean_corners(sources, size, wraps).mean() >= _MIN_CHOICE:
            areas = [np.ix_(*map(_on_axis, pair, hole.shape, wraps)) for pair in spans]
            return [area for area in areas if hole[area].any()], overlap
        cell = cell * 2 // 3
    return None


def _spans(span: slice, cell: int, overlap: int) -> list[np.ndarray]:
    count = -(-(span.stop - span.start) // cell)
    edges = np.linspace(span.start, span.stop, count + 1).astype(int)
    return [np.arange(start - overlap, end + overlap) for start, end in itertools.pairwise(edges)]


def _on_axis(span: np.ndarray, side: int, wraps: bool) -> np.ndarray:
    return span % side if wraps else span[(span >= 0) & (span < side)]
