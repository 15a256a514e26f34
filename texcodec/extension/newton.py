"""Damped Newton's method on the dual, and the continuation that keeps it off the boundary."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .dual import Dual, Point
from .newton_step import newton_step
from .small_matrices import pivots

Reason = Literal["converged", "no extension", "stalled", "iteration limit"]

_BOUNDARY_FRACTION = 0.7
_SUFFICIENT_DECREASE = 1e-4
_SHRINK_PER_STAGE = 10**0.5


@dataclass(frozen=True)
class Report:
    """How the solver ended. `residual` is the error of the matched moments."""

    iterations: int
    residual: float
    reason: Reason

    @property
    def converged(self) -> bool:
        return self.reason == "converged"

    def __str__(self) -> str:
        return f"{self.reason} after {self.iterations} Newton steps, residual {self.residual:.1e}"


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
    Newton method).
    """
    point = dual.point(dual.pack(q))
    if point is None:
        raise ValueError("the start is not positive on the grid")
    reason: Reason = "iteration limit"
    for steps in range(max_steps + 1):
        gradient = dual.gradient(point)
        residual = dual.residual(gradient)
        if dual.linear_term(point) <= 0:
            reason = "no extension"
            break
        try:
            step = newton_step(dual, point, gradient)
        except np.linalg.LinAlgError:
            reason = "stalled"
            break
        decrement = -gradient @ step
        if max(residual, abs(decrement)) <= tolerance:
            reason = "converged"
            break
        if steps == max_steps:
            break
        better = _line_search(dual, point, step, decrement)
        if better is None:
            reason = "stalled"
            break
        point = better
    return Solution(dual, point, *dual.unpack(point.unknowns), Report(steps, residual, reason))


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
    """Solutions for lambda = 1 (or more) down to `dual.regularisation`, each started at the last.

    Started cold at a small lambda, Newton's method jams against the boundary. It stops early at
    a stage that fails. Iteration counts accumulate.
    """
    stages = max(0, int(np.ceil(-np.log(dual.regularisation) / np.log(_SHRINK_PER_STAGE) - 1e-9)))
    p, iterations = dual.p, 0
    for remaining in range(stages, -1, -1):
        stage = replace(
            dual, p=p, regularisation=dual.regularisation * _SHRINK_PER_STAGE**remaining
        )
        solution = minimise(stage, q, max(tolerance, 1e-3) if remaining else tolerance)
        q, p, iterations = solution.q, solution.p, iterations + solution.report.iterations
        yield replace(solution, report=replace(solution.report, iterations=iterations))
        if not solution.report.converged:
            return
