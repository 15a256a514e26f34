"""Evaluates the paper's dual functional, with its exact gradient and Hessian.

For m x m blocks and scalar P with p_0 = 1,

    J(P, Q) = <C, Q> - int P log det Q + m (int P log P - <gamma, p> - lambda int log P).

This is (8.5) for m = 1, and (9.35) for blocks. Without a cepstrum P is fixed, and only the first
two terms remain: the strictly convex J_P of Theorems 2 and 12, which is (3.5) and (9.13).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import small_matrices
from .symbols import Pattern, Torus

# The relative error of a sum of doubles, below which a sign proves nothing.
_ROUNDING = 1e-15


@dataclass(frozen=True)
class Point:
    """Q and P on the torus at a vector of unknowns inside the cone."""

    unknowns: np.ndarray
    q: np.ndarray
    p: np.ndarray
    log_det_q: np.ndarray

    @cached_property
    def q_inverse(self) -> np.ndarray:
        return small_matrices.inverse(self.q)

    @property
    def spectrum(self) -> np.ndarray:
        """Return the spectrum Phi = P / Q, as in (3.1) and (9.8)."""
        return self.p[..., None, None] * self.q_inverse


@dataclass(frozen=True)
class Dual:
    """One extension problem. The unknowns are Q's terms, then P's if there is a `cepstrum`.

    `covariances`, `cepstrum` and `p` are blocks on the lags of their patterns. `p` is the fixed
    numerator, or where the search for it starts.
    """

    torus: Torus
    q_pattern: Pattern
    covariances: np.ndarray
    p_pattern: Pattern
    p: np.ndarray
    cepstrum: np.ndarray | None = None
    regularisation: float = 0.0

    def pack(self, q: np.ndarray) -> np.ndarray:
        free_p = np.zeros(0) if self.cepstrum is None else self.p_pattern.terms(self.p)[1:]
        return np.concatenate([self.q_pattern.terms(q), free_p])

    def unpack(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        q_terms, free_p = np.split(unknowns, [len(self.q_pattern)])
        p = self.p if self.cepstrum is None else self.p_pattern.blocks(np.r_[1.0, free_p])
        return self.q_pattern.blocks(q_terms), p

    def point(self, unknowns: np.ndarray) -> Point | None:
        """Return Q and P for these unknowns, or None outside the cone."""
        q_blocks, p_blocks = self.unpack(unknowns)
        p = self.torus.symbol(p_blocks, self.p_pattern.lags)[..., 0, 0].real
        if not p.min() > 0:
            return None
        q = self.torus.symbol(q_blocks, self.q_pattern.lags)
        pivots = small_matrices.pivots(q)
        return None if pivots is None else Point(unknowns, q, p, np.log(pivots).sum(0))

    def linear_term(self, point: Point) -> float:
        """Return the inner product <C, Q>."""
        return self.q_pattern.pairing(self.covariances) @ point.unknowns[: len(self.q_pattern)]

    def disproves_extension(self, point: Point) -> bool:
        """Tell whether this point proves that no extension exists.

        The cone of Theorem 1 holds those C with <C, Q> > 0 for every positive Q.
        """
        terms = self.q_pattern.pairing(self.covariances) * point.unknowns[: len(self.q_pattern)]
        return bool(terms.sum() <= -_ROUNDING * np.abs(terms).sum())

    def value(self, point: Point) -> float:
        total = self.linear_term(point) - self.torus.integrate(point.p * point.log_det_q)
        if self.cepstrum is None:
            return total
        matched = self.p_pattern.pairing(self.cepstrum)[1:] @ point.unknowns[len(self.q_pattern) :]
        entropy = self.torus.integrate((point.p - self.regularisation) * np.log(point.p))
        return total + self.q_pattern.size * (entropy - matched)

    def epsilon(self, point: Point) -> np.ndarray:
        """Return how far regularisation moves each cepstral coefficient (8.10), as 1 x 1 blocks."""
        return self._scalar_moments(self.regularisation / point.p)

    def gradient(self, point: Point) -> np.ndarray:
        """Return the misfit of the moment conditions (3.3) and (9.10), then of the
        cepstrum (8.1).
        """
        fitted = self.torus.moments(point.spectrum, self.q_pattern.lags)
        along_q = self.q_pattern.pairing(self.covariances - fitted)
        if self.cepstrum is None:
            return along_q
        size = self.q_pattern.size
        cepstrum = self._scalar_moments(np.log(point.p) - point.log_det_q / size)
        along_p = self.p_pattern.pairing(cepstrum - self.cepstrum - self.epsilon(point))
        return np.concatenate([along_q, size * along_p[1:]])

    def residual(self, gradient: np.ndarray) -> float:
        """Return the larger of the relative covariance error and the absolute cepstral error."""
        along_q, along_p = np.split(gradient, [len(self.q_pattern)])
        scale = np.linalg.norm(self.q_pattern.pairing(self.covariances))
        cepstral = np.abs(along_p).max(initial=0) / (2 * self.q_pattern.size)
        return float(max(np.linalg.norm(along_q) / scale, cepstral))

    def hessian(self, point: Point) -> np.ndarray:
        along_q = trace_form(self.torus, self.q_pattern, point.q_inverse, point.p)
        if self.cepstrum is None:
            return along_q
        mixed, along_p = self.numerator_hessian(point)
        return np.block([[along_q, mixed.T], [mixed, along_p]])

    def numerator_hessian(self, point: Point) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows of the Hessian that belong to P: against Q's terms, and
        against its own.
        """
        weight = self.q_pattern.size * (1 + self.regularisation / point.p) / point.p
        along_p = trace_form(self.torus, self.p_pattern, np.ones((1, 1)), weight)
        mixed = -mixed_form(self.torus, self.p_pattern, self.q_pattern, point.q_inverse)
        return mixed[1:], along_p[1:, 1:]

    def _scalar_moments(self, values: np.ndarray) -> np.ndarray:
        return self.torus.moments(values[..., None, None], self.p_pattern.lags)


