"""Evaluates Hermitian pseudo-polynomials M(theta) = sum_k M_k exp(-i k.theta) on a
discrete torus.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import fft
from .small_matrices import laid_out


def adjoint(blocks: np.ndarray) -> np.ndarray:
    """Return the conjugate transpose of the last two axes."""
    return blocks.swapaxes(-1, -2).conj()


@dataclass(frozen=True)
class Torus:
    """The points of the paper's measure d(nu) of (2.7). Real data needs only half of them."""

    shape: tuple[int, ...]
    real: bool = True

    @cached_property
    def weights(self) -> np.ndarray:
        """Return the mass of each kept point."""
        if not self.real:
            return np.full(self.shape, 1 / math.prod(self.shape))
        last = np.arange(self.shape[-1] // 2 + 1)
        mass = np.where(2 * last % self.shape[-1] == 0, 1, 2) / math.prod(self.shape)
        return np.broadcast_to(mass, (*self.shape[:-1], len(last)))

    def integrate(self, values: np.ndarray) -> float:
        return float((values * self.weights).sum())

    def index(self, lags: np.ndarray) -> np.ndarray:
        """Return the flat positions of `lags` (..., dimensions) in a result of `coefficients`."""
        return np.ravel_multi_index(tuple(np.moveaxis(lags, -1, 0)), self.shape, mode="wrap")

    def coefficients(self, values: np.ndarray) -> np.ndarray:
        """Return every Fourier coefficient of functions (..., *points), as (..., flat lag)."""
        dimensions = len(self.shape)
        table = (
            fft.inverse_real(values, self.shape) if self.real else fft.inverse(values, dimensions)
        )
        return table.reshape(*values.shape[:-dimensions], -1)

    def moments(self, symbol: np.ndarray, lags: np.ndarray) -> np.ndarray:
        """Return the blocks (lag, m, m) of a matrix function (*points, m, m), as in (9.2)."""
        table = self.coefficients(np.moveaxis(symbol, (-2, -1), (0, 1)))
        return np.moveaxis(table[..., self.index(lags)], -1, 0)

    def symbol(self, blocks: np.ndarray, lags: np.ndarray) -> np.ndarray:
        """Return the values (*points, m, m) from the blocks at lag 0 and one of each pair of lags
        (9.6).
        """
        size = blocks.shape[-1]
        table = np.zeros((size, size, math.prod(self.shape)), float if self.real else complex)
        both = np.concatenate([blocks, adjoint(blocks[1:])])
        places = self.index(np.concatenate([lags, -lags[1:]]))
        if len(set(places.tolist())) == len(places):
            table[..., places] = both.transpose(1, 2, 0)
        else:
            np.add.at(table.transpose(2, 0, 1), places, both)
        transform = fft.forward_real if self.real else fft.forward
        values = transform(table.reshape(size, size, *self.shape), len(self.shape))
        return laid_out(values)


class Pattern:
    """The free real parameters ("terms") of a pseudo-polynomial.

    `free[k, i, j]` says whether entry (i, j) of the block at `lags[k]` may differ from zero:
    Dempster's covariance selection (7.8). `lags[0]` is zero, and its block is Hermitian.
    """

    def __init__(self, lags: np.ndarray, free: np.ndarray, real: bool = True) -> None:
        self.lags, self.size = lags, free.shape[-1]
        upper = free.copy()
        upper[0] = np.triu(free[0])
        lag, row, column = np.nonzero(upper)
        variance = (lag == 0) & (row == column)
        phase = np.ones(len(lag))
        if not real:
            imaginary = ~variance
            phase = np.concatenate([phase, np.full(imaginary.sum(), 1j)])
            lag, row, column, variance = (
                np.concatenate([part, part[imaginary]]) for part in (lag, row, column, variance)
            )
        self.lag, self.row, self.column, self.phase = lag, row, column, phase
        self.multiplicity = np.where(variance, 1.0, 2.0)

    @classmethod
    def dense(cls, lags: np.ndarray, size: int, real: bool = True) -> "Pattern":
        return cls(lags, np.ones((len(lags), size, size), bool), real)

    def __len__(self) -> int:
        return len(self.lag)

    def blocks(self, terms: np.ndarray) -> np.ndarray:
        blocks = np.zeros((len(self.lags), self.size, self.size), self.phase.dtype)
        np.add.at(blocks, (self.lag, self.row, self.column), terms * self.phase)
        blocks[0] += adjoint(np.triu(blocks[0], 1))
        return blocks

    def terms(self, blocks: np.ndarray) -> np.ndarray:
        return (blocks[self.lag, self.row, self.column] * self.phase.conj()).real

    def pairing(self, blocks: np.ndarray) -> np.ndarray:
        """Return the vector whose dot product with Q's terms is the paper's <C, Q>."""
        return self.multiplicity * self.terms(blocks)


def line_lags(order: int) -> np.ndarray:
    """Return the lags 0..order of a one-dimensional process."""
    return np.arange(order + 1)[:, None]


def block_toeplitz(blocks: np.ndarray, count: int, shift: int = 0) -> np.ndarray:
    """Return the count x count block matrix with M_(i - j + shift) at (i, j), as in (9.7)."""
    order, size = len(blocks) - 1, blocks.shape[-1]
    sequence = np.concatenate([adjoint(blocks[:0:-1]), blocks, np.zeros_like(blocks[:1])])
    lag = np.subtract.outer(np.arange(count), np.arange(count)) + shift
    chosen = sequence[np.where(abs(lag) <= order, lag + order, -1)]
    return chosen.swapaxes(1, 2).reshape(count * size, count * size)
