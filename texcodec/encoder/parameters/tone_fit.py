"""Fit tone curves, which give each plane the source's histogram and keep its colours together."""

import numpy as np

from ...model.levels import KNOTS, MAX_COEFFICIENT, TONE_BASIS, ToneCurve, from_half_octaves
from ...model.quantise import nearest_plane

# Knots with few pixels near them stay near zero and near their neighbours.
_STIFFNESS = 5e-4
# A value that this share of the pixels have is a plateau, such as clear or solid alpha.
_PLATEAU_SHARE = 0.02
# Plateaus are overshot by this many scales, so that the clipped pixels reach them exactly.
_OVERSHOOT = 0.3


def hats(values: np.ndarray) -> np.ndarray:
    """Return the weight of each knot in a curve at these values, as (knot, value)."""
    place = np.interp(values, KNOTS, np.arange(len(KNOTS))).astype(np.float32)
    return np.maximum(1 - np.abs(place - np.arange(len(KNOTS), dtype=np.float32)[:, None]), 0)


def histogram_curve(
    sampled: np.ndarray, wanted: np.ndarray, plane: int, precision: int, overshoots: bool = True
) -> tuple[ToneCurve, float]:
    """Return the curve and the squared mismatch that it removes.

    Pixels are (plane, pixel), in scales.
    """
    values, goals = np.sort(sampled[plane]), np.sort(wanted[plane])
    for end, direction in (goals[0], -1), (goals[-1], 1):
        plateau = goals == end
        if overshoots and plateau.mean() > _PLATEAU_SHARE:
            beyond = np.maximum(direction * (values[plateau] - end), _OVERSHOOT)
            goals[plateau] = end + direction * beyond
    metric, curve = _regression(values, goals - values)
    return _rounded(metric, curve, plane, plane, precision)


def conditional_mean_curve(
    sampled: np.ndarray, wanted: np.ndarray, plane: int, source: int, precision: int
) -> tuple[ToneCurve, float]:
    """Return the curve that gives `plane` the source's mean at each value of `source`."""
    metric, present = _regression(sampled[source], sampled[plane])
    return _rounded(
        metric, _regression(wanted[source], wanted[plane])[1] - present, plane, source, precision
    )


def coverage_curve(
    sampled: np.ndarray, wanted: np.ndarray, plane: int, precision: int
) -> ToneCurve:
    """Return the shift after which a plane is positive as often as the source's."""
    shift = -np.quantile(sampled[plane], np.mean(wanted[plane] <= 0))
    return _rounded(np.eye(len(KNOTS)), np.full(len(KNOTS), shift), plane, plane, precision)[0]


def _regression(inputs: np.ndarray, outputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    design, slopes = hats(inputs), np.diff(np.eye(len(KNOTS)), axis=0)
    metric = design @ design.T / len(inputs) + _STIFFNESS * (np.eye(len(KNOTS)) + slopes.T @ slopes)
    return metric, np.linalg.solve(metric, design @ outputs / len(inputs))


def _rounded(
    metric: np.ndarray, curve: np.ndarray, target: int, source: int, precision: int
) -> tuple[ToneCurve, float]:
    step = from_half_octaves(-precision)
    root = np.linalg.cholesky(TONE_BASIS.T @ metric @ TONE_BASIS).T
    coefficients = nearest_plane(
        root, np.linalg.solve(TONE_BASIS, curve), np.full(len(curve), step)
    )
    coefficients = coefficients.clip(-MAX_COEFFICIENT, MAX_COEFFICIENT)
    left = curve - TONE_BASIS @ coefficients * step
    benefit = float(curve @ metric @ curve - left @ metric @ left)
    return ToneCurve(precision, target, source, coefficients), benefit
