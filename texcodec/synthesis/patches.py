"""Seamless canvases built from patches of a picture."""

import itertools
from collections.abc import Iterable

import numpy as np

from .courses import course_penalties
from .matching import Matcher, Penalties
from .noise import COURSE_STREAM, PATCH_STREAM, uniform
from .request import Request
from .seams import join

_CELL_SHARE = 0.3
_LARGEST_CELL = 320

Span = tuple[int, int]


def patched(source: np.ndarray, wraps: tuple[bool, bool], request: Request) -> np.ndarray:
    if request.tile:
        return make_tile(source, wraps, request.seed)
    return quilt(source, wraps, request.shape, request.seed)


def quilt(
    source: np.ndarray, wraps: tuple[bool, bool], shape: tuple[int, int], seed: int
) -> np.ndarray:
    """A new torus of this shape, filled patch by patch from the planes of `source`."""
    (rows, down), (columns, across) = (_spans(side, _cell(source)) for side in shape)
    canvas = np.zeros((len(source), *shape), np.float32)
    luck = np.split(uniform(seed, COURSE_STREAM, len(rows) + len(columns)), [len(rows)])
    by_row = course_penalties(source[0], wraps[0], rows, down, luck[0])
    by_column = course_penalties(source[0].T, wraps[1], columns, across, luck[1])
    windows = zip(
        itertools.product(rows, columns), itertools.product(by_row, by_column), strict=True
    )
    _fill(canvas, np.zeros(shape, bool), windows, (down, across), source, wraps, seed)
    return canvas


def make_tile(source: np.ndarray, wraps: tuple[bool, bool], seed: int) -> np.ndarray:
    """The same picture with patches laid over the borders that do not yet continue."""
    canvas, known = source.copy(), np.ones(source.shape[1:], bool)
    cell = _cell(source) * 2 // 3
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
    free = np.zeros(source.shape[1]), np.zeros(source.shape[2])
    _fill(
        canvas, known, [(window, free) for window in windows], (down, across), source, wraps, seed
    )
    return canvas


def _cell(source: np.ndarray) -> int:
    return min(round(_CELL_SHARE * min(source.shape[1:])), _LARGEST_CELL)


def _spans(side: int, cell: int) -> tuple[list[Span], int]:
    """Patches that go once round an axis, and by how much each overlaps the next."""
    count = max(2, -(-side // cell))
    overlap = max(1, side // count * 2 // 5)
    edges = [side * index // count for index in range(count + 1)]
    return [(start, end + overlap) for start, end in itertools.pairwise(edges)], overlap


def _fill(
    canvas: np.ndarray,
    known: np.ndarray,
    windows: Iterable[tuple[tuple[Span, Span], Penalties]],
    overlap: tuple[int, int],
    source: np.ndarray,
    wraps: tuple[bool, bool],
    seed: int,
) -> None:
    matcher, windows = Matcher(source, wraps, known.shape), list(windows)
    for (window, penalties), luck in zip(
        windows, uniform(seed, PATCH_STREAM, len(windows)), strict=True
    ):
        area = np.ix_(
            *(np.arange(*span) % side for span, side in zip(window, known.shape, strict=True))
        )
        old, seen = canvas[:, *area], known[area]
        corner = matcher.best(old, seen, (window[0][0], window[1][0]), penalties, luck)
        origin = np.ix_(
            *((corner[a] + np.arange(seen.shape[a])) % source.shape[a + 1] for a in (0, 1))
        )
        canvas[:, *area] = join(old, source[:, *origin], seen, overlap)
        known[area] = True
