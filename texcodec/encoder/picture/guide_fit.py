"""Fit guides: small filters that predict one of a material's planes from another map's.

A normal map is the slope of a height map: a quarter turn out of phase, which a cosine transform
cannot see coefficient by coefficient. A filter on the samples can.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...model.filters import binomial, inner
from ...model.layers import MAX_GUIDE_RADIUS, MAX_GUIDES, TAP_ONE, Guide
from .filter_fit import rounded_taps
from .rate_estimate import block_transform

_RADII = (0, 1, 2, MAX_GUIDE_RADIUS)
# About what one tap takes in the file.
_BITS_PER_TAP = 6.5
# Each guide costs the decoder time, so it must save at least this.
_MIN_BITS_PER_PIXEL = 0.005
# The share of a plane's blur that is taken from it before the fit.
_WHITENING = 0.97
# The share of its own diagonal that is added to the Gram matrix, which keeps taps small.
_RIDGE = 2e-3
# In squared steps: what the quantiser would drop anyway.
_FREE_ERROR = 0.1
# About this many neighbourhoods are fitted to.
_SAMPLES = 12000
# Pixels a side, of the blocks with which quantising is imitated.
_BLOCK = 16
# Pixels. A smaller picture cannot pay for a guide.
MIN_SIDE = 32


def as_sent(plane: np.ndarray, step: float) -> np.ndarray:
    """Return about what the decoder will have of a plane. The sides are multiples of 16."""
    height, width = plane.shape
    blocks = plane.reshape(height // _BLOCK, _BLOCK, width // _BLOCK, _BLOCK).swapaxes(1, 2)
    rounded = np.rint(block_transform(blocks) / (2 * step)) * np.float32(2 * step)
    return block_transform(rounded, inverse=True).swapaxes(1, 2).reshape(plane.shape)


def predicted(guides: tuple[Guide, ...], sent: dict[int, np.ndarray]) -> np.ndarray | int:
    total: np.ndarray | int = 0
    for guide in guides:
        source, radius = sent[guide.source], len(guide.taps) // 2
        shifted = sliding_window_view(np.pad(source, radius, "edge"), source.shape)
        total = total + sum(
            np.float32(guide.taps[y, x] / TAP_ONE) * shifted[y, x]
            for y, x in np.argwhere(guide.taps)
        )
    return total


def neighbourhoods(plane: np.ndarray) -> np.ndarray:
    """Return windows of the whitened plane: bits are spread over all frequencies, and energy is
    not.
    """
    whitened = inner(plane, 1) - _WHITENING * binomial(plane, 1)
    stride, side = 1 + int((plane.size / _SAMPLES) ** 0.5), 2 * MAX_GUIDE_RADIUS + 1
    return sliding_window_view(whitened, (side, side))[::stride, ::stride].reshape(-1, side, side)


def fit_guides(
    target: np.ndarray, windows: dict[int, np.ndarray], step: float, pixel_count: int
) -> tuple[Guide, ...]:
    """Return the guides that save most bits.

    `windows` has the neighbourhoods of the earlier planes.
    """
    wanted = neighbourhoods(target)[:, MAX_GUIDE_RADIUS, MAX_GUIDE_RADIUS]
    # What lies under the quantiser's own error costs nothing.
    floor, energy = _FREE_ERROR * step**2 * len(wanted), float(wanted @ wanted)

    def solved(sources: list[int], radius: int) -> tuple[float, tuple[Guide, ...]]:
        near = slice(MAX_GUIDE_RADIUS - radius, MAX_GUIDE_RADIUS + radius + 1)
        design = np.hstack([windows[i][:, near, near].reshape(len(wanted), -1) for i in sources])
        gram, moment = (design.T @ design).astype(float), design.T @ wanted
        taps = rounded_taps(gram + np.diag(1 + _RIDGE * gram.diagonal()), moment)
        left = wanted - design @ (taps / TAP_ONE).astype(np.float32)
        # Each tap explains a little by chance.
        ratio = (energy + floor) / (float(left @ left) * (1 + len(taps) / len(wanted)) + floor)
        squares = taps.reshape(len(sources), 2 * radius + 1, -1)
        saved = pixel_count / 2 * np.log2(ratio) - _BITS_PER_TAP * len(taps)
        return saved, tuple(map(Guide, sources, squares))

    sources: list[int] = []
    best: tuple[float, tuple[Guide, ...]] = 0, ()
    while len(sources) < min(MAX_GUIDES, len(windows)):
        unused = [i for i in windows if i not in sources]
        sources.append(max(unused, key=lambda i: solved([*sources, i], 1)[0]))
        option = max((solved(sources, radius) for radius in _RADII), key=lambda found: found[0])

        if option[0] < best[0] + _MIN_BITS_PER_PIXEL * pixel_count:
            break
        best = option
    return best[1]
