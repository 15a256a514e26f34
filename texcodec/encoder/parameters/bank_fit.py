"""Choose a filter bank's filters, and fit all their curves together.

A texture's edges and specks show in the histograms of small filters' responses. A bank takes the
filters whose histograms in the sample are furthest from the source's. Its curves come from one
Gauss-Newton step that moves each response toward the source's value of the same rank.
"""

import functools
from dataclasses import dataclass

import numpy as np

from ...model.levels import (
    BANK_BASIS,
    FILTER_SIDE,
    KNOTS,
    MAX_COEFFICIENT,
    WAVE_FILTERS,
    FilterBank,
    from_half_octaves,
    to_half_octaves,
)
from ...model.quantise import nearest_plane
from ...native import trials
from ...system.threads import thread_map
from .mosaic import SampledPlanes
from .tone_fit import hats

# Patches whose histograms choose among all the filters.
_PATCHES_TO_CHOOSE = 1 << 13
# Patches whose histograms the chosen filters' curves are fitted to.
_PATCHES_TO_FIT = 1 << 15
# Pixels at which the effect of each coefficient is measured.
_POINTS_FOR_JACOBIAN = 1 << 13
# Quantiles that stand for a histogram.
_RANKS = 1 << 10
# Responses that are ranked at a time, so that they stay in the cache.
_RESPONSES_IN_CACHE = 1 << 18
# Responses count for less beyond this many deviations, so that a few outliers do not lead.
_SOFT_LIMIT = 6
# In deviations: the furthest that a response is asked to move.
_MAX_SHIFT = 4
# The weight of a curve's own size against the mismatch that it leaves.
_RIDGE = 0.2
# Added to the variance of each term, so that knots with few responses stay near zero.
_RARE_KNOT_FLOOR = 3e-4
# A round filter's mismatch counts this many times. Without one, the others would turn specks into
# short ridges.
_ROUND_FILTER_WEIGHT = 30


@dataclass(frozen=True)
class Target:
    """Hold the responses of all the filters in one plane of the source."""

    plane: int
    patches: np.ndarray
    ranked: np.ndarray
    overlaps: np.ndarray

    @classmethod
    def of(cls, source: SampledPlanes, plane: int) -> "Target":
        patches, filters = source.patches(plane, FILTER_SIDE, _PATCHES_TO_FIT), trials.dictionary()
        few = patches[:_PATCHES_TO_CHOOSE].astype(float)
        covariance = filters @ np.cov(few.T) @ filters.T
        variances = covariance.diagonal() + 1e-12
        overlaps = covariance**2 / np.outer(variances, variances)
        return cls(
            plane, patches, ranked_responses(filters, patches[:_PATCHES_TO_CHOOSE]), overlaps
        )

    def mismatches(self, sample: SampledPlanes) -> np.ndarray:
        patches = sample.patches(self.plane, FILTER_SIDE, _PATCHES_TO_CHOOSE)
        return histogram_distances(ranked_responses(trials.dictionary(), patches), self.ranked)


