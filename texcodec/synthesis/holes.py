"""Filling holes in a picture from a model of the pixels around them."""

import numpy as np
from scipy import fft as scipy_fft
from scipy import ndimage

from ..model.curves import SCORES, interpolate, quantiles
from ..model.moments import measure
from ..model.stationary_fit import fit_stationary
from .conditional import conditional_sample

_CONTEXT = 48
# Unknown pixels that keep opposite borders of the working torus from seeing each other.
_GAP = 16
_SAMPLES = 30000


def fill_holes(planes: np.ndarray, hole: np.ndarray, seed: int) -> np.ndarray:
    """Planes whose values in `hole` are drawn given the rest. What they held there is not used."""
    nearest = ndimage.distance_transform_edt(hole, return_distances=False, return_indices=True)
    planes = planes[:, *nearest]
    # The model is Gaussian, so each plane is mapped to normal scores of its own spread and back.
    histograms = [quantiles(plane[~hole][None]) for plane in planes]
    scores = [SCORES * max(plane[~hole].std(), 0.1) for plane in planes]
    planes = np.stack(list(map(interpolate, planes, histograms, scores)))
    weight = np.clip(2 * ndimage.gaussian_filter((~hole).astype(np.float32), 3) - 1, 0.01, 1) ** 2
    model, _ = fit_stationary(measure(planes, weight), _SAMPLES, None, None)

    (area,) = ndimage.find_objects(ndimage.maximum_filter(hole, 2 * _CONTEXT + 1).astype(np.uint8))
    height, width = hole[area].shape
    padding = [
        (0, scipy_fft.next_fast_len(side + _GAP, real=True) - side) for side in (height, width)
    ]
    unknown = np.pad(hole[area], padding, constant_values=True)
    filled = conditional_sample(model, np.pad(planes[:, *area], [(0, 0), *padding]), unknown, seed)
    planes[:, *area] = filled[:, :height, :width]
    return np.stack(list(map(interpolate, planes, scores, histograms)))
