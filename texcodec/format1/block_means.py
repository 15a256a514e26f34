"""Undoes the second transform of the blocks' means, which are alike in neighbouring blocks."""

import numpy as np

from ..model.columns import cosine_basis
from ..model.integer_math import OCTAVE, small_log2

# The most blocks that one transform spans, each way.
_RUN = 32


def transform_means(coefficients: np.ndarray, blocks_across: int) -> None:
    """Invert an orthonormal DCT-II, in place, over runs of up to 32 blocks each way."""
    grid = coefficients[0, 0].reshape(-1, blocks_across)
    for lines in grid, grid.T:
        for start in range(0, len(lines), _RUN):
            run = lines[start : start + _RUN]
            basis = cosine_basis(len(run))
            run[:] = basis.T @ run


def mean_features(blocks: int, blocks_across: int) -> np.ndarray:
    """Return two features for each transformed mean: 256 log2 of its squared frequency, and 1."""

    def frequencies(count: int) -> np.ndarray:
        index = np.arange(count)
        return index % _RUN * _RUN // np.minimum(_RUN, count - index // _RUN * _RUN)

    squared = np.add.outer(
        frequencies(blocks // blocks_across) ** 2, frequencies(blocks_across) ** 2
    )
    return np.stack([small_log2(1 + squared.ravel()), np.full(blocks, OCTAVE)])
