"""Computes the banded spectral factors of Lemma 8 by cyclic reduction."""

import numpy as np

from ..errors import FitError
from .symbols import adjoint, block_toeplitz

# Each step doubles the reach, so a polynomial that needs more is not positive.
_MAX_DOUBLINGS = 45


class NoFactorError(FitError):
    """A polynomial is not positive on the whole circle, so it has no banded factor."""


def right_factor(blocks: np.ndarray, name: str) -> np.ndarray:
    """Return the minimum-phase A_0..A_n with M = A* A, where M has the blocks M_0..M_n.

    The banded Toeplitz matrix of M's transpose is tridiagonal in groups of n blocks. Cyclic
    reduction gives the limit of its Cholesky pivots, converging quadratically, and meets a
    pivot that is not positive exactly when M is not positive on the whole circle.
    """
    transposed = blocks.swapaxes(-1, -2)
    count, size = max(len(blocks) - 1, 1), blocks.shape[-1]
    below = block_toeplitz(transposed, count, shift=count)
    limit = pivot = block_toeplitz(transposed, count)
    coupling = below
    try:
        for _ in range(_MAX_DOUBLINGS):
            root = np.linalg.cholesky(pivot)
            down, up = np.linalg.solve(root, adjoint(coupling)), np.linalg.solve(root, coupling)
            limit = limit - adjoint(down) @ down
            pivot = pivot - adjoint(down) @ down - adjoint(up) @ up
            coupling = adjoint(down) @ up
            if np.abs(coupling).max() <= 1e-15 * np.abs(pivot).max():
                diagonal = np.linalg.cholesky(limit)
                column = np.vstack([diagonal, adjoint(np.linalg.solve(diagonal, adjoint(below)))])
                return column[:, :size].reshape(-1, size, size)[: len(blocks)].swapaxes(-1, -2)
    except np.linalg.LinAlgError:
        pass
    raise NoFactorError(
        f"{name} is not positive between the points of the discrete circle, so it has no "
        "banded factor; a longer period may have one"
    )
