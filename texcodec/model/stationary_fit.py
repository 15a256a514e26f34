"""Choose and solve the stationary model by description length."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..errors import FitError
from ..extension.dual import Dual
from ..extension.newton import Report, Solution, continuation, minimise
from .moments import Moments
from .quantise import quantise
from .stationary import LAGS, LagCounts, StationaryModel, lag_count

# Lags of the first plane, of the others, and of pairs.
_LADDER = [(3, 3, 1), (5, 5, 3), (13, 7, 3), (19, 13, 5), (25, 13, 7), (41, 25, 7)]
# The paper's regularisation while the sets of lags are compared.
_LADDER_LAMBDA = 0.1
# The winner then tries these, which fit more closely.
_SMALLER_LAMBDAS = (0.03, 0.01)
# About what one term takes in the file.
_NATS_PER_TERM = 4.0
# If a fit fails, the spectrum is limited to these ratios of power in turn.
_DYNAMIC_RANGES = (1e5, 1e3)
# Newton's method stops at this relative mismatch of the moments.
_TOLERANCE = 1e-6
# Enough to compare candidates. Only the winner is solved in full.
_LADDER_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Fit:
    """Hold a converged solution. `misfit` is Whittle's negative log-likelihood, in nats a pixel."""

    lag_counts: LagCounts
    solution: Solution
    misfit: float

    def description_length(self, samples: float) -> float:
        return samples * self.misfit + _NATS_PER_TERM * len(self.solution.point.unknowns)


def fit_stationary(
    moments: Moments, samples: float, order: int | None, method: str | None, whole: bool = True
) -> tuple[StationaryModel, Report]:
    """Return the quantised model that describes `samples` pixels and itself in the fewest bits.

    `order` and `method` ("me" or "arma") are chosen if None. `whole` says that the lowest
    frequencies will be synthesised from this model too, and so must be rounded with care.
    """

    def attempt(moments: Moments) -> tuple[StationaryModel, Report]:
        fit = choose(moments, samples, order, method)
        return quantise(fit.solution, fit.lag_counts, 4 / samples, whole), fit.solution.report

    # Noiseless art, such as a gradient, makes the Hessian singular in double precision.
    for dynamic_range in _DYNAMIC_RANGES:
        with suppress(FitError, np.linalg.LinAlgError):
            return attempt(moments)
        moments = moments.limited(dynamic_range)
    return attempt(moments)


def choose(
    moments: Moments,
    samples: float,
    order: int | None,
    method: str | None,
    tolerance: float = _TOLERANCE,
) -> Fit:
    """Climb a ladder of lag sets while description length falls, then try smaller lambdas."""
    planes = moments.periodogram.shape[-1]
    if order is None:
        ladder = _LADDER
    else:
        count = lag_count(order)
        top = (count, count, count if planes <= 4 else min(count, lag_count(1)))
        ladder = [rung for rung in _LADDER[:3] if rung[0] < count] + [top]
    finalists = []
    for arma in (False, True) if method is None else (method == "arma",):
        best = None
        for fit in _climb(moments, ladder, arma):
            if best and order is None and not _shorter(fit, best, samples):
                break
            best = fit
        if best and (order is None or best.lag_counts.lead == ladder[-1][0]):
            finalists.append(_relax(moments, best, samples) if arma else best)
    for fit in sorted(finalists, key=lambda fit: fit.description_length(samples)):
        solution = minimise(replace(fit.solution.dual, p=fit.solution.p), fit.solution.q, tolerance)
        if solution.report.converged:
            return replace(fit, solution=solution)
    raise FitError("the solver did not converge; try a lower --order or --method me")


def _shorter(fit: Fit, other: Fit, samples: float) -> bool:
    return fit.description_length(samples) < other.description_length(samples)


def _climb(moments: Moments, ladder: list[tuple[int, int, int]], arma: bool) -> Iterator[Fit]:
    """Solve each rung from the one below, until one does not converge."""
    planes = moments.periodogram.shape[-1]
    q, p = _start(moments), np.ones((1, 1, 1))
    for rung, (lead, rest, cross) in enumerate(ladder):
        lag_counts = LagCounts(lead, rest, cross, lead if arma else 1)
        q_pattern, p_pattern = lag_counts.patterns(planes)
        q, p = _padded(q, len(q_pattern.lags)), _padded(p, lag_counts.numerator)
        dual = Dual(moments.torus, q_pattern, moments.covariances(q_pattern.lags), p_pattern, p)
        if arma:
            cepstrum = moments.cepstrum(p_pattern.lags)
            dual = replace(dual, cepstrum=cepstrum, regularisation=_LADDER_LAMBDA)
        if arma and not rung:
            *_, solution = continuation(dual, q, _LADDER_TOLERANCE)
        else:
            solution = minimise(dual, q, _LADDER_TOLERANCE)
        if not solution.report.converged:
            return
        q, p = solution.q, solution.p
        yield _scored(moments, lag_counts, solution)


def _relax(moments: Moments, best: Fit, samples: float) -> Fit:
    for regularisation in _SMALLER_LAMBDAS:
        dual = replace(best.solution.dual, p=best.solution.p, regularisation=regularisation)
        solution = minimise(dual, best.solution.q, _LADDER_TOLERANCE, max_steps=20)
        fit = _scored(moments, best.lag_counts, solution)
        if not (solution.report.converged and _shorter(fit, best, samples)):
            break
        best = fit
    return best


def _start(moments: Moments) -> np.ndarray:
    """Return independent planes with a 1/f^2 spectrum: nearer to most textures than
    white noise is.
    """
    shape = np.array([4.2, -1, -1])[:, None, None]
    covariances = moments.covariances(LAGS[:3])
    return shape * np.diag(1 / (shape * covariances * [[[1]], [[2]], [[2]]]).sum(0).diagonal())


def _padded(blocks: np.ndarray, count: int) -> np.ndarray:
    return np.pad(blocks, ((0, count - len(blocks)), (0, 0), (0, 0)))


def _scored(moments: Moments, lag_counts: LagCounts, solution: Solution) -> Fit:
    point = solution.point
    trace = (moments.periodogram * point.q.conj()).real.sum((-2, -1)) / point.p
    log_det = point.q.shape[-1] * np.log(point.p) - point.log_det_q
    return Fit(lag_counts, solution, moments.torus.integrate(trace + log_det) / 2)
