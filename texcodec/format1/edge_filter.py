"""Applies the stored least-squares filter, which removes ringing and restores edges."""

from collections.abc import Iterator

import numpy as np

from ..model.filters import Wraps, inner, map_rows
from .layer import FILTER_OFFSETS, TAP_ONE, EdgeFilter

# Pixels of padding, which is the filter's reach.
_MARGIN = 4


def _responses(padded: np.ndarray, limit: int) -> Iterator[np.ndarray]:
    """Yield, for each offset, the sum of the two neighbours' differences: plain, then clipped."""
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
