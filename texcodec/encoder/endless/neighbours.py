"""Measure how new a picture's small squares are, by their nearest neighbours in the source."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

# Pixels a side, of the squares that are compared.
SIDE = 8
# Squares are compared in this many of their principal components.
_COMPONENTS = 32
# The source offers at most about this many squares.
_MAX_KNOWN = 40_000
# The components are found from this many of them.
_SAMPLES = 3000
# Queries are compared this many at a time, which bounds memory.
_BATCH = 128


def _around(planes: np.ndarray, centres: np.ndarray, side: int) -> np.ndarray:
    steps = np.arange(side) - side // 2
    rows, columns = ((centres[:, a, None] + steps) % planes.shape[a + 1] for a in (0, 1))
    return planes[:, rows[:, :, None], columns[:, None, :]].reshape(len(planes), len(centres), -1)


def squares_at(planes: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Return the squares of (plane, y, x) round these (y, x), as rows with no mean in any plane."""
    squares = _around(planes, centres, SIDE)
    return (squares - squares.mean(2, keepdims=True)).swapaxes(0, 1).reshape(len(centres), -1)


class Neighbours:
    """Find the nearest squares in a stack of planes that repeats."""

    def __init__(self, planes: np.ndarray) -> None:
        shape = planes.shape[1:]
        chosen = np.random.default_rng(0).permutation(planes[0].size)[:_MAX_KNOWN]
        sample = squares_at(planes, np.transpose(np.unravel_index(chosen[:_SAMPLES], shape)))
        components = np.linalg.eigh(sample.T @ sample)[1][:, -_COMPONENTS:]
        by_plane = components.reshape(len(planes), SIDE**2, -1)
        # With no mean in any plane, the components ignore the squares' own means.
        self._basis = (by_plane - by_plane.mean(1, keepdims=True)).reshape(components.shape)
        around = np.pad(planes, ((0, 0), *[(SIDE // 2, SIDE // 2 - 1)] * 2), "wrap")
        windows = sliding_window_view(around, (SIDE, SIDE), (1, 2)).transpose(1, 2, 0, 3, 4)
        self._known = (
            windows[np.unravel_index(chosen, shape)].reshape(len(chosen), -1) @ self._basis
        )
        # A place without a known square stands for the first one, which costs next to nothing.
        self._numbers = np.zeros(shape, int)
        self._numbers.flat[chosen] = np.arange(len(chosen))
        self._half_norms = (self._known**2).sum(1) / 2

    def distances(self, squares: np.ndarray, origins: list[np.ndarray]) -> np.ndarray:
        """Return each square's distance to the nearest one that lies away from its `origins`.

        Each of those is a (y, x) in the source for every square.
        """
        points, found = squares @ self._basis, []
        for first in range(0, len(points), _BATCH):
            batch = slice(first, first + _BATCH)
            costs = self._half_norms - points[batch] @ self._known.T
            for origin in origins:
                costs[np.arange(len(costs))[:, None], self._numbers_near(origin[batch])] = np.inf
            found.append(2 * costs.min(1) + (points[batch] ** 2).sum(1))
        return np.sqrt(np.maximum(np.concatenate(found), 0))

    def _numbers_near(self, places: np.ndarray) -> np.ndarray:
        """Return the numbers of the known squares that overlap those at `places` by over half."""
        return _around(self._numbers[None], places, SIDE - 1).reshape(len(places), -1)
