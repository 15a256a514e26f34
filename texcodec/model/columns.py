"""Hold the paper's column model as a file does: dense blocks Q_k and scalars p_k.

A column of `strip` rows of every plane is written in the cosine basis, an orthogonal change that
leaves the paper's solution as it is. The `coupled` components share dense blocks and P. Each of
the others is an autoregression of its own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .integer_math import COSINE_BITS, OCTAVE, TURN, cosine_sum, log2

# Rows of the picture in one column of the model.
MAX_STRIP = 128
# The stored p_k that stands for 1.
P_ONE = 1 << 12
# The bound on a stored entry of Q_k, so that sums of them fit 64 bits.
MAX_INTEGER = 1 << 29
# In stored units, the diagonal of Q is held above this.
Q_FLOOR = 1 / 4
# P is held above this, likewise.
P_FLOOR = 1


def cosine_basis(size: int) -> np.ndarray:
    """Return the orthonormal DCT-II, one basis vector a row."""
    frequency = np.arange(size)[:, None]
    cosines = np.cos(np.pi * frequency * (np.arange(size) + 0.5) / size)
    return np.sqrt(np.where(frequency == 0, 1, 2) / size) * cosines


def even_values(coefficients: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
    """Return c_0 + 2 sum_k c_k cos(2 pi k f), with k, and then f, along the last axis."""
    lags = np.arange(coefficients.shape[-1])
    return np.where(lags, 2, 1) * coefficients @ np.cos(2 * np.pi * np.outer(lags, frequencies))


@dataclass(frozen=True)
class ColumnModel:
    """Hold Q_k, whose entry (i, j) is an integer times 2^((exponents[i] + exponents[j]) / 4).

    The integers are `diagonal[i, k]` and, between coupled components, `between[k]`.
    """

    planes: int
    strip: int
    period: int
    exponents: np.ndarray
    diagonal: np.ndarray
    coupled: np.ndarray
    between: np.ndarray
    p: np.ndarray

    @property
    def order(self) -> int:
        return self.diagonal.shape[1] - 1

    @property
    def rank(self) -> int:
        return int(self.coupled.sum())

    @property
    def is_arma(self) -> bool:
        return bool(self.p[1:].any())

    @property
    def parameter_count(self) -> int:
        pairs = self.rank * (self.rank - 1) // 2
        return self.diagonal.size + pairs * (2 * self.order + 1) + self.order * self.is_arma

    def integers_fit(self) -> bool:
        return max(np.abs(self.diagonal).max(), np.abs(self.between).max()) <= MAX_INTEGER

    @cached_property
    def blocks(self) -> np.ndarray:
        """Return the coupled components' Q_0..Q_n, in stored units."""
        return self.between + self.diagonal[self.coupled].T[:, :, None] * np.eye(self.rank)

    def log_variance(self, plane: int, down: np.ndarray, across: np.ndarray) -> np.ndarray:
        """Return 256 log2 of P / Q_jj in integers, on a grid of frequencies in 2048ths
        of a cycle.
        """
        component = plane * self.strip + down * 2 * self.strip // TURN
        phases = np.outer(across, np.arange(self.order + 1))
        q = np.maximum(cosine_sum(self.diagonal[component, None], phases), 1 << COSINE_BITS - 2)
        p = np.maximum(cosine_sum(self.p, phases), P_FLOOR << COSINE_BITS) // P_ONE
        numerator = np.where(self.coupled[component, None], log2(p), COSINE_BITS * OCTAVE)
        return numerator - log2(q) - OCTAVE // 2 * self.exponents[component, None]
