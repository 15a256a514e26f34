"""Fill a hole with a sample of the Gaussian model, given the pixels around it."""

import numpy as np
from scipy import ndimage
from scipy.fft import next_fast_len

from ..model.appearance import GUIDE_PLANES, guide_knots
from ..model.appearance_fit import fit_appearance
from ..model.curves import SCORES, interpolate, quantiles
from ..model.filters import Wraps
from ..model.moments import measure
from ..model.stationary_fit import fit_stationary
from .conditional import conditional_sample

# Pixels round the hole that the sample is conditioned on.
_CONTEXT = 48
# Unknown pixels that keep opposite borders of the working torus from seeing each other.
_GAP = 16
# The model is chosen as if to describe this many pixels.
_SAMPLES = 30000


class _Colours:
    """Map the known pixels' joint colours to normal scores, since the model is Gaussian."""

    def __init__(self, known: np.ndarray) -> None:
        self._plane_appearances = fit_appearance(known, banded=False).planes
        self._knots = [guide_knots(plane) for plane in known[:GUIDE_PLANES]]
        rests = [self._rest(known, index) for index in range(len(known))]
        self._histograms = [quantiles(rest) for rest in rests]
        self._scores = [SCORES * max(rest.std(), 0.1) for rest in rests]

    def to_normal(self, planes: np.ndarray) -> np.ndarray:
        rests = (self._rest(planes, index) for index in range(len(planes)))
        return np.stack(list(map(interpolate, rests, self._histograms, self._scores)))

    def from_normal(self, normal: np.ndarray) -> np.ndarray:
        planes = np.stack(list(map(interpolate, normal, self._scores, self._histograms)))
        for index, plane in enumerate(planes):
            plane += self._mean(planes, index)
        return planes

    def _rest(self, planes: np.ndarray, index: int) -> np.ndarray:
        return planes[index] - self._mean(planes, index)

    def _mean(self, planes: np.ndarray, index: int) -> np.ndarray | int:
        curves = [mean.values for mean in self._plane_appearances[index].means]
        return sum(map(interpolate, planes, self._knots, curves))


def sample_hole(
    planes: np.ndarray, hole: np.ndarray, sources: np.ndarray, wraps: Wraps, seed: int
) -> np.ndarray:
    """Return planes with `hole` sampled given the `sources`, to which the model is fitted."""
    nearest = ndimage.distance_transform_edt(~sources, return_distances=False, return_indices=True)
    planes = planes[:, *nearest]
    colours = _Colours(np.stack([plane[sources][None] for plane in planes]))
    planes = colours.to_normal(planes)
    weight = np.clip(2 * ndimage.gaussian_filter(sources.astype(np.float32), 3) - 1, 0.01, 1) ** 2
    model, _ = fit_stationary(measure(planes, weight), _SAMPLES, None, None)

    (box,) = ndimage.find_objects(hole.astype(np.uint8))
    rows, columns = map(_context, box, hole.shape, wraps)
    area = rows[:, None], columns
    padding = [
        (
            0,
            0
            if is_wrapped and len(span) == side
            else next_fast_len(len(span) + _GAP, True) - len(span),
        )
        for span, side, is_wrapped in zip((rows, columns), hole.shape, wraps, strict=True)
    ]
    unknown = np.pad(~sources[area], padding, constant_values=True)
    filled = conditional_sample(model, np.pad(planes[:, *area], [(0, 0), *padding]), unknown, seed)
    planes[:, *area] = filled[:, : len(rows), : len(columns)]
    return colours.from_normal(planes)


def _context(span: slice, side: int, wraps: bool) -> np.ndarray:
    """Return the lines near the hole.

    All the lines of an axis that wraps form a torus as they are.
    """
    lines = np.arange(span.start - _CONTEXT, span.stop + _CONTEXT)
    if wraps:
        return lines % side if len(lines) < side else np.arange(side)
    return lines[(lines >= 0) & (lines < side)]
