"""Decodes trellis-coded quantisation (Marcellin and Fischer) on Ungerboeck's 32-state code."""

import numpy as np

from .tables import (
    CONTEXTS,
    FIRST_TRELLIS_CONTEXT,
)

# About this many coefficients of a pass share one path through the trellis.
_LANE_LENGTH = 128
# The fewest such paths in a pass.
_MIN_LANES = 8

# How far multiples 0, 1, 2 and all higher ones lie from the middle of the values they stand for.
_SHIFTS = np.zeros((CONTEXTS, 4), np.float32)
_SHIFTS[:22, 1] = 3 / 16
_SHIFTS[20:, 2] = np.repeat([-6 / 16, -4 / 16, -1 / 16], [6, 2, CONTEXTS - 28])
_SHIFT_OF_SIGNED = np.hstack([-_SHIFTS[:, :0:-1], _SHIFTS]).ravel()


def lane_count(contexts: np.ndarray) -> int:
    within = int(np.count_nonzero(contexts >= FIRST_TRELLIS_CONTEXT))
    return max(_MIN_LANES, within // _LANE_LENGTH)


def reconstruct(signed_levels: np.ndarray, contexts: np.ndarray) -> np.ndarray:
    """Return values in steps.

    Small multiples move to the middle of the values that they stand for.
    """
    small = np.clip(signed_levels, -3, 3)
    small += 7 * contexts.astype(np.int32) + 3
    return _SHIFT_OF_SIGNED.take(small) + signed_levels.astype(np.float32)
