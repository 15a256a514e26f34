"""The Newton system: factored when it is small, by conjugate gradients for large dense blocks."""

from collections.abc import Callable

import numpy as np

from .dual import Dual, Point
from .yule_walker import YuleWalker

_LARGEST_FACTORED_BLOCK = 10
_MAX_CG_STEPS = 120

Operator = Callable[[np.ndarray], np.ndarray]


def newton_step(dual: Dual, point: Point, gradient: np.ndarray) -> np.ndarray:
    """Solve Hessian @ step = -gradient."""
    if len(dual.torus.shape) == 1 and dual.q_pattern.size > _LARGEST_FACTORED_BLOCK:
        return _conjugate_gradients(*matrix_free_operators(dual, point), -gradient)
    hessian = dual.hessian(point)
    scale = hessian.diagonal() ** -0.5
    return -scale * np.linalg.solve(hessian * np.outer(scale, scale), gradient * scale)


def matrix_free_operators(dual: Dual, point: Point) -> tuple[Operator, Operator]:
    """The Hessian's product with a vector, and a preconditioner for it.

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


def _conjugate_gradients(
    product: Operator, precondition: Operator, target: np.ndarray
) -> np.ndarray:
    """Preconditioned CG, solved more tightly as Newton's method nears the optimum."""
    solution, residual = np.zeros_like(target), target.copy()
    direction = precondition(residual)
    energy = residual @ direction
    enough = energy * np.clip(energy, 1e-6, 1e-2)
    for _ in range(_MAX_CG_STEPS):
        if energy <= enough:
            break
        image = product(direction)
        length = energy / (direction @ image)
        solution += length * direction
        residual -= length * image
        improved = precondition(residual)
        energy, previous = residual @ improved, energy
        direction = improved + energy / previous * direction
    return solution
