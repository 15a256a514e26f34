"""Hold the stationary model as a file does: Q_k and p_k on a few two-dimensional lags."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..extension.symbols import Pattern
from ..limits import MAX_ORDER
from .integer_math import COSINE_BITS, OCTAVE, cosine_sum, log2

# Lag zero, then one of each pair of lags, ring by ring and nearest first.
LAGS = np.array(
    sorted(
        (
            (down, across)
            for down in range(MAX_ORDER + 1)
            for across in range(-MAX_ORDER, MAX_ORDER + 1)
            if (down, across) >= (0, 0)
        ),
        key=lambda lag: (max(lag[0], abs(lag[1])), lag[0] ** 2 + lag[1] ** 2, lag),
    )
)
# Only these first planes may depend on each other.
COUPLED_PLANES = 8
# Within one entry of Q, coefficients times 2^(exponent - lowest exponent) stay below this.
COEFFICIENT_LIMIT = 1 << 29


def lag_count(order: int) -> int:
    """Return how many of `LAGS` reach at most `order` pixels each way."""
    return 2 * order * (order + 1) + 1


class LagCounts(NamedTuple):
    """Say how many of `LAGS` are used by the first plane, the others, pairs of planes, and P."""

    lead: int
    rest: int
    cross: int
    numerator: int

    def patterns(self, planes: int) -> tuple[Pattern, Pattern]:
        counts = np.zeros((planes, planes), int)
        counts[:COUPLED_PLANES, :COUPLED_PLANES] = self.cross
        np.fill_diagonal(counts, self.rest)
        counts[0, 0] = self.lead
        free = np.arange(counts.max())[:, None, None] < counts
        return Pattern(LAGS[: len(free)], free), Pattern.dense(LAGS[: self.numerator], 1)


@dataclass(frozen=True)
class StationaryModel:
    """Hold the model, whose term t of Q, and then of P, is `mantissas[t] * 2^exponents[t]`.

    `floors` holds base-2 logarithms of the least value allowed to each pivot of Q, then to P.
    They make any stored numbers a valid spectrum at every frequency.
    """

    planes: int
    lag_counts: LagCounts
    mantissas: np.ndarray
    exponents: np.ndarray
    floors: np.ndarray

    @cached_property
    def patterns(self) -> tuple[Pattern, Pattern]:
        return self.lag_counts.patterns(self.planes)

    @cached_property
    def entries(self) -> np.ndarray:
        return term_entries(*self.patterns)

    @cached_property
    def blocks(self) -> tuple[np.ndarray, np.ndarray]:
        """Return Q_k and p_k."""
        q_pattern, p_pattern = self.patterns
        q, p = np.split(np.ldexp(self.mantissas, self.exponents), [len(q_pattern)])
        return q_pattern.blocks(q), p_pattern.blocks(p)

    @property
    def order(self) -> int:
        return int(np.abs(np.vstack([pattern.lags for pattern in self.patterns])).max())

    @property
    def parameter_count(self) -> int:
        return len(self.mantissas) - 1

    @property
    def is_arma(self) -> bool:
        return self.lag_counts.numerator > 1

    def integers_fit(self) -> bool:
        """Return whether `log_variance` stays within 64 bits."""

        for entry in set(self.entries.tolist()):
            mantissas, exponents = (
                v[self.entries == entry] for v in (self.mantissas, self.exponents)
            )
            if (
                not np.ldexp(np.abs(mantissas), exponents - exponents.min()).max()
                < COEFFICIENT_LIMIT
            ):
                return False
        return True

    def log_variance(self, plane: int, down: np.ndarray, across: np.ndarray) -> np.ndarray:
        """Return 256 log2 of P / Q_jj in integers, on a grid of frequencies in 2048ths of a cycle.

        A cosine transform cannot tell a diagonal from its mirror image, so this blends the two.
        """
        first, second = (
            self._log_symbol(self.planes**2, self.planes, down, sign * across)
            - self._log_symbol(plane * (self.planes + 1), plane, down, sign * across)
            for sign in (1, -1)
        )
        return (3 * np.maximum(first, second) + np.minimum(first, second)) >> 2

    def _log_symbol(
        self, entry: int, floor: int, down: np.ndarray, across: np.ndarray
    ) -> np.ndarray:
        in_entry = self.entries == entry
        lowest = int(self.exponents[in_entry].min())
        coefficients = self.mantissas[in_entry] << (self.exponents[in_entry] - lowest)
        lags = LAGS[: len(coefficients)]
        phases = down[:, None, None] * lags[:, 0] + across[:, None] * lags[:, 1]
        value = log2(np.maximum(cosine_sum(coefficients, phases), 1))
        return np.maximum(value + OCTAVE * (lowest - COSINE_BITS), OCTAVE * self.floors[floor])

    def factors(self, down: np.ndarray, across: np.ndarray) -> tuple[dict, list[np.ndarray]]:
        """Return the spectrum on a grid of frequencies (cycles a pixel), as a recipe for sampling
        it.

        Plane j is `sqrt(variances[j])` times white noise, minus `weights[j, i]` times each
        earlier plane i. This is Q = L* D L with L unit lower triangular, and variances P / D.
        """
        (q_blocks, p_blocks), waves = self.blocks, _Waves(self.order, down, across)
        q = {
            (i, j): waves.entry(q_blocks, i, j)
            for i in range(self.planes)
            for j in range(i + 1)
            if i == j or (self.lag_counts.cross and i < COUPLED_PLANES)
        }
        p = np.maximum(waves.entry(p_blocks, 0, 0), 2.0 ** self.floors[-1])
        weights = {}
        variances: list[np.ndarray] = []
        for k in reversed(range(self.planes)):
            inverse = 1 / np.maximum(np.abs(q[k, k]), 2.0 ** self.floors[k])
            variances.insert(0, p * inverse)
            for i in (i for i in range(k) if (k, i) in q):
                weights[k, i] = q[k, i] * inverse
                conjugate = q[k, i].conj()
                q[i, i] -= (conjugate * weights[k, i]).real
                for j in range(i):
                    q[i, j] -= conjugate * weights[k, j]
        return weights, variances


def term_entries(q_pattern: Pattern, p_pattern: Pattern) -> np.ndarray:
    """Return each term's entry of Q as row * planes + column, where planes^2 stands for P."""
    size = q_pattern.size
    return np.r_[q_pattern.row * size + q_pattern.column, np.full(len(p_pattern), size**2)]


class _Waves:
    """Evaluate entries of symbols on a grid of frequencies, as two matrix products."""

    def __init__(self, order: int, down: np.ndarray, across: np.ndarray) -> None:
        steps = -2j * np.pi * np.arange(-order, order + 1)
        self._order = order
        self._down, self._across = np.exp(np.outer(down, steps)), np.exp(np.outer(steps, across))
        self._real_across = np.vstack([self._across.real, -self._across.imag])

    def entry(self, blocks: np.ndarray, row: int, column: int) -> np.ndarray:
        lags = LAGS[: len(blocks)]
        kernel = np.zeros((2 * self._order + 1,) * 2)
        kernel[*(self._order - lags).T] = blocks[:, column, row]
        kernel[*(self._order + lags).T] = blocks[:, row, column]
        rows = self._down @ kernel
        if row == column:
            return np.hstack([rows.real, rows.imag]) @ self._real_across
        return rows @ self._across
