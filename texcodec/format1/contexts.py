"""Works out each coefficient's context from the model's variance and the coefficients before it."""

import numpy as np

from ..model.integer_math import OCTAVE, exp2, small_log2
from .tables import CONTEXTS

# Fractional bits of the fixed-point magnitudes.
FRACTION_BITS = 10
# In feature order: near, wide, row, column, block, adjacent blocks, all blocks, earlier planes.
_FLOORS = (80, 20, 80, 80, 10, 100, 5, 100)
# Magnitudes above this many steps all give the same context.
_LARGEST = 1023


def expected_magnitudes(log_deviation: np.ndarray) -> np.ndarray:
    """Return 1024 times the mean quantised magnitude, for 256 log2 (deviation / step)."""
    s = exp2(np.clip(log_deviation + FRACTION_BITS * OCTAVE, 0, 20 * OCTAVE - 1))
    return np.maximum(s**3 // (s**2 + (1 << 2 * FRACTION_BITS)), 2).astype(np.int32)


def to_context(log_mean: np.ndarray) -> np.ndarray:
    """Return the context for a mean magnitude of 2^(log_mean / 256): three an octave,
    from 2^-10.
    """
    return np.clip((3 * log_mean >> 8) + 30, 0, CONTEXTS - 1).astype(np.uint8)


def diagonal(array: np.ndarray, index: int) -> np.ndarray:
    """Return a view of the frequencies (u, index - u) of a C-ordered (u, v, ...) array,
    u rising.
    """
    rows, columns = array.shape[:2]
    first, last = max(0, index - columns + 1), min(rows - 1, index)
    flat = array.reshape(rows * columns, *array.shape[2:])
    return flat[index + first * (columns - 1) : index + last * (columns - 1) + 1 : columns - 1]


def limited(multiples: np.ndarray) -> np.ndarray:
    """Return the magnitudes that contexts are made from."""
    return np.minimum(np.abs(multiples), _LARGEST)


def remember(
    earlier: np.ndarray | None, magnitudes: np.ndarray, expected: np.ndarray
) -> np.ndarray:
    """Fold a finished plane into `earlier`, the magnitudes that later planes take as context."""
    rows, columns, blocks = magnitudes.shape
    result = np.zeros((rows, columns, blocks + 1), np.int32) if earlier is None else earlier
    row = _with_expectation(magnitudes[0], expected[0])
    row[0], above = 0, np.zeros_like(row)
    for u, target in enumerate(result, 1):
        below = _with_expectation(magnitudes[u], expected[u]) if u < rows else np.zeros_like(row)
        blurred = 2 * row + above + below
        blurred[1:] += row[:-1]
        blurred[:-1] += row[1:]
        target >>= 1
        target += blurred >> 3
        above, row = row, below
    return result


def _with_expectation(magnitudes: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """Return fixed-point magnitudes, and after the last block one that holds what the model
    expects.
    """
    both = np.empty((len(magnitudes), magnitudes.shape[1] + 1), np.int32)
    np.left_shift(magnitudes, FRACTION_BITS, out=both[:, :-1], dtype=np.int32)
    both[:, -1] = expected
    return both


class Neighbourhood:
    """Running means for one plane. Call `advance`, then `update`, for passes 1, 2, ..."""

    def __init__(
        self, expected: np.ndarray, blocks: int, blocks_across: int, earlier: np.ndarray | None
    ) -> None:
        rows, columns = expected.shape
        self._expected, self._earlier = expected, earlier
        self._shifts = [shift % blocks for shift in (1, -1, blocks_across, -blocks_across)]
        # Row u of the first two sits at index u + 2.
        self._near, self._wide = np.zeros((2, rows + 3, blocks + 1), np.int32)
        self._row = np.zeros((rows, blocks + 1), np.int32)
        self._column = np.zeros((columns, blocks + 1), np.int32)
        self._block = np.zeros((1, blocks + 1), np.int32)
        self._pass = 0

    def advance(self) -> None:
        self._pass += 1
        rows, columns = self._expected.shape
        first, end = max(0, self._pass - columns + 1), min(rows, self._pass + 1)
        near, wide = self._near, self._wide
        near[first + 2 : end + 2] = (near[first + 1 : end + 1] + near[first + 2 : end + 2]) >> 1
        pairs = wide[first : end + 2] + wide[first + 1 : end + 3]
        wide[first + 2 : end + 2] = (pairs[:-2] + pairs[2:]) >> 2
        self._means = (
            near[first + 2 : end + 2],
            wide[first + 2 : end + 2],
            self._row[first:end],
            self._column[self._pass - end + 1 : self._pass - first + 1][::-1],
        )

    def features(self) -> list[np.ndarray]:
        """Return 256 log2 of each ratio, each broadcastable to (frequency, block)."""
        near = self._means[0]
        blocks = near.shape[1] - 1
        twice = np.concatenate([near[:, :-1], near[:, :-1]], axis=1)
        adjacent = np.zeros_like(near)
        for shift in self._shifts:
            adjacent[:, :-1] += twice[:, shift : shift + blocks]
        adjacent[:, -1] = 4 * near[:, -1]
        overall = np.stack([near[:, :-1].sum(1) // blocks, near[:, -1]], axis=1)
        earlier = np.zeros((1, 2), int) if self._earlier is None else self._at_pass(self._earlier)
        means = (*self._means, self._block, adjacent, overall, earlier)
        logs = [small_log2(mean + floor) for mean, floor in zip(means, _FLOORS, strict=True)]
        expected = small_log2(self._at_pass(self._expected)[:, None]) - FRACTION_BITS * OCTAVE
        return [log[:, :-1] - log[:, -1:] for log in logs] + [
            expected,
            np.full((1, 1), OCTAVE, np.int32),
        ]

    def contexts(self, weights: np.ndarray) -> np.ndarray:
        parts = [w * feature for w, feature in zip(weights.tolist(), self.features(), strict=True)]
        total, *others = parts
        for part in [
            sum(p for p in others if p.shape[1] == 1),
            *(p for p in others if p.shape[1] > 1),
        ]:
            total += part
        return to_context(total >> 5)

    def update(self, magnitudes: np.ndarray) -> None:
        latest = _with_expectation(magnitudes, self._at_pass(self._expected))
        for mean, memory in zip(self._means, (1, 3, 2, 2), strict=True):
            mean += (latest - mean) >> memory
        self._block += (latest.sum(0, dtype=np.int32) // len(latest) - self._block) >> 3

    def _at_pass(self, array: np.ndarray) -> np.ndarray:
        return diagonal(array, self._pass)
