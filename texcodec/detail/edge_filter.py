"""A least-squares filter on the decoded picture, which removes ringing and restores edges."""

from collections.abc import Iterator

import numpy as np

from ..model.filters import Wraps, inner, map_rows, with_margin
from ..model.quantise import nearest_plane
from .layer import FILTER_OFFSETS, LARGEST_TAP, TAP_ONE, EdgeFilter

_MARGIN = 4


def _responses(padded: np.ndarray, limit: int) -> Iterator[np.ndarray]:
    """For each offset, the sum of the two neighbours' differences: plain, then clipped."""
    bound, centre = np.float32(2 ** (limit / 2)), inner(padded, _MARGIN)
    height, width = centre.shape
    for down, across in FILTER_OFFSETS:
        ahead, behind = (
            padded[_MARGIN + s * down :][:height, _MARGIN + s * across :][:, :width] - centre
            for s in (1, -1)
        )
        yield ahead + behind
        ahead.clip(-bound, bound, out=ahead)
        ahead += behind.clip(-bound, bound, out=behind)
        yield ahead


def apply_filter(plane: np.ndarray, edge_filter: EdgeFilter, wraps: Wraps) -> np.ndarray:
    taps = (edge_filter.taps / TAP_ONE).astype(np.float32)

    def filtered(padded: np.ndarray) -> np.ndarray:
        result = inner(padded, _MARGIN).copy()
        for tap, response in zip(taps, _responses(padded, edge_filter.limit), strict=True):
            response *= tap
            result += response
        return result

    return map_rows(plane, _MARGIN, wraps, filtered)


def fit_filter(
    plane: np.ndarray, source: np.ndarray, runs: list[slice], limit: int, wraps: Wraps
) -> tuple[EdgeFilter, float]:
    """The filter that brings `plane` nearest to the `source` of these runs of rows.

    Also returns the mean squared error that it removes.
    """
    count = 2 * len(FILTER_OFFSETS)
    gram, moment = np.eye(count) * 1e-3, np.zeros(count)
    sources = np.split(source, np.cumsum([rows.stop - rows.start for rows in runs])[:-1])
    for rows, wanted in zip(runs, sources, strict=True):
        padded = with_margin(plane, rows, _MARGIN, wraps)
        design = np.array(list(_responses(padded, limit))).reshape(count, -1)
        gram += design @ design.T
        moment += design @ (wanted - plane[rows]).ravel()
    gram += np.diag(gram.diagonal()) * 1e-4
    taps = rounded_taps(gram, moment)
    gain = (2 * moment - gram @ taps / TAP_ONE) @ taps / TAP_ONE / source.size
    return EdgeFilter(limit, taps), float(gain)


def rounded_taps(gram: np.ndarray, moment: np.ndarray) -> np.ndarray:
    """Solve normal equations in 256ths, with room left for making the filter stronger."""
    exact = np.linalg.solve(gram, moment)
    taps = nearest_plane(np.linalg.cholesky(gram).T, exact, np.full(len(exact), 1 / TAP_ONE))
    return taps.clip(-(LARGEST_TAP // 2), LARGEST_TAP // 2)