def histogram_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the mean squared difference of each pair of ranked rows, in deviations."""
    limit = _SOFT_LIMIT * _pooled_deviation(first, second)[:, None]
    return _SOFT_LIMIT**2 * ((np.tanh(first / limit) - np.tanh(second / limit)) ** 2).mean(1)


def fit_bank(
    target: Target,
    sample: SampledPlanes,
    count: int,
    precision: int,
    strength: float = 1,
    has_round_filters: bool = False,
) -> FilterBank | None:
    """Return a bank of at most `count` filters, or None if no curve is large enough to store."""
    mismatches = target.mismatches(sample)
    mismatches[WAVE_FILTERS:] *= _ROUND_FILTER_WEIGHT
    usable = slice(None if has_round_filters else WAVE_FILTERS)
    chosen = _most_mismatched(mismatches[usable], target.overlaps[usable, usable], count)
    filters = trials.dictionary()[chosen]
    wanted = ranked_responses(filters, target.patches)
    present = ranked_responses(filters, sample.patches(target.plane, FILTER_SIDE, _PATCHES_TO_FIT))
    scales = to_half_octaves(_pooled_deviation(present, wanted))
    units = from_half_octaves(scales).astype(np.float32)[:, None]
    metric, pull = _histogram_terms(present / units, wanted / units)
    moves = _moves(sample, target.plane, filters, units)
    # Row i says how each coefficient changes the i-th whitened moment of a histogram.
    variances = np.repeat(units**2, BANK_BASIS.shape[1], axis=0)
    jacobian = moves @ moves.T / moves.shape[1] / variances
    root = np.linalg.cholesky(metric)
    jacobian, pull = np.linalg.solve(root, jacobian), np.linalg.solve(root, pull)
    normal = jacobian.T @ jacobian + _RIDGE * metric
    exact = strength * np.linalg.solve(normal, jacobian.T @ pull)
    steps = np.full(len(exact), from_half_octaves(-precision))
    coefficients = nearest_plane(np.linalg.cholesky(normal).T, exact, steps)
    coefficients = coefficients.clip(-MAX_COEFFICIENT, MAX_COEFFICIENT).reshape(len(chosen), -1)
    used = coefficients.any(1)
    if not used.any():
        return None
    return FilterBank(precision, target.plane, chosen[used], scales[used], coefficients[used])


def ranked_responses(filters: np.ndarray, patches: np.ndarray) -> np.ndarray:
    """Return each filter's responses at evenly spaced ranks."""
    pieces = np.array_split(filters, -(-len(filters) * len(patches) // _RESPONSES_IN_CACHE))
    return np.vstack(thread_map(lambda some: trials.ranked(some @ patches.T, _RANKS), pieces))


def _pooled_deviation(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.sqrt((first.var(1) + second.var(1)) / 2 + 1e-10)


def _most_mismatched(mismatches: np.ndarray, overlaps: np.ndarray, count: int) -> np.ndarray:
    """Pick `count` filters. Each pick lowers the score of those that see much the same thing."""
    chosen = set()
    for _ in range(count):
        best = int(mismatches.argmax())
        chosen.add(best)
        mismatches = mismatches * (1 - overlaps[best])
        mismatches[list(chosen)] = -1
    return np.array(sorted(chosen))


def _histogram_terms(present: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the covariance of the curves' terms, and their products with the shifts that are
    wanted.
    """
    terms = BANK_BASIS.shape[1]
    metric, pulls = _RARE_KNOT_FLOOR * np.eye(len(present) * terms), []
    for index, (values, goals) in enumerate(zip(present, wanted, strict=True)):
        design = BANK_BASIS.T @ hats(values)
        design -= design.mean(1, keepdims=True)
        block = slice(index * terms, (index + 1) * terms)
        metric[block, block] += design @ design.T / len(values)
        pulls.append(design @ (goals - values).clip(-_MAX_SHIFT, _MAX_SHIFT) / len(values))
    return metric, np.concatenate(pulls)


def _moves(sample: SampledPlanes, plane: int, filters: np.ndarray, units: np.ndarray) -> np.ndarray:
    """Return how some pixels would move for a unit of each coefficient, as (coefficient, pixel)."""
    side = 2 * FILTER_SIDE - 1
    patches = sample.patches(plane, side, _POINTS_FOR_JACOBIAN).T

    def of_filter(index: int) -> np.ndarray:
        shifted = np.zeros((FILTER_SIDE, FILTER_SIDE, side, side), np.float32)
        for y, x in np.ndindex(FILTER_SIDE, FILTER_SIDE):
            placed = shifted[y, x, FILTER_SIDE - 1 - y :, FILTER_SIDE - 1 - x :]
            placed[:FILTER_SIDE, :FILTER_SIDE] = filters[index].reshape(FILTER_SIDE, -1)
        responses = shifted.reshape(-1, side * side) @ patches
        return _terms_from_bends() @ trials.knot_moves(
            responses, filters[index], KNOTS * units[index]
        )

    return np.vstack(thread_map(of_filter, range(len(filters))))


@functools.cache
def _terms_from_bends() -> np.ndarray:
    """Return each term of a curve as a sum of |x - knot|, but for a constant."""
    slopes = np.diff(BANK_BASIS, axis=0) / np.diff(KNOTS)[:, None]
    return (np.diff(slopes, axis=0, prepend=0, append=0).T / 2).astype(np.float32)
