"""Solves the covariance extension problem of a one-dimensional periodic process."""

from contextlib import suppress
from dataclasses import replace
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from ..errors import FitError, InputError
from ..system.forks import no_fork
from .dual import Dual
from .newton import Report, Solution, combined, continuation, minimise
from .process import Extension
from .symbols import Pattern, Torus, adjoint, block_toeplitz, line_lags
from .yule_walker import YuleWalker

# The most Newton steps from one starting point.
_MAX_STEPS = 200
# The most that C_0 may differ from its adjoint, relative to its diagonal.
_ASYMMETRY = 1e-10


class NoExtensionError(FitError):
    """No process of this period has these covariances."""


class NotPositiveError(NoExtensionError):
    """The Toeplitz matrix is not positive definite: no process at all has these covariances."""


@no_fork()
def maximum_entropy(covariances: ArrayLike, period: int, *, tolerance: float = 1e-10) -> Extension:
    """Return the extension with P = 1: the reciprocal process of order n of Theorem 10.

    Args:
        covariances: C_0..C_n, shaped (n + 1,) or (n + 1, m, m), real or complex.
        period: The paper's 2N, a whole number above 2n.
        tolerance: The most that the moments' relative error and the squared Newton decrement
            may be.

    Returns:
        The `Extension`, whose inverse covariance matrix is the banded Q.

    Raises:
        InputError: An argument has the wrong shape, type or range.
        NotPositiveError: The Toeplitz matrix (2.9) of the covariances is not positive definite.
        NoExtensionError: It is, but no process of this period has these covariances.
        FitError: The solver did not reach `tolerance`. The message says what it reached.
    """
    return extend(covariances, period, [1.0], tolerance=tolerance)


@no_fork()
def extend(
    covariances: ArrayLike, period: int, p: ArrayLike, *, tolerance: float = 1e-10
) -> Extension:
    """Return the one extension P / Q that has a given numerator (Theorems 1 and 11).

    Args:
        covariances: C_0..C_n, shaped (n + 1,) or (n + 1, m, m), real or complex.
        period: The paper's 2N, a whole number above 2n.
        p: The scalars p_0, p_1, ... of a P that is positive on the discrete circle.
        tolerance: The most that the moments' relative error and the squared Newton decrement
            may be.

    Returns:
        The `Extension`, whose Q minimises the dual (3.5) or, for blocks, (9.13).

    Raises:
        InputError: An argument has the wrong shape, type or range.
        NotPositiveError: The Toeplitz matrix (2.9) of the covariances is not positive definite.
        NoExtensionError: It is, but no process of this period has these covariances.
        FitError: The solver did not reach `tolerance`. The message says what it reached.
    """
    _check_settings(period, tolerance)
    numerator = _scalar_blocks(p, "p")
    dual = line_dual(_checked(covariances, period), period, numerator)
    if 2 * (len(numerator) - 1) >= period or numerator[0].imag.any():
        raise InputError("p needs a real p_0 and an order below half the period")
    if not dual.torus.symbol(numerator, dual.p_pattern.lags).real.min() > 0:
        raise InputError("P is not positive on the discrete circle")
    return Extension(_accepted(solve_line(dual, tolerance), tolerance), np.ndim(covariances) == 1)


