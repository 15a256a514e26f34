"""Large areas of one value, which are kept exact, and filling in what need not be coded."""

import numpy as np

from ..model.layers import MOST_PLATEAUS

_CELL = 8
# A colour must fill this share of the picture's cells, and at least this many of them.
_LEAST_SHARE, _FEWEST_CELLS = 0.01, 4
# Smaller islands of a plateau's colour are chance, and would only cost bytes.
_SMALLEST_ISLAND = 16


def find_plateaus(samples: np.ndarray) -> np.ndarray:
    """The colours of the large flat areas of (height, width, channel) samples, one a row."""
    rows, columns = samples.shape[0] // _CELL, samples.shape[1] // _CELL
    cells = samples[: rows * _CELL, : columns * _CELL].reshape(
        rows, _CELL, columns, _CELL, samples.shape[2]
    )
    # Two corners rule out nearly every cell of a photograph.
    y, x = np.nonzero((cells[:, 0, :, 0] == cells[:, -1, :, -1]).all(-1))
    likely = cells[y, :, x]
    flat = likely[(likely == likely[:, :1, :1]).all((1, 2, 3)), 0, 0]
    colours, counts = np.unique(flat, axis=0, return_counts=True)
    order = np.argsort(-counts, kind="stable")[:MOST_PLATEAUS]
    return colours[order[counts[order] >= max(_LEAST_SHARE * rows * columns, _FEWEST_CELLS)]]


def plateau_indices(samples: np.ndarray, plateaus: np.ndarray, every_pixel: bool) -> np.ndarray:
    """For each pixel, one more than the number of its plateau, or 0."""
    indices = np.zeros(samples.shape[:2], np.uint8)
    for number, colour in enumerate(plateaus, 1):
        found = (samples == colour).all(2)
        if not every_pixel:
            from scipy import ndimage

            labels, _ = ndimage.label(found)
            found &= (np.bincount(labels.ravel()) >= _SMALLEST_ISLAND)[labels]
        indices[found] = number
    return indices


def fill_smoothly(plane: np.ndarray, is_free: np.ndarray) -> None:
    """Give the free pixels values that continue the others, and so cost few bits."""
    if is_free.all():
        plane[:] = 0
    elif is_free.any():
        weights = (~is_free).astype(np.float32)
        plane[is_free] = _spread(plane * weights, weights)[is_free]


def _spread(sums: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Where the weights are low, values come from the same picture at half the size."""
    if weights.min() >= 1 or weights.size == 1:
        return sums / weights
    coarse = _spread(_halved(sums), _halved(weights))
    smooth = coarse.repeat(2, 0).repeat(2, 1)[: len(sums), : sums.shape[1]]
    for _ in range(2):
        padded = np.pad(smooth, 1, "edge")
        around = (padded[:-2, 1:-1] + padded[2:, 1:-1] + padded[1:-1, :-2] + padded[1:-1, 2:]) / 4
        smooth = (sums + np.maximum(1 - weights, 0) * around) / np.maximum(weights, 1)
    return smooth


def _halved(values: np.ndarray) -> np.ndarray:
    even = np.pad(values, [(0, side % 2) for side in values.shape])
    return even[::2, ::2] + even[1::2, ::2] + even[::2, 1::2] + even[1::2, 1::2]
