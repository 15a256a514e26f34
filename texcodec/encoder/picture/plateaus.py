"""Find plateaus: large areas of one value, which are kept exact."""

import numpy as np

from ...model.layers import MAX_PLATEAUS

# Pixels a side, of the squares that are tested for being flat.
_CELL = 8
# A colour must fill this share of the picture's cells.
_MIN_SHARE = 0.01
# It must also fill this many of them.
_MIN_CELLS = 4
# Smaller islands of a plateau's colour are chance, and would only cost bytes.
_MIN_ISLAND = 16


def find_plateaus(samples: np.ndarray, is_unseen: np.ndarray | None) -> np.ndarray:
    """Return the colours of the large flat areas that are seen, one a row."""
    rows, columns = samples.shape[0] // _CELL, samples.shape[1] // _CELL
    cells = samples[: rows * _CELL, : columns * _CELL].reshape(
        rows, _CELL, columns, _CELL, samples.shape[2]
    )
    # Two corners rule out nearly every cell of a photograph.
    may_be_flat = (cells[:, 0, :, 0] == cells[:, -1, :, -1]).all(-1)
    if is_unseen is not None:
        may_be_flat &= ~is_unseen[_CELL // 2 :: _CELL, _CELL // 2 :: _CELL][:rows, :columns]
    y, x = np.nonzero(may_be_flat)
    likely = cells[y, :, x]
    flat = likely[(likely == likely[:, :1, :1]).all((1, 2, 3)), 0, 0]
    colours, counts = np.unique(flat, axis=0, return_counts=True)
    order = np.argsort(-counts, kind="stable")[:MAX_PLATEAUS]
    return colours[order[counts[order] >= max(_MIN_SHARE * rows * columns, _MIN_CELLS)]]


def plateau_indices(samples: np.ndarray, plateaus: np.ndarray, every_pixel: bool) -> np.ndarray:
    """Return for each pixel one more than the number of its plateau, or 0."""
    indices = np.zeros(samples.shape[:2], np.uint8)
    for number, colour in enumerate(plateaus, 1):
        found = (samples == colour).all(2)
        if not every_pixel:
            from scipy import ndimage

            labels, _ = ndimage.label(found)
            found &= (np.bincount(labels.ravel()) >= _MIN_ISLAND)[labels]
        indices[found] = number
    return indices
