"""Keeping lines that cross the whole picture straight: brick courses, joints, planks.

Patches matched only with their neighbours drift. So each row of patches is first given a place in
the source's profile, by a shortest path round the canvas, and all its patches are held to that.
"""

import numpy as np
from scipy import ndimage

_MOST_PLACES = 512
# Lines count as straight from this correlation between the profiles of the picture's two halves.
_LEAST_AGREEMENT = 0.35
_WEIGHT = 2.5


def course_penalties(
    plane: np.ndarray, wraps: bool, spans: list[tuple[int, int]], overlap: int, luck: np.ndarray
) -> np.ndarray:
    """(span, source row): how badly a patch that starts at that row would break the courses."""
    length, size = len(plane), max(end - start for start, end in spans)
    halves = [_profile(half, wraps, size) for half in np.array_split(plane, 2, axis=1)]
    agreement = halves[0] @ halves[1] / length
    if agreement < _LEAST_AGREEMENT:
        return np.zeros((len(spans), length))
    profile = _profile(plane, wraps, size)
    windows = profile[(np.arange(length)[:, None] + np.arange(size)) % length]
    count = length if wraps else length - size + 1
    places = windows[: count : -(-count // _MOST_PLACES)]
    path = _round_trip(places, [end - start - overlap for start, end in spans], overlap, luck)
    return _WEIGHT * (agreement - _LEAST_AGREEMENT) * _mismatch(places[path], windows) / 2


def _profile(plane: np.ndarray, wraps: bool, size: int) -> np.ndarray:
    """Row means without slow shading, standardised. A blurred copy tells how far off a line is."""
    means = plane.mean(1, dtype=float)
    fine, middle, slow = (
        ndimage.gaussian_filter1d(means, sigma, mode="wrap" if wraps else "reflect")
        for sigma in (0.7, size / 24, size / 8)
    )
    profile = fine - slow + (middle - slow)
    return profile / (profile.std() + 1e-6)


def _mismatch(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    squares = np.add.outer((first**2).sum(1), (second**2).sum(1))
    return (squares - 2 * first @ second.T) / first.shape[1]


def _round_trip(places: np.ndarray, cells: list[int], overlap: int, luck: np.ndarray) -> list[int]:
    """The places, one a cell, whose overlaps agree best all the way round."""
    joins = {
        cell: _mismatch(places[:, cell : cell + overlap], places[:, :overlap])
        for cell in set(cells)
    }
    first = int(luck[0] * len(places))
    total = np.where(np.arange(len(places)) == first, 0, np.inf)
    choices = []
    for cell, chance in zip(cells, luck, strict=True):
        # A floor on the cost keeps the path from merely repeating the source.
        options = total[:, None] + np.maximum(joins[cell], 0.05)
        choices.append(options.argmin(0))
        total = options.min(0) + 0.1 * np.sin(np.arange(len(places)) * 0.05 + 99 * chance) ** 2
    path = [first]
    for choice in reversed(choices):
        path.append(int(choice[path[-1]]))
    return path[:0:-1]
