"""Join a patch to a canvas along cheap seams, as in Efros and Freeman's image quilting."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import ndimage


@dataclass(frozen=True)
class PlaneRules:
    """Say how each plane is joined.

    A plane has its weight in any mismatch. It `is_shifted` if a patch's tone is moved to suit the
    canvas, and `is_cut` if a seam is not blended. Patches are chosen on the `matched` planes.
    """

    weights: np.ndarray
    matched: list[int]
    is_shifted: np.ndarray
    is_cut: np.ndarray

    def weighted(self, planes: np.ndarray) -> np.ndarray:
        return planes[self.matched] * self.weights[self.matched, None, None]


def join(
    old: np.ndarray,
    new: np.ndarray,
    known: np.ndarray,
    overlap: tuple[int, int],
    rules: PlaneRules,
) -> np.ndarray:
    """Return `new` in the middle and wherever nothing is `known`, `old` outside a seam on each
    side.
    """
    difference = (old - new)[rules.is_shifted] * known
    # Slow differences of tone are faded out, so that the seams need only match detail.
    radius = (0, max(overlap[0] // 2, 1) | 1, max(overlap[1] // 2, 1) | 1)
    support = _blur(known[None].astype(np.float32), radius)
    offset = _blur(difference, radius) / np.maximum(support, 0.35)

    new = new.copy()
    new[rules.is_shifted] += offset * np.outer(*map(_border_weights, known.shape, overlap))
    error = ndimage.uniform_filter(np.tensordot(rules.weights**2, (old - new) ** 2, 1) * known, 3)
    inside = _between_seams(error, overlap[1]) & _between_seams(error.T, overlap[0]).T
    share = np.maximum(ndimage.uniform_filter(inside.astype(np.float32), 2), ~known)
    shares = np.where(rules.is_cut[:, None, None], inside | ~known, share)
    return old + shares * (new - old)


def _blur(values: np.ndarray, size: tuple[int, ...]) -> np.ndarray:
    return ndimage.uniform_filter(ndimage.uniform_filter(values, size), size)


def _border_weights(length: int, overlap: int) -> np.ndarray:
    """Return weights of one within `overlap` of the ends, which fall toward the middle."""
    depth = np.minimum(np.arange(length), np.arange(length)[::-1]) / overlap
    return np.clip(1.6 - 0.6 * depth, 0.4, 1).astype(np.float32)


def _between_seams(error: np.ndarray, overlap: int) -> np.ndarray:
    """Return the area between the cheapest top-to-bottom paths through the left and
    right margins.
    """
    height, width = error.shape
    overlap = min(overlap, width)
    total = np.full((height, 2, overlap + 2), np.inf, np.float32)
    total[:, 0, 1:-1], total[:, 1, 1:-1] = error[:, :overlap], error[:, ::-1][:, :overlap]
    for above, row in itertools.pairwise(total):
        row[:, 1:-1] += np.minimum(np.minimum(above[:, :-2], above[:, 2:]), above[:, 1:-1])
    paths = []
    for side in total.swapaxes(0, 1).tolist():
        path = [side[-1].index(min(side[-1]))]
        for costs in side[-2::-1]:
            path.append(min(range(path[-1] - 1, path[-1] + 2), key=costs.__getitem__))
        paths.append(np.array(path[::-1])[:, None])
    return (np.arange(width) >= paths[0]) & (np.arange(width) < width - paths[1])
