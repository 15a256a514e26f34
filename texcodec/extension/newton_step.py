"""Solves the Newton system: by factoring when it is small, else by conjugate gradients."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .dual import Dual, Point
from .yule_walker import YuleWalker

# Above this block size, conjugate gradients are faster than factoring the Hessian.
_MAX_FACTORED_BLOCK = 10
# The most steps of conjugate gradients for one Newton step.
_MAX_CG_STEPS = 120

Operator = Callable[[np.ndarray], np.ndarray]


class Step(NamedTuple):
    """One Newton step.

    Without `is_exact`, conjugate gradients stopped short. The change still leads downhill.
    """

    change: np.ndarray
    is_exact: bool


def newton_step(dual: Dual, point: Point, gradient: np.ndarray) -> Step:
    """Solve Hessian @ change = -gradient. Raises LinAlgError if rounding has spoilt the Hessian."""
    if len(dual.torus.shape) == 1 and dual.q_pattern.size > _MAX_FACTORED_BLOCK:
        return conjugate_gradients(*matrix_free_operators(dual, point), -gradient)
    hessian = dual.hessian(point)
    if not hessian.diagonal().min() > 0:
        raise np.linalg.LinAlgError("the Hessian is not positive")
    scale = hessian.diagonal() ** -0.5
    return Step(-scale * np.linalg.solve(hessian * np.outer(scale, scale), gradient * scale), True)


def matrix_free_operators(dual: Dual, point: Point) -> tuple[Operator, Operator]:
    """Return the Hessian's product with a vector, and a preconditioner for it.

    The Yule-Walker derivative inverts Q's part of the Hessian exactly when P = 1 and the period
    is long. Otherwise the condition number left is about max P / min P, whatever Q's range.
    """
    torus, pattern, count = dual.torus, dual.q_pattern, len(dual.q_pattern)
    spectrum = point.spectrum
    yule_walker = YuleWalker(torus.moments(point.q_inverse, pattern.lags))

    def along_q(vector: np.ndarray) -> np.ndarray:
        change = torus.symbol(pattern.blocks(vector), pattern.lags)
        return pattern.pairing(torus.moments(spectrum @ change @ point.q_inverse, pattern.lags))

    def solve_q(vector: np.ndarray) -> np.ndarray:
        change = pattern.blocks(vector / pattern.multiplicity)
        return pattern.terms(yule_walker.inverse_hessian(change))

    if dual.cepstrum is None:
        return along_q, solve_q
    mixed, along_p = dual.numerator_hessian(point)

    def product(vector: np.ndarray) -> np.ndarray:
        q, p = vector[:count], vector[count:]
        return np.r_[along_q(q) + p @ mixed, mixed @ q + along_p @ p]

    def precondition(vector: np.ndarray) -> np.ndarray:
        return np.r_[solve_q(vector[:count]), np.linalg.solve(along_p, vector[count:])]

    return product, precondition


def conjugate_gradients(product: Operator, precondition: Operator, target: np.ndarray) -> Step:
    """Solve by preconditioned conjugate gradients, more tightly as the optimum nears."""
    solution, residual = np.zeros_like(target), target.copy()
    direction = precondition(residual)
    energy = residual @ direction
    enough = energy * np.clip(energy, 1e-6, 1e-2)
    for _ in range(_MAX_CG_STEPS):
        if energy <= enough:
            break
        image = product(direction)
        curvature = direction @ image
        if not curvature > 0:
            break
        length = energy / curvature
        solution += length * direction
        residual -= length * image
        improved = precondition(residual)
        energy, previous = residual @ improved, energy
        direction = improved + energy / previous * direction
    is_exact = bool(0 <= energy <= enough)
    if not (is_exact or solution.any()):
        raise np.linalg.LinAlgError("the Hessian or its preconditioner is not positive")
    return Step(solution, is_exact)
