"""Measures a distance between textures that ignores where things are."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .. import fft
from ..model.moments import taper

# Only this many pixels each way are compared, which bounds the time.
_MAX_CROP = 1024
# The side of the compared patches, in pixels.
_PATCH = 5
# Patches are compared at this many scales, an octave apart.
_SCALES = 3
# The random projections of the sliced Wasserstein distance.
_DIRECTIONS = 32
# About this many patches are taken from a picture.
_MAX_PATCHES = 30000
_LEVELS = (np.arange(128) + 0.5) / 128
# Differences well under a code value are invisible, however flat the source is.
_VISIBLE = 1.5 / 255


def texture_distance(source: np.ndarray, other: np.ndarray) -> float:
    """Return the distance, which is 0 for equal statistics.

    Both are (height, width, channel) in 0..1, and may differ in size.

    It adds the mean error of the log spectrum in bands, and sliced Wasserstein distances between
    the colours and between the small patches at three scales, relative to the source's spread.
    """
    source, other = (image[:_MAX_CROP, :_MAX_CROP] for image in (source, other))
    colours = _sliced(*(image.reshape(-1, image.shape[2]) for image in (source, other)))
    spectra = np.array([_band_levels(source), _band_levels(other)])
    shared = np.isfinite(spectra).all(0)
    spectrum = np.abs(np.subtract(*spectra[:, shared])).mean() if shared.any() else 0
    patches = 0.0
    for _ in range(_SCALES):
        if min(*source.shape[:2], *other.shape[:2]) >= _PATCH:
            patches += _sliced(_patches(source), _patches(other)) / _SCALES
            source, other = _halved(source), _halved(other)
    return float(spectrum + colours + patches) / 3


def _sliced(first: np.ndarray, second: np.ndarray) -> float:
    directions = np.random.RandomState(0).normal(size=(_DIRECTIONS, first.shape[1]))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    a, b = (
        np.sort(directions @ points[:: len(points) // _MAX_PATCHES | 1].T, axis=1)
        for points in (first, second)
    )
    a, b = (values[:, (_LEVELS * values.shape[1]).astype(int)] for values in (a, b))
    return float((np.abs(a - b).mean(1) / (a.std(1) + _VISIBLE)).mean())


def _patches(image: np.ndarray) -> np.ndarray:
    stride = 1 + int((image.shape[0] * image.shape[1] / _MAX_PATCHES) ** 0.5)
    windows = sliding_window_view(image, (_PATCH, _PATCH), axis=(0, 1))[::stride, ::stride]
    return (windows - windows.mean((-2, -1), keepdims=True)).reshape(-1, image.shape[2] * _PATCH**2)


def _halved(image: np.ndarray) -> np.ndarray:
    rows = image[:-1:2] + image[1::2]
    return (rows[:, :-1:2] + rows[:, 1::2]) / 4


def _band_levels(image: np.ndarray) -> np.ndarray:
    """Return the log amplitude of the grey picture in 6 octaves by 4 orientations; NaN for an empty
    band.
    """
    grey = image.mean(2)
    window = np.outer(taper(grey.shape[0]), taper(grey.shape[1]))
    power = np.abs(fft.forward_real((grey - grey.mean()) * window)) ** 2 / (window**2).sum()
    down, across = fft.frequencies(grey.shape)
    octave = np.floor(-np.log2(np.hypot(down[:, None], across) / 0.71 + 1e-9)).astype(int)
    band = (
        4 * octave + np.rint(np.arctan2(down[:, None], across) / np.pi * 4).astype(int) % 4
    ).ravel()
    totals, counts = np.bincount(band, power.ravel(), 24)[:24], np.bincount(band, None, 24)[:24]
    return np.where(counts > 0, np.log(totals / np.maximum(counts, 1) + _VISIBLE**2) / 2, np.nan)
