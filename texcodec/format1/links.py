"""Applies the small filters that predict one of a material's planes from another."""

import numpy as np

from ..model.filters import Wraps, map_rows
from .layer import TAP_ONE


def apply_link(guide: np.ndarray, taps: np.ndarray, wraps: Wraps) -> np.ndarray:
    weights, margin = (taps / TAP_ONE).astype(np.float32), len(taps) // 2

    def filtered(padded: np.ndarray) -> np.ndarray:
        height, width = (side - 2 * margin for side in padded.shape)
        result = np.zeros((height, width), np.float32)
        for y, x in np.argwhere(taps).tolist():
            result += weights[y, x] * padded[y : y + height, x : x + width]
        return result

    return map_rows(guide, margin, wraps, filtered)
