"""The covariance extension problem of a one-dimensional periodic process."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import FitError, InputError
from .dual import Dual
from .newton import Solution, continuation, minimise
from .process import Extension
from .symbols import Pattern, Torus, adjoint, block_toeplitz, line_lags
from .yule_walker import YuleWalker


class NoExtensionError(FitError):
    """No process of this period has these covariances."""


class NotPositiveError(NoExtensionError):
    """The Toeplitz matrix is not positive definite: no process at all has these covariances."""


def maximum_entropy(covariances: ArrayLike, period: int, *, tolerance: float = 1e-10) -> Extension:
    """The extension with P = 1: a reciprocal process of order n.

    `covariances` holds C_0..C_n, shaped (n + 1,) or (n + 1, m, m). `period` is the paper's 2N.
    """
    return extend(covariances, period, [1.0], tolerance=tolerance)


def extend(
    covariances: ArrayLike, period: int, p: ArrayLike, *, tolerance: float = 1e-10
) -> Extension:
    """The one extension P / Q for the numerator with coefficients `p` = p_0, p_1, ..."""
    numerator = _scalar_blocks(p, "p")
    dual = line_dual(_checked(covariances, period), period, numerator)
    if 2 * (len(numerator) - 1) >= period or numerator[0].imag.any():
        raise InputError("p needs a real p_0 and an order below half the period")
    if not dual.torus.symbol(numerator, dual.p_pattern.lags).real.min() > 0:
        raise InputError("P is not positive on the discrete circle")
    return Extension(_accepted(solve_line(dual, tolerance)), np.ndim(covariances) == 1)


def extend_with_cepstrum(
    covariances: ArrayLike,
    cepstrum: ArrayLike,
    period: int,
    *,
    regularisation: float = 1e-3,
    tolerance: float = 1e-10,
) -> Extension:
    """P and Q together, from C_0..C_n and gamma_1, gamma_2, ... of (1/m) log det Phi.

    The covariances are matched exactly, and the cepstrum up to the result's `epsilon`, which
    shrinks with `regularisation` (the paper's lambda).
    """
    if not 0 < regularisation < np.inf:
        raise InputError("regularisation must be positive")
    gamma = _scalar_blocks(cepstrum, "the cepstrum")
    if 2 * len(gamma) >= period:
        raise InputError(f"a period of {period} is too short for {len(gamma)} cepstral terms")
    dual = cepstral_dual(_checked(covariances, period), gamma.ravel(), period, regularisation)
    return Extension(_accepted(solve_line(dual, tolerance)), np.ndim(covariances) == 1)


def line_dual(covariances: np.ndarray, period: int, p: np.ndarray) -> Dual:
    real = not (np.iscomplexobj(covariances) or np.iscomplexobj(p))
    q_pattern = Pattern.dense(line_lags(len(covariances) - 1), covariances.shape[-1], real)
    p_pattern = Pattern.dense(line_lags(len(p) - 1), 1, real)
    return Dual(Torus((period,), real), q_pattern, covariances, p_pattern, p)


def cepstral_dual(
    covariances: np.ndarray, gamma: np.ndarray, period: int, regularisation: float
) -> Dual:
    cepstrum = np.r_[0, gamma][:, None, None]
    flat = np.zeros_like(cepstrum)
    flat[0] = 1
    dual = line_dual(covariances, period, flat)
    return replace(dual, cepstrum=cepstrum, regularisation=regularisation)


def solve_line(dual: Dual, tolerance: float) -> Solution:
    """Solve from the Yule-Walker start, which is positive on the whole circle."""
    start = YuleWalker(dual.covariances).q() * dual.p[0].real
    solution = minimise(replace(dual, cepstrum=None), start, tolerance, max_steps=200)
    if dual.cepstrum is None or not solution.report.converged:
        return solution
    *_, joint = continuation(dual, solution.q, tolerance)
    iterations = solution.report.iterations + joint.report.iterations
    return replace(joint, report=replace(joint.report, iterations=iterations))


def _accepted(solution: Solution) -> Solution:
    if solution.report.reason == "no extension":
        raise NoExtensionError(
            "the Toeplitz matrix is positive, but no process of period "
            f"{solution.dual.torus.shape[0]} has these covariances; a longer period will"
        )
    if not solution.report.converged:
        raise FitError(f"the solver did not converge: {solution.report}")
    return solution


def _numbers(values: ArrayLike, name: str) -> np.ndarray:
    array = np.asarray(values)
    if array.dtype.kind not in "iufc" or not array.size or not np.isfinite(array).all():
        raise InputError(f"{name} must hold finite numbers")
    return array.astype(complex if array.dtype.kind == "c" else float)


def _scalar_blocks(values: ArrayLike, name: str) -> np.ndarray:
    array = _numbers(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} must be a sequence of scalars")
    return array[:, None, None]


def _checked(covariances: ArrayLike, period: int) -> np.ndarray:
    blocks = _numbers(covariances, "the covariances")
    blocks = blocks[:, None, None] if blocks.ndim == 1 else blocks
    if blocks.ndim != 3 or blocks.shape[1] != blocks.shape[2]:
        raise InputError(
            f"covariances must be shaped (n + 1,) or (n + 1, m, m), not {blocks.shape}"
        )
    if period <= 2 * (len(blocks) - 1):
        raise InputError(f"the period must exceed twice the order, {len(blocks) - 1}")
    if np.abs(blocks[0] - adjoint(blocks[0])).max() > 1e-10 * np.abs(blocks[0]).max():
        raise InputError("C_0 is not Hermitian")
    try:
        np.linalg.cholesky(block_toeplitz(blocks, len(blocks)))
    except np.linalg.LinAlgError:
        raise NotPositiveError("the Toeplitz matrix of the covariances is not positive") from None
    return blocks
