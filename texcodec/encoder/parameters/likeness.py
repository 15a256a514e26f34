"""Judge whether a sample has the source's closed shapes and long lines, at every scale.

Banks see five pixels at a time, so they make the pieces of an outline but do not join them up.
"""

import functools
from collections.abc import Callable, Iterator

import numpy as np
from scipy import ndimage

from ... import fft
from ...model.channels import Channels
from ...native import decoder
from ...system.threads import thread_map
from .level_fit import main_planes

_CROP = 384
_MIN_SIDE = 96
# Shapes lie in a band between two blurs. Level 0 also has the finer one, for the smallest stones.
_BANDS = (0.8, 3), (0.4, 1.5)
# Noise of this many code values is added, so that shapes too faint to be seen do not count.
_UNSEEN = 1.5
# Outlines take these shares of the pixels. In noise, what they leave is all of one piece.
_OUTLINE_SHARES = (0.25, 0.32, 0.4)
_MIN_PIXELS = 25
_MIN_SHAPES = 16
# Lines can close the outlines of shapes this large, but leave streaks all over their faces.
_BRICK = 500
# In deviations. No speck counts for more, so only a line gives a large mean.
_STRONGEST = 4
_DIRECTIONS = 16
_MAX_LINE = 127
_SHARE_ON_LINES = 0.01
# A picture is no surface if this share of its cells has next to none of its usual contrast.
_CELLS = 16
_EMPTY_SHARE = 0.5
_EMPTY_CONTRAST = 0.1
# By how much each measure of the source may exceed the sample's.
_MAX_LOST = {"closed shapes": 0.17, "long lines": 0.65}


def lost_features(data: bytes, channels: Channels, pyramid: list[np.ndarray]) -> list[str]:
    """`data` is a file of parameters, and `pyramid` the source at each of its levels."""
    if lost := plainly_lost(pyramid[0][main_planes(channels)[0]]):
        return lost
    dark, light, lines = np.max([np.zeros(3), *losses_by_level(data, channels, pyramid)], axis=0)
    losses = max(dark, light), lines
    return [name for name, loss in zip(_MAX_LOST, losses, strict=True) if loss > _MAX_LOST[name]]


def plainly_lost(plane: np.ndarray) -> list[str]:
    """What needs no sample to be told."""
    if not is_surface(plane):
        return ["lone shapes"]
    band = _band(_middle(plane), _BANDS[0])
    bricks = max(_enclosed(sign * band, _are_bricks) for sign in (1, -1))
    return ["closed shapes"] * (bricks > 0.5)


def is_surface(plane: np.ndarray) -> bool:
    """False for a logo or a sprite, most of which is empty."""
    if min(plane.shape) < 4 * _CELLS:
        return True
    rows = np.array_split(plane, _CELLS)
    contrasts = np.array([[cell.std() for cell in np.array_split(r, _CELLS, 1)] for r in rows])
    return bool(np.mean(contrasts < _EMPTY_CONTRAST * contrasts.mean()) < _EMPTY_SHARE)


def losses_by_level(data: bytes, channels: Channels, pyramid: list[np.ndarray]) -> list[np.ndarray]:
    header, plane = decoder.inspect(data)[0], main_planes(channels)[0]

    def loss(level: int) -> np.ndarray:
        source = _middle(pyramid[level][plane])
        request = decoder.request_for(
            tuple(side << level for side in source.shape), (0, 0), 0, None
        )
        sample = np.concatenate(decoder.decode(data, header, request, level=level), axis=2)
        synthesised = channels.to_planes(sample)[plane]
        bands = _BANDS[: 1 + (level == 0)]
        return np.max(
            [_measures(source, band) - _measures(synthesised, band) for band in bands], axis=0
        )

    return thread_map(loss, (n for n, p in enumerate(pyramid) if min(p.shape[1:]) >= _MIN_SIDE))


def _middle(plane: np.ndarray) -> np.ndarray:
    top, left = (max(side - _CROP, 0) // 2 for side in plane.shape)
    return plane[top : top + _CROP, left : left + _CROP]


def _band(plane: np.ndarray, widths: tuple[float, float]) -> np.ndarray:
    seen = plane + _UNSEEN * np.random.default_rng(0).standard_normal(plane.shape, np.float32)
    fine, coarse = (ndimage.gaussian_filter(seen, width) for width in widths)
    return fine - coarse


def _measures(plane: np.ndarray, widths: tuple[float, float]) -> np.ndarray:
    """Of dark outlines, of light ones, and of lines."""
    band = _band(plane, widths)
    return np.array([_enclosed(band), _enclosed(-band), _straightness(band)])


def _are_shapes(labels: np.ndarray, areas: np.ndarray) -> np.ndarray:
    return (areas >= _MIN_PIXELS) & (areas < labels.size / _MIN_SHAPES)


def _are_bricks(labels: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """A strip from side to side, such as a rib or a column of stitches, is no brick."""
    strips = np.r_[np.intersect1d(*labels[[0, -1]]), np.intersect1d(*labels.T[[0, -1]])]
    is_strip = np.isin(np.arange(len(areas)) + 1, strips)
    return _are_shapes(labels, areas) & (areas >= _BRICK) & ~is_strip


def _enclosed(band: np.ndarray, counted: Callable[..., np.ndarray] = _are_shapes) -> float:
    """The share of what lies between the outlines that they cut into pieces."""
    shares = []
    for threshold in np.quantile(band, _OUTLINE_SHARES):
        labels = ndimage.label(band > threshold)[0]
        areas = np.bincount(labels.ravel())[1:]
        shares.append(areas[counted(labels, areas)].sum() / areas.sum())
    return float(np.mean(shares))


def _straightness(band: np.ndarray) -> float:
    """The logarithm of the band's mean along the strongest straight lines, in deviations."""
    spectrum = fft.forward_real(_STRONGEST * np.tanh(band / (_STRONGEST * band.std())))
    means = (np.abs(fft.inverse_real(spectrum * line, band.shape)) for line in _lines(band.shape))
    best = functools.reduce(np.maximum, means)
    return float(np.log(best[best >= np.quantile(best, 1 - _SHARE_ON_LINES)].mean()))


def _lines(shape: tuple[int, ...]) -> Iterator[np.ndarray]:
    """The spectrum of a thin line in each direction."""
    down, across = (f.astype(np.float32) for f in fft.frequencies(shape))
    length = min(_MAX_LINE, min(shape) // 2)
    for angle in np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS:
        along = down[:, None] * float(np.sin(angle)) + across * float(np.cos(angle))
        yield np.sinc(length * along)