def trace_form(torus: Torus, pattern: Pattern, g: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Return the integral of weight tr(G B_s G B_t) for all pairs of basis functions."""
    size = pattern.size
    used, entry = np.unique(pattern.row * size + pattern.column, return_inverse=True)
    (i, j), (a, b) = np.divmod(used[:, None], size), np.divmod(used, size)
    left, right = np.stack([b * size + i, a * size + i]), np.stack([j * size + a, j * size + b])
    pairs = np.minimum(left, right) * size**2 + np.maximum(left, right)
    needed, product = np.unique(pairs, return_inverse=True)
    entries = np.ascontiguousarray(np.moveaxis(g.reshape(*g.shape[:-2], -1), -1, 0))
    entries = entries.reshape(size**2, *(g.shape[:-2] or (1,) * weight.ndim))
    table = torus.coefficients((entries * weight)[needed // size**2] * entries[needed % size**2])
    at_sum, at_difference = product.reshape(pairs.shape)[:, entry][:, :, entry]
    return _look_up(torus, table, pattern, pattern, at_sum, at_difference)


def mixed_form(torus: Torus, scalar: Pattern, pattern: Pattern, g: np.ndarray) -> np.ndarray:
    """Return the integral of b_s tr(G B_t) for scalar basis functions b_s and matrix ones B_t."""
    table = torus.coefficients(np.moveaxis(g.reshape(*g.shape[:-2], -1), -1, 0))
    at_sum = pattern.column * pattern.size + pattern.row
    at_difference = pattern.row * pattern.size + pattern.column
    return _look_up(torus, table, scalar, pattern, at_sum, at_difference)


def _look_up(
    torus: Torus,
    table: np.ndarray,
    first: Pattern,
    second: Pattern,
    at_sum: np.ndarray,
    at_difference: np.ndarray,
) -> np.ndarray:
    total = np.zeros((len(first), len(second)))
    for sign, function, phase in (
        (1, at_sum, second.phase),
        (-1, at_difference, second.phase.conj()),
    ):
        places = torus.index(-first.lags[:, None] - sign * second.lags)[first.lag][:, second.lag]
        values = table.take(function * table.shape[1] + places)
        total += values if torus.real else (values * np.outer(first.phase, phase)).real
    return total * np.outer(first.multiplicity / 2, second.multiplicity)
