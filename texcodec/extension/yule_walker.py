"""Computes the maximum-entropy extension on the whole circle in closed form, and its derivative.

With T_n the block-Toeplitz matrix (9.7) of C_0..C_n, Q_k is the sum along block diagonal k of
the inverse of T_n, less the same sum for T_(n-1).
"""

import numpy as np

from .symbols import block_toeplitz


class YuleWalker:
    def __init__(self, covariances: np.ndarray) -> None:
        self._shape = covariances.shape
        count = len(covariances)
        self._inverses = [np.linalg.inv(block_toeplitz(covariances, n)) for n in (count, count - 1)]

    def q(self) -> np.ndarray:
        """Return Q_0..Q_n, the limit of the circulant solution as the period grows (Remark 3)."""
        return self._difference(self._inverses)

    def inverse_hessian(self, change: np.ndarray) -> np.ndarray:
        """Return minus the change of Q_0..Q_n for a small change of C_0..C_n."""
        size = self._shape[-1]
        return self._difference(
            [w @ block_toeplitz(change, len(w) // size) @ w for w in self._inverses]
        )

    def _difference(self, matrices: list[np.ndarray]) -> np.ndarray:
        size = self._shape[-1]
        blocks = np.zeros(self._shape, matrices[0].dtype)
        for sign, matrix in zip((1, -1), matrices, strict=True):
            count = len(matrix) // size
            for lag in range(count):
                blocks[lag] += sign * matrix.reshape(count, size, count, size).trace(-lag, 0, 2)
        return blocks
