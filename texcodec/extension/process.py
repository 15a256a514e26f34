"""Describes and samples the periodic process of a solved extension."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import fft
from ..errors import InputError
from ..system.forks import no_fork
from .factor import right_factor
from .newton import Solution
from .symbols import Torus, adjoint, line_lags


class UnilateralModel(NamedTuple):
    """sum_k a[k] y(t - k) = sum_k b[k] w(t - k) with unit white w and a[0] = I (6.10).

    A backward model has t + k in place of t - k (6.14).
    """

    a: np.ndarray
    b: np.ndarray


class Extension:
    """The bilateral model sum_k Q_k y(t - k) = sum_k p_k e(t - k) of (5.6), with spectrum P / Q.

    Made by `maximum_entropy`, `extend` and `extend_with_cepstrum`. Arrays have no block axes if
    the covariances had none.

    Attributes:
        q: Q_0..Q_n.
        p: p_0, p_1, ...
        epsilon: epsilon_1, epsilon_2, ... of (8.10). It is empty for a given P.
        period: The paper's 2N.
        report: The solver's `Report`.
    """

    def __init__(self, solution: Solution, scalar: bool) -> None:
        self._solution, self._scalar = solution, scalar
        dual = solution.dual
        self.period = dual.torus.shape[0]
        self.q = self._public(solution.q)
        self.p = solution.p.ravel()
        self.epsilon = (
            np.zeros(0) if dual.cepstrum is None else dual.epsilon(solution.point).ravel()[1:]
        )
        self.report = solution.report

    @no_fork()
    def spectrum(self) -> np.ndarray:
        """Return Phi of (3.1) at the angles 2 pi j / period, shaped (period,) or (period, m, m)."""
        spectrum = self._spectrum()
        return spectrum[:, 0, 0].real if self._scalar else spectrum

    @no_fork()
    def covariances(self) -> np.ndarray:
        """Return the extended sequence C_0..C_N of (2.6), with N = period // 2."""
        torus, point = self._solution.dual.torus, self._solution.point
        return self._public(torus.moments(point.spectrum, line_lags(self.period // 2)))

    @no_fork()
    def sample(self, count: int | None = None, *, seed: int | None = None) -> np.ndarray:
        """Sample the Gaussian process, through the independent Fourier components of (9.4).

        Args:
            count: How many periods to draw. None gives one, without an axis for the count.
            seed: For NumPy's default generator.

        Returns:
            An array shaped (count, period) or (count, period, m).
        """
        generator = np.random.default_rng(seed)
        shape = (1 if count is None else count, self._solution.q.shape[-1], self.period)
        white = generator.standard_normal(shape)
        if not self._solution.dual.torus.real:
            white = (white + 1j * generator.standard_normal(shape)) / np.sqrt(2)
        samples = self._filter(np.linalg.cholesky(self._spectrum()), white.swapaxes(-1, -2))
        samples = samples[..., 0] if self._scalar else samples
        return samples[0] if count is None else samples

    @no_fork()
    def conjugate(self, y: ArrayLike) -> np.ndarray:
        """Return the conjugate process e of (5.1): Q y = P e, and E{e(t) y(s)*} is I if t = s, else
        0.

        Args:
            y: One period or several, shaped as `sample` gives them.

        Returns:
            e, in the same shape.

        Raises:
            InputError: `y` has another shape.
        """
        values = np.asarray(y)[..., None] if self._scalar else np.asarray(y)
        if values.shape[-2:] != (self.period, self._solution.q.shape[-1]):
            raise InputError(f"y must be shaped like a sample, not {np.shape(y)}")
        conjugate = self._filter(np.linalg.inv(self._spectrum()), values)
        return conjugate[..., 0] if self._scalar else conjugate

    def forward_model(self) -> UnilateralModel:
        """Return the causal ARMA model (6.10), from the banded factors of Lemma 8.

        Raises:
            NoFactorError: P or Q is not positive on the whole circle.
        """
        return self._unilateral(self._solution.q, self._solution.p)

    def backward_model(self) -> UnilateralModel:
        """Return the anticausal ARMA model (6.14). It raises as `forward_model` does."""
        return self._unilateral(adjoint(self._solution.q), adjoint(self._solution.p))

    def _unilateral(self, q: np.ndarray, p: np.ndarray) -> UnilateralModel:
        a, b = right_factor(q, "Q"), right_factor(p, "P")
        lead = np.linalg.inv(a[0])
        return UnilateralModel(self._public(lead @ a), self._public(lead * b))

    def _spectrum(self) -> np.ndarray:
        circle = Torus((self.period,), real=False)
        q, p = (
            circle.symbol(blocks, line_lags(len(blocks) - 1))
            for blocks in (self._solution.q, self._solution.p)
        )
        return p.real * np.linalg.inv(q)

    def _filter(self, symbol: np.ndarray, values: np.ndarray) -> np.ndarray:
        transformed = fft.forward(values.swapaxes(-1, -2).astype(complex), 1)
        result = fft.inverse(np.einsum("tij,...jt->...it", symbol, transformed), 1).swapaxes(-1, -2)
        return result.real if self._solution.dual.torus.real and np.isrealobj(values) else result

    def _public(self, blocks: np.ndarray) -> np.ndarray:
        return blocks[:, 0, 0] if self._scalar else blocks
