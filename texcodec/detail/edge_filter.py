"""A least-squares filter on the decoded picture, which removes ringing and restores edges."""

from collections.abc import Iterator

import numpy as np

from ..model.filters import Wraps, inner, map_rows, with_margin
from .layer import FILTER_OFFSETS, TAP_ONE, EdgeFilter

_MARGIN = 4
_TAP_LIMIT = 1023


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
    errors = np.split(source, np.cumsum([rows.stop - rows.start for rows in runs])[:-1])
    for rows, wanted in zip(runs, errors, strict=True):
        padded = with_margin(plane, rows, _MARGIN, wraps)
        design = np.array(list(_responses(padded, limit))).reshape(count, -1)
        gram += design @ design.T
        moment += design @ (wanted - plane[rows]).ravel()
    gram += np.diag(gram.diagonal()) * 1e-4
    # Round one tap at a time, and let the others make up for it.
    taps = np.zeros(count)
    for tap in range(count):
        free = slice(tap, None)
        best = np.linalg.solve(gram[free, free], (moment - gram @ taps)[free])[0]
        taps[tap] = np.clip(round(best * TAP_ONE), -_TAP_LIMIT, _TAP_LIMIT) / TAP_ONE
    gain = (2 * moment - gram @ taps) @ taps / source.size
    return EdgeFilter(limit, np.rint(taps * TAP_ONE).astype(np.int64)), float(gain)
