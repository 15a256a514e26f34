"""Sample the stationary model, given some of its pixels."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from .. import fft
from ..errors import FitError
from ..model.stationary import StationaryModel
from .gaussian import sample_stationary

# Steps of conjugate gradients before the fill counts as failed.
_MAX_STEPS = 2000


def conditional_mean(
    model: StationaryModel, planes: np.ndarray, unknown: np.ndarray, tolerance: float = 1e-4
) -> np.ndarray:
    """Return `planes` on a torus, with the `unknown` pixels set to their mean given the others.

    With the precision G = Q / P this is G_uu x_u = -G_uk x_k, solved by conjugate gradients with
    the covariance as preconditioner.
    """
    weights, variances = model.factors(*fft.frequencies(unknown.shape))
    count, index = model.planes, np.flatnonzero(unknown)
    lower = np.zeros((*variances[0].shape, count, count), complex) + np.eye(count)
    for (row, column), weight in weights.items():
        lower[..., row, column] = weight
    precision = lower.conj().swapaxes(-1, -2) @ (lower / np.stack(variances, -1)[..., None])
    precision, covariance = (
        np.ascontiguousarray(np.moveaxis(symbol, (-2, -1), (0, 1)))
        for symbol in (precision, np.linalg.inv(precision))
    )

    def apply(symbol: np.ndarray, field: np.ndarray) -> np.ndarray:
        spectra = np.einsum(
            "ij...,j...->i...", symbol, np.stack([fft.forward_real(f) for f in field])
        )
        return np.concatenate([fft.inverse_real(s, unknown.shape).take(index) for s in spectra])

    def spread(values: np.ndarray) -> np.ndarray:
        field = np.zeros((count, unknown.size))
        field[:, index] = values.reshape(count, -1)
        return field.reshape(planes.shape)

    def restricted(symbol: np.ndarray) -> LinearOperator:
        size = count * len(index)
        return LinearOperator(
            (size, size), lambda values: apply(symbol, spread(values)), dtype=float
        )

    given = np.where(unknown, 0.0, planes.astype(float))
    solution, failed = cg(
        restricted(precision), -apply(precision, given), rtol=tolerance, maxiter=_MAX_STEPS,
        M=restricted(covariance),
    )  # fmt: skip
    if failed:
        raise FitError("the fill did not converge")
    return given + spread(solution)


def conditional_sample(
    model: StationaryModel, planes: np.ndarray, unknown: np.ndarray, seed: int
) -> np.ndarray:
    """Return a free sample, corrected by kriging so that it agrees with the known pixels."""
    free = sample_stationary(model, unknown.shape, seed, centred=False)
    return free + conditional_mean(model, planes - free, unknown, tolerance=1e-3)
