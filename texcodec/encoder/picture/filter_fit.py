"""Fit an edge filter to the decoded picture by least squares, to remove ringing."""

import numpy as np

from ...model.layers import EDGE_OFFSETS, MAX_TAP, TAP_ONE, EdgeFilter
from ...model.quantise import nearest_plane

# Pixels to the furthest neighbour that the filter reads.
_RADIUS = 4
# About this many pixels are fitted to, which is ample for 20 taps.
_PIXELS = 1 << 16


def clipping_limit(step: float, squared_error: float) -> int:
    """Return a limit in half octaves, between the step and the usual error, where ringing lies."""
    return round(np.log2(step * np.sqrt(squared_error + 1e-6))) + 1


def fit_filter(plane: np.ndarray, source: np.ndarray, limit: int) -> tuple[EdgeFilter, float]:
    """Return the filter that brings `plane` nearest to `source`, and the mean squared error it
    removes.
    """
    padded, (height, width) = np.pad(plane, _RADIUS, "edge"), plane.shape
    # An odd stride keeps the rows from falling in step with the blocks.
    rows = np.s_[:: plane.size // _PIXELS | 1]
    centre, bound = plane[rows], np.float32(2 ** (limit / 2))
    design = np.empty((len(EDGE_OFFSETS), 2, *centre.shape), np.float32)
    for (down, across), (plain, clipped) in zip(EDGE_OFFSETS, design, strict=True):
        ahead, behind = (
            padded[_RADIUS + s * down :][:height][rows, _RADIUS + s * across :][:, :width] - centre
            for s in (1, -1)
        )
        np.add(ahead, behind, out=plain)
        np.add(ahead.clip(-bound, bound), behind.clip(-bound, bound), out=clipped)
    design = design.reshape(-1, centre.size)
    gram, moment = (design @ design.T).astype(float), design @ (source[rows] - centre).ravel()
    gram += np.diag(1e-3 + 1e-4 * gram.diagonal())
    taps = rounded_taps(gram, moment)
    removed = (2 * moment - gram @ taps / TAP_ONE) @ taps / TAP_ONE / centre.size
    return EdgeFilter(limit, taps), float(removed)


def rounded_taps(gram: np.ndarray, moment: np.ndarray) -> np.ndarray:
    """Solve normal equations in 256ths."""
    exact = np.linalg.solve(gram, moment)
    taps = nearest_plane(np.linalg.cholesky(gram).T, exact, np.full(len(exact), 1 / TAP_ONE))
    return taps.clip(-MAX_TAP, MAX_TAP)
