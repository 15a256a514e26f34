"""Minimises the dual by damped Newton steps, with a continuation that avoids the boundary."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .dual import Dual, Point
from .newton_step import newton_step
from .small_matrices import pivots

Reason = Literal["converged", "no extension", "stalled", "iteration limit"]

# A step goes at most this share of the way to the cone's boundary.
_BOUNDARY_FRACTION = 0.7
# Armijo's constant: the share of the predicted decrease that a step must bring.
_SUFFICIENT_DECREASE = 1e-4
# The factor by which each stage of the continuation lowers lambda.
_SHRINK_PER_STAGE = 10**0.5
# The residual at which a stage before the last one stops.
_STAGE_TOLERANCE = 1e-3
# From this decrement down, each step should square the error. Steps that do not are rounding's.
_QUADRATIC = 1e-6
# The solver gives up after this many steps in a row that gain nothing.
_FUTILE_STEPS = 6


@dataclass(frozen=True)
class Report:
    """How the solver ended.

    Attributes:
        iterations: The Newton steps taken.
        residual: The error of the matched moments, relative to the size of the covariances.
        reason: "converged", "no extension", "stalled" or "iteration limit".
        decrement: The squared Newton decrement, which is twice the gain that is left in the dual.
        inexact_steps: The steps in which conjugate gradients ran out, or lost positive curvature.
    """

    iterations: int
    residual: float
    reason: Reason
    decrement: float = 0.0
    inexact_steps: int = 0

    @property
    def converged(self) -> bool:
        return self.reason == "converged"

    def __str__(self) -> str:
        text = f"{self.reason} after {self.iterations} Newton steps, residual {self.residual:.1e}"
        short = f"; conjugate gradients stopped short in {self.inexact_steps} of the steps"
        return text + short * bool(self.inexact_steps)


def combined(earlier: Report, later: Report) -> Report:
    """Return the `later` run's report, with the steps of both."""
    return replace(
        later,
        iterations=earlier.iterations + later.iterations,
        inexact_steps=earlier.inexact_steps + later.inexact_steps,
    )


@dataclass(frozen=True)
class Solution:
    dual: Dual
    point: Point
    q: np.ndarray
    p: np.ndarray
    report: Report


def minimise(dual: Dual, q: np.ndarray, tolerance: float, max_steps: int = 100) -> Solution:
    """Minimise from `q` and `dual.p`, which must lie inside the cone.

    It has converged when the moment residual and the squared Newton decrement are both below
    `tolerance`: the residual alone hardly sees the weak parts of a steep spectrum. Steps go at
    most 0.7 of the way to the boundary and obey Armijo's rule (Boyd and Vandenberghe's damped

    Newton method). If it does not converge, it returns the nearest point that it met.
    """
    point = dual.point(dual.pack(q))
    if point is None:
        raise np.linalg.LinAlgError("the start is not positive on the grid")
    reason: Reason = "iteration limit"
    best, best_errors, inexact, futile = point, (np.inf, np.inf), 0, 0
    for steps in range(max_steps + 1):
        gradient = dual.gradient(point)
        residual = dual.residual(gradient)
        if dual.disproves_extension(point):
            reason, best, best_errors = "no extension", point, (residual, np.inf)
            break
        try:
            change, is_exact = newton_step(dual, point, gradient)
        except np.linalg.LinAlgError:
            reason, best_errors = "stalled", min(best_errors, (residual, np.inf), key=max)
            break
        decrement, inexact = float(-gradient @ change), inexact + (not is_exact)
        error = max(residual, abs(decrement))
        futile = futile + 1 if abs(decrement) < _QUADRATIC and error > max(best_errors) * 0.9 else 0
        if error < max(best_errors):
            best, best_errors = point, (residual, abs(decrement))
        if error <= tolerance:
            reason = "converged"
        if error <= tolerance or steps == max_steps:
            break
        better = None if futile == _FUTILE_STEPS else _line_search(dual, point, change, decrement)
        if better is None:
            reason = "stalled"
            break
        point = better
    report = Report(steps, best_errors[0], reason, best_errors[1], inexact)
    return Solution(dual, best, *dual.unpack(best.unknowns), report)


def _line_search(dual: Dual, point: Point, step: np.ndarray, decrement: float) -> Point | None:
    value = dual.value(point)
    rounding = 1e-9 * (1 + abs(value))
    for length in 0.6 ** np.arange(50):
        trial = dual.point(point.unknowns + length * step)
        if trial is None or not _keeps_its_distance(point, trial):
            continue
        if dual.value(trial) <= value - _SUFFICIENT_DECREASE * length * decrement + rounding:
            return trial
    return None


def _keeps_its_distance(point: Point, trial: Point) -> bool:
    kept = 1 - _BOUNDARY_FRACTION
    return bool((trial.p > kept * point.p).all()) and pivots(trial.q - kept * point.q) is not None


def continuation(dual: Dual, q: np.ndarray, tolerance: float) -> Iterator[Solution]:
    """Yield solutions for lambda = 1 (or more) down to `dual.regularisation`, each started at the
    last.

    Lambda is that of (8.5). Started cold at a small one, Newton's method jams against the boundary.
    It stops early at a stage that fails. Iteration counts accumulate.
    """
    stages = max(0, int(np.ceil(-np.log(dual.regularisation) / np.log(_SHRINK_PER_STAGE) - 1e-9)))
    p, report = dual.p, Report(0, 0, "converged")
    for remaining in range(stages, -1, -1):
        stage = replace(
            dual, p=p, regularisation=dual.regularisation * _SHRINK_PER_STAGE**remaining
        )
        solution = minimise(stage, q, max(tolerance, _STAGE_TOLERANCE) if remaining else tolerance)

        q, p, report = solution.q, solution.p, combined(report, solution.report)
        yield replace(solution, report=report)
        if not solution.report.converged:
            return
