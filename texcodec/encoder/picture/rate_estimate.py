"""Estimate each tile's bytes and error at a step cheaply, from a sample of small blocks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model.columns import cosine_basis
from ...model.layers import COARSEST_STEP, STEP_OCTAVE, step_size
from ..search import solve
from .draft import Area

# A step of 1/8 leaves errors far below one 8-bit code value.
USEFUL_STEPS = range(-3 * STEP_OCTAVE, COARSEST_STEP)
# Pixels a side, of the sampled blocks.
_BLOCK = 16
# Blocks that are sampled in the whole picture.
_BLOCKS_IN_ALL = 1024
# Each tile gives at least this many, so that its own estimate means something.
_MIN_BLOCKS_PER_TILE = 16
# Coefficients are counted in bins of a sixth of an octave, from 2^-10 to 2^14.
_SQUARES = np.exp2(np.arange(-60, 85) / 3)
# A coefficient is mostly sent from this many steps up.
_DEAD_ZONE = 1.5
# It then takes these bits besides those of its size.
_BITS_TO_BE_SENT = 2.6
# It leaves this error, in squared steps.
_ERROR_OF_SENT = 0.5


def block_transform(blocks: np.ndarray, inverse: bool = False) -> np.ndarray:
    """Return the DCT over the last two axes."""
    down, across = (cosine_basis(side).astype(np.float32) for side in blocks.shape[-2:])
    return down.T @ blocks @ across if inverse else down @ blocks @ across.T


@dataclass(frozen=True)
class RateEstimator:
    """Hold for each tile how many of its coefficients there are of each size."""

    counts: np.ndarray

    @classmethod
    def of(cls, planes: np.ndarray, areas: Sequence[Area]) -> "RateEstimator":
        each = max(_BLOCKS_IN_ALL // len(areas), _MIN_BLOCKS_PER_TILE)
        return cls(np.array([_histogram(planes[:, *area], each) for area in areas]))

    def sizes(self, step: float) -> np.ndarray:
        """Return about the bytes of each tile's stream."""
        z = (_SQUARES / (_DEAD_ZONE * step_size(step)) ** 2) ** 2
        return self.counts @ (np.log2(1 + z) / 4 + _BITS_TO_BE_SENT * z / (1 + z)) / 8

    def errors(self, step: float) -> np.ndarray:
        """Return about the sum of squared errors in each tile."""
        return self.counts @ (_SQUARES / (1 + _SQUARES / (_ERROR_OF_SENT * step_size(step) ** 2)))

    def step_for_size(self, size: float) -> int:
        return solve(lambda step: self.sizes(step).sum(), USEFUL_STEPS, size, rising=False)

    def step_for_error(self, error: float) -> int:
        return solve(lambda step: self.errors(step).sum(), USEFUL_STEPS, error, rising=True)


def _histogram(tile: np.ndarray, most: int) -> np.ndarray:
    count, height, width = tile.shape
    down, across = min(_BLOCK, height), min(_BLOCK, width)
    rows, columns = height // down, width // across
    grid = tile[:, : rows * down, : columns * across].reshape(count, rows, down, columns, across)
    row, column = np.divmod(np.random.default_rng(0).permutation(rows * columns)[:most], columns)
    coefficients = block_transform(grid[:, row, :, column])
    # A block's mean is predicted, and costs about as much as the coefficient next to it.
    coefficients[..., 0, 0] = coefficients[..., min(1, down - 1), min(1, across - 1)]
    return binned(coefficients**2) * (tile.size / coefficients.size)


def binned(squares: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Return the counts of an estimator, for these squared coefficients."""
    bins = np.rint(3 * np.log2(np.maximum(squares, _SQUARES[0]) / _SQUARES[0]))
    places = np.minimum(bins, len(_SQUARES) - 1).astype(int).ravel()
    return np.bincount(places, None if weights is None else weights.ravel(), len(_SQUARES))
