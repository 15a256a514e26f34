"""Measure the closed shapes and the long lines in a plane of 8-bit codes."""

import functools
from collections.abc import Callable, Iterator

import numpy as np
from scipy import ndimage

from .. import fft

# Pixels a side, of the middle piece that is measured.
_CROP = 384
# Shapes lie in a band between two blurs, in pixels.
BAND = (0.8, 3)
# The same for the smallest stones.
FINE_BAND = (0.4, 1.5)
# Noise of this many code values is added, so that shapes too faint to be seen do not count.
_UNSEEN = 1.5
# Outlines take these shares of the pixels. In noise, what they leave is all of one piece.
_OUTLINE_SHARES = (0.25, 0.32, 0.4)
# The fewest pixels in a shape.
_MIN_PIXELS = 25
# A piece is no shape unless this many of it would fit into the crop.
_MIN_SHAPES = 16
# Pixels. Spectral lines can close the outlines of shapes this large, but streak their faces.
_BRICK = 500
# In deviations. No speck counts for more, so only a line gives a large mean.
_STRONGEST = 4
# Lines are looked for in this many directions.
_DIRECTIONS = 16
# Pixels, in the longest line that is looked for.
_MAX_LINE = 127
# This share of the pixels is taken to lie on the strongest lines.
_SHARE_ON_LINES = 0.01
# Cells a side, whose contrasts tell a surface from a lone shape.
_CELLS = 16
# A picture is no surface if this share of its cells is empty.
_EMPTY_SHARE = 0.5
# A cell is empty below this share of the usual contrast.
_EMPTY_CONTRAST = 0.1


def middle_band(plane: np.ndarray, widths: tuple[float, float] = BAND) -> np.ndarray:
    """Return a band of frequencies from the middle of the plane."""
    top, left = (max(side - _CROP, 0) // 2 for side in plane.shape)
    middle = plane[top : top + _CROP, left : left + _CROP]
    seen = middle + _UNSEEN * np.random.default_rng(0).standard_normal(middle.shape, np.float32)
    fine, coarse = (ndimage.gaussian_filter(seen, width) for width in widths)
    return fine - coarse


def closed_shares(band: np.ndarray) -> np.ndarray:
    """Return the share of the band that lies in closed shapes, for dark and for light outlines."""
    return np.array([_enclosed(sign * band, _are_shapes) for sign in (1, -1)])


def brick_share(band: np.ndarray) -> float:
    """Return the share of the band that lies in large closed shapes."""
    return max(_enclosed(sign * band, _are_bricks) for sign in (1, -1))


def coherence(band: np.ndarray) -> float:
    """Return how far the band's grain has one direction, from 0 to 1."""
    down, across = np.gradient(band)
    slopes = across + 1j * down
    return float(np.abs(np.mean(slopes**2)) / np.mean(np.abs(slopes) ** 2))


def is_surface(plane: np.ndarray) -> bool:
    """Tell a surface from a logo or a sprite, most of which is empty."""
    if min(plane.shape) < 4 * _CELLS:
        return True
    rows = np.array_split(plane, _CELLS)
    contrasts = np.array([[cell.std() for cell in np.array_split(r, _CELLS, 1)] for r in rows])
    return bool(np.mean(contrasts < _EMPTY_CONTRAST * contrasts.mean()) < _EMPTY_SHARE)


def _are_shapes(labels: np.ndarray, areas: np.ndarray) -> np.ndarray:
    return (areas >= _MIN_PIXELS) & (areas < labels.size / _MIN_SHAPES)


def _are_bricks(labels: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """Tell which pieces are bricks. A strip from side to side, such as a rib, is none."""
    strips = np.r_[np.intersect1d(*labels[[0, -1]]), np.intersect1d(*labels.T[[0, -1]])]
    is_strip = np.isin(np.arange(len(areas)) + 1, strips)
    return _are_shapes(labels, areas) & (areas >= _BRICK) & ~is_strip


def _enclosed(band: np.ndarray, counted: Callable[..., np.ndarray]) -> float:
    """Return the share of what lies between the outlines that they cut into pieces."""
    shares = []
    for threshold in np.quantile(band, _OUTLINE_SHARES):
        labels = ndimage.label(band > threshold)[0]
        areas = np.bincount(labels.ravel())[1:]
        shares.append(areas[counted(labels, areas)].sum() / areas.sum())
    return float(np.mean(shares))


def straightness(band: np.ndarray) -> float:
    """Return the logarithm of the band's mean along the strongest straight lines, in deviations."""
    spectrum = fft.forward_real(_STRONGEST * np.tanh(band / (_STRONGEST * band.std())))
    means = (np.abs(fft.inverse_real(spectrum * line, band.shape)) for line in _lines(band.shape))
    best = functools.reduce(np.maximum, means)
    return float(np.log(best[best >= np.quantile(best, 1 - _SHARE_ON_LINES)].mean()))


def _lines(shape: tuple[int, ...]) -> Iterator[np.ndarray]:
    """Return the spectrum of a thin line in each direction."""
    down, across = (f.astype(np.float32) for f in fft.frequencies(shape))
    length = min(_MAX_LINE, min(shape) // 2)
    for angle in np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS:
        along = down[:, None] * float(np.sin(angle)) + across * float(np.cos(angle))
        yield np.sinc(length * along)
