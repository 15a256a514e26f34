"""Measure a picture's pattern along one axis, where the picture need not tile."""

import numpy as np

from ... import fft

# Two copies of the picture must overlap by this share of it to be compared.
_MIN_OVERLAP = 1 / 8
# A period as long as the whole picture is preferred by this much correlation.
_LONG_PERIOD_CREDIT = 0.1


def overlap_correlations(guide: np.ndarray, axis: int) -> np.ndarray:
    """Return the correlation of (plane, y, x) with itself at each shift, where the two overlap.

    Lines along the axis match at any shift, so they are left out.
    """
    lines = np.moveaxis(guide - guide.mean(axis + 1, keepdims=True), axis + 1, 2)
    side = lines.shape[2]
    lines = lines.reshape(-1, side)
    spectra = fft.forward_real(np.pad(lines, ((0, 0), (0, side))), 1)
    products = fft.inverse_real((np.abs(spectra) ** 2).sum(0).astype(np.complex64), (2 * side,))
    squares = (lines**2).sum(0)
    first, last = np.cumsum(squares)[::-1], np.cumsum(squares[::-1])[::-1]
    # An overlap that holds no joint says little, however well it matches.
    usual = np.arange(side, 0, -1) * squares.mean()
    return products[:side] / (np.maximum(np.sqrt(first * last), usual) + 1e-6)


def period_of(guide: np.ndarray, axis: int) -> int:
    """Return the long shift at which a picture that does not tile is most like itself."""
    side = guide.shape[axis + 1]
    shifts = np.arange(side // 2, int(side * (1 - _MIN_OVERLAP)) + 1)
    merits = overlap_correlations(guide, axis)[shifts] + _LONG_PERIOD_CREDIT * shifts / side
    return int(shifts[np.argmax(merits)])