@no_fork()
def extend_with_cepstrum(
    covariances: ArrayLike,
    cepstrum: ArrayLike,
    period: int,
    *,
    regularisation: float = 1e-3,
    tolerance: float = 1e-10,
) -> Extension:
    """Return p and Q together, which minimise the regularised dual (8.5) or, for blocks, (9.35).

    Args:
        covariances: C_0..C_n, shaped (n + 1,) or (n + 1, m, m), real or complex.
        cepstrum: gamma_1, gamma_2, ... as in (8.1). For blocks, those of (1/m) log det Phi.
        period: The paper's 2N, a whole number above 2n.
        regularisation: The paper's lambda, above 0. A smaller one matches the cepstrum better.
        tolerance: The most that the moments' relative error and the squared Newton decrement
            may be.

    Returns:
        The `Extension`. It matches the covariances, and the cepstrum plus its `epsilon` (8.10).

    Raises:
        InputError: An argument has the wrong shape, type or range.
        NotPositiveError: The Toeplitz matrix (2.9) of the covariances is not positive definite.
        NoExtensionError: It is, but no process of this period has these covariances.
        FitError: The solver did not reach `tolerance`. The message says what it reached.
    """
    _check_settings(period, tolerance)
    if not isinstance(regularisation, Real) or not 0 < float(regularisation) < np.inf:
        raise InputError("regularisation must be positive")
    gamma = _scalar_blocks(cepstrum, "the cepstrum")
    if 2 * len(gamma) >= period:
        raise InputError(f"a period of {period} is too short for {len(gamma)} cepstral terms")
    dual = cepstral_dual(_checked(covariances, period), gamma.ravel(), period, regularisation)
    return Extension(_accepted(solve_line(dual, tolerance), tolerance), np.ndim(covariances) == 1)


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
    """Solve for the given or flat P, and then, if there is a cepstrum, for P and Q together."""
    solution = _solve_for_q(replace(dual, cepstrum=None), tolerance)
    if dual.cepstrum is None or not solution.report.converged:
        return solution
    *_, joint = continuation(dual, solution.q, tolerance)
    return replace(joint, report=combined(solution.report, joint.report))


def _solve_for_q(dual: Dual, tolerance: float) -> Solution:
    """Minimise the dual over Q.

    Yule and Walker's Q is the limit for long periods (Remark 3), and so usually a near start.

    For data that is nearly singular it lies against the boundary, where a flat Q does better.
    """
    scale, near = dual.p[0].real, None
    with suppress(np.linalg.LinAlgError):
        near = minimise(dual, YuleWalker(dual.covariances).q() * scale, tolerance, _MAX_STEPS)
        if near.report.reason in ("converged", "no extension"):
            return near
    start = np.zeros_like(dual.covariances)
    start[0] = np.diag(1 / dual.covariances[0].diagonal().real) * scale
    flat = minimise(dual, start, tolerance, _MAX_STEPS)
    if near is None:
        return flat
    is_nearer = flat.report.reason != "no extension" and _error(near.report) < _error(flat.report)
    kept, other = (near, flat) if is_nearer else (flat, near)
    return replace(kept, report=combined(other.report, kept.report))


def _error(report: Report) -> float:
    return max(report.residual, report.decrement)


def _accepted(solution: Solution, tolerance: float) -> Solution:
    if solution.report.reason == "no extension":
        raise NoExtensionError(
            "the Toeplitz matrix is positive, but no process of period "
            f"{solution.dual.torus.shape[0]} has these covariances; a longer period will"
        )
    if not solution.report.converged:
        raise FitError(
            f"the solver did not converge: {solution.report}. It reached "
            f"{_error(solution.report):.1e}, not {tolerance:g}; if rounding is what bars the rest, "
            "as for nearly singular covariances, pass a larger tolerance="
        )
    return solution


def _check_settings(period: object, tolerance: object) -> None:
    if not isinstance(period, Integral) or isinstance(period, bool):
        raise InputError(f"the period must be a whole number, not {period!r}")
    if not isinstance(tolerance, Real) or not float(tolerance) >= 0:
        raise InputError(f"tolerance must be a number of at least 0, not {tolerance!r}")


def _numbers(values: ArrayLike, name: str) -> np.ndarray:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be a rectangular array") from None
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
    # Each entry is held to the scale of its own row and column, not of the largest.
    deviations = np.sqrt(np.abs(blocks[0].diagonal()))
    if (
        np.abs(blocks[0] - adjoint(blocks[0])) > _ASYMMETRY * np.outer(deviations, deviations)
    ).any():
        raise InputError("C_0 is not Hermitian")
    try:
        np.linalg.cholesky(block_toeplitz(blocks, len(blocks)))
    except np.linalg.LinAlgError:
        raise NotPositiveError("the Toeplitz matrix of the covariances is not positive") from None
    return blocks
