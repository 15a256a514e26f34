"""Round a solved model to few bits while keeping its spectrum.

Q spans orders of magnitude, so one step for all terms wastes bits. Each term gets a power-of-two
step from the Fisher metric of the log spectrum, and Babai's nearest-plane rounding lets later
terms make up for the errors of earlier ones.
"""

import numpy as np

from .. import fft
from ..errors import FitError
from ..extension.dual import mixed_form, trace_form
from ..extension.newton import Solution
from .stationary import LagCounts, StationaryModel, term_entries

# A term keeps the exponent of the one before unless it is this many octaves off: cheaper to store.
_HYSTERESIS = 0.85
# Weight of the errors of P and Q on their own, so that they cannot be large and cancel.
_SEPARATE_WEIGHT = 0.05


def quantise(
    solution: Solution, lag_counts: LagCounts, precision: float, whole: bool = True
) -> StationaryModel:
    """Round so that each term adds about `precision` of squared log-spectrum error, or less."""
    q_pattern, p_pattern = solution.dual.q_pattern, solution.dual.p_pattern
    exact = np.r_[q_pattern.terms(solution.q), p_pattern.terms(solution.p)]
    entries = term_entries(q_pattern, p_pattern)
    # Far lags are rounded first. p_0 = 1 stays out.
    lag = np.r_[q_pattern.lag, p_pattern.lag]
    order = np.lexsort((entries, lag))
    order = order[order != len(q_pattern)]
    metric = _fisher_metric(solution, whole)[np.ix_(order, order)]
    scale = np.sqrt(metric.diagonal())
    root = (
        np.linalg.cholesky(metric / np.outer(scale, scale) + 1e-13 * np.eye(len(order))).T * scale
    )
    down, across = fft.frequencies(solution.dual.torus.shape)
    floors = _floors(solution)
    unrounded = StationaryModel(
        q_pattern.size, lag_counts, exact, np.zeros(len(exact), np.int64), floors
    )
    wanted = unrounded.factors(down, across)[1]
    for attempt in range(12):
        exponents = np.zeros(len(exact), np.int64)
        ideal = np.log2(np.sqrt(12 * precision / 3**attempt) / root.diagonal())
        exponents[order] = _sticky_round(ideal, entries[order])
        mantissas = np.ones(len(exact), np.int64)
        mantissas[order] = nearest_plane(root, exact[order], 2.0 ** exponents[order])
        model = StationaryModel(q_pattern.size, lag_counts, mantissas, exponents, floors)
        pairs = zip(model.factors(down, across)[1], wanted, strict=True)
        if model.integers_fit() and max(np.abs(np.log(a / b)).max() for a, b in pairs) < 1.0:
            return model
    raise FitError("the fitted model could not be quantised")


def _fisher_metric(solution: Solution, whole: bool) -> np.ndarray:
    dual, point = solution.dual, solution.point
    down, across = fft.frequencies(dual.torus.shape)
    # Low frequencies cover little area but decide the look, and there Q comes nearest to zero.
    weight = 0.7 + 0.012 * whole / (down[:, None] ** 2 + across**2 + 1e-4)
    both = weight * (1 + _SEPARATE_WEIGHT)
    along_q = trace_form(dual.torus, dual.q_pattern, point.q_inverse, both)
    along_p = trace_form(dual.torus, dual.p_pattern, np.ones((1, 1)), both / point.p**2)
    scaled = point.q_inverse * (weight / point.p)[..., None, None]
    mixed = -mixed_form(dual.torus, dual.p_pattern, dual.q_pattern, scaled)
    return np.block([[along_q, mixed.T], [mixed, dual.q_pattern.size * along_p]])


def _floors(solution: Solution) -> np.ndarray:
    pivots = np.linalg.cholesky(solution.point.q[..., ::-1, ::-1]).diagonal(axis1=-2, axis2=-1).real
    least = np.r_[pivots.min((0, 1))[::-1] ** 2, solution.point.p.min()]
    return np.floor(np.log2(least)).astype(np.int64)


def _sticky_round(ideal: np.ndarray, entries: np.ndarray) -> list[int]:
    last: dict[int, int] = {}
    exponents = []
    for value, entry in zip(ideal.tolist(), entries.tolist(), strict=True):
        if abs(value - last.get(entry, np.inf)) > _HYSTERESIS:
            last[entry] = round(value)
        exponents.append(last[entry])
    return exponents


def nearest_plane(root: np.ndarray, exact: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Return multiples of `steps` near `exact` in the metric root.T @ root; `root` is
    triangular.
    """
    integers, errors = np.zeros(len(exact), np.int64), np.zeros(len(exact))
    for term in reversed(range(len(exact))):
        target = exact[term] - root[term] @ errors / root[term, term]
        integers[term] = round(target / steps[term])
        errors[term] = integers[term] * steps[term] - exact[term]
    return integers
