"""Build seamless canvases from patches of a picture."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..model.filters import Wraps
from .courses import course_penalties
from .matching import Matcher, Penalties
from .noise import COURSE_STREAM, PATCH_STREAM, uniform
from .request import Request
from .seams import PlaneRules, join

# A patch's side is this share of the source's, which keeps whole objects and still varies.
_CELL_SHARE = 0.3
# Pixels a side, which bounds the time to find a seam.
_MAX_CELL = 320

Span = tuple[int, int]


class _Source(NamedTuple):
    planes: np.ndarray
    wraps: Wraps
    rules: PlaneRules


def patched(source: np.ndarray, wraps: Wraps, request: Request, rules: PlaneRules) -> np.ndarray:
    if request.tile:
        return _make_tile(_Source(source, wraps, rules), request.seed)
    return _quilt(_Source(source, wraps, rules), request.shape, request.seed)


def _quilt(origin: _Source, shape: tuple[int, int], seed: int) -> np.ndarray:
    """Return a new torus of this shape, filled patch by patch from the source."""
    source, wraps, _ = origin
    (rows, down), (columns, across) = (_spans(side, cell_side(source)) for side in shape)
    canvas = np.zeros((len(source), *shape), np.float32)
    tiebreak = np.split(uniform(seed, COURSE_STREAM, len(rows) + len(columns)), [len(rows)])
    by_row = course_penalties(source[0], wraps[0], rows, down, tiebreak[0])
    by_column = course_penalties(source[0].T, wraps[1], columns, across, tiebreak[1])
    windows = zip(
        itertools.product(rows, columns), itertools.product(by_row, by_column), strict=True
    )
    _fill(canvas, np.zeros(shape, bool), windows, (down, across), origin, seed)
    return canvas


def _make_tile(origin: _Source, seed: int) -> np.ndarray:
    """Return the same picture with patches laid over the borders that do not yet continue."""
    source, wraps, _ = origin
    canvas, known = source.copy(), np.ones(source.shape[1:], bool)
    cell = cell_side(source) * 2 // 3
    (rows, down), (columns, across) = (_spans(side, cell) for side in source.shape[1:])
    windows: list[tuple[Span, Span]] = []
    if not wraps[0]:
        half = max(1, down // 4)
        known[:half] = known[-half:] = False
        windows += [((-half - down, half + down), span) for span in columns]
    if not wraps[1]:
        half = max(1, across // 4)
        known[:, :half] = known[:, -half:] = False
        windows += [(span, (-half - across, half + across)) for span in rows]

    _fill(canvas, known, [(window, None) for window in windows], (down, across), origin, seed)
    return canvas


def cell_side(source: np.ndarray) -> int:
    return min(round(_CELL_SHARE * min(source.shape[1:])), _MAX_CELL)


def _spans(side: int, cell: int) -> tuple[list[Span], int]:
    """Return patches that go once round an axis, and by how much each overlaps the next."""
    count = max(2, -(-side // cell))
    overlap = max(1, side // count * 2 // 5)
    edges = [side * index // count for index in range(count + 1)]
    return [(start, end + overlap) for start, end in itertools.pairwise(edges)], overlap


def _fill(
    canvas: np.ndarray,
    known: np.ndarray,
    windows: Iterable[tuple[tuple[Span, Span], Penalties | None]],
    overlap: tuple[int, int],
    origin: _Source,
    seed: int,
) -> None:
    source, wraps, rules = origin
    matcher, windows = Matcher(rules.weighted(source), wraps, known.shape), list(windows)
    for (window, penalties), tiebreak in zip(
        windows, uniform(seed, PATCH_STREAM, len(windows)), strict=True
    ):
        area = np.ix_(
            *(np.arange(*span) % side for span, side in zip(window, known.shape, strict=True))
        )
        old, seen = canvas[:, *area], known[area]
        corner = matcher.best(
            rules.weighted(old), seen, (window[0][0], window[1][0]), penalties, tiebreak
        )
        taken = np.ix_(
            *((corner[a] + np.arange(seen.shape[a])) % source.shape[a + 1] for a in (0, 1))
        )
        canvas[:, *area] = join(old, source[:, *taken], seen, overlap, rules)
        known[area] = True
