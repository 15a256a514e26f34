"""Give each region of a picture the step that suits its weight."""

import numpy as np

# Pixels a side, of a region with its own step.
REGION = 64
# The resolution of that step.
REGION_STEPS_PER_OCTAVE = 8
# In those units, either way.
MAX_REGION_STEP = 10
# The step follows the weight to this power. At one half, every region's last bit gains the same.
_POWER = 0.5


def region_octaves(weights: np.ndarray | None) -> np.ndarray | None:
    """Return the octaves to add to each region's step, from the mean weight of what is seen."""
    if weights is None:
        return None
    totals, counts = (cell_sums(each, REGION) for each in (weights, weights > 0))
    logs = np.log2(totals / np.maximum(counts, 1) + 1e-9)
    most = MAX_REGION_STEP / REGION_STEPS_PER_OCTAVE
    return np.clip(_POWER * (np.average(logs, weights=totals + 1e-9) - logs), -most, most)


def cell_sums(values: np.ndarray, side: int) -> np.ndarray:
    """Return the sum in each square of this side. Those at the far edges may be cut short."""
    for axis in 0, 1:
        values = np.add.reduceat(values, range(0, values.shape[axis], side), axis, np.float32)
    return values
