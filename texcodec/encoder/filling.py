"""Fill in what need not be coded, with values that cost few bits."""

import numpy as np

from ..model.weights import Weights


def with_unseen_filled(pixels: np.ndarray, weights: Weights) -> np.ndarray:
    """Return (height, width, channel) pixels in which those of weight 0 continue the others."""
    result = pixels
    for channel in weights.by_channel:
        if (is_unseen := weights.unseen(channel)) is not None:
            result = pixels.copy() if result is pixels else result
            fill_smoothly(plane := pixels[..., channel].astype(np.float32), is_unseen)
            result[..., channel] = np.rint(plane)
    return result


def with_nearest_seen(pixels: np.ndarray, is_unseen: np.ndarray | None) -> np.ndarray:
    """Return pixels in which each unseen one copies the nearest other, which adds no new values."""
    if is_unseen is None or is_unseen.all():
        return pixels
    from scipy import ndimage

    return pixels[*ndimage.distance_transform_cdt(is_unseen, "chessboard", False, True)]


def fill_smoothly(plane: np.ndarray, is_free: np.ndarray) -> None:
    """Give the free pixels values that continue the others."""
    if is_free.all():
        plane[:] = 0
    elif is_free.any():
        weights = (~is_free).astype(np.float32)
        plane[is_free] = _spread(plane * weights, weights)[is_free]


def _spread(sums: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return sums over weights, with values from half the size where the weights are low."""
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
