"""Bring a material's maps to one size, and back."""

import numpy as np
from PIL import Image


def largest_first(shape: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
    """Return the key by which a material's sizes are sorted."""
    return -shape[0] * shape[1], shape


def resized_pixels(pixels: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if pixels.shape[:2] == tuple(shape):
        return pixels
    planes = (Image.fromarray(plane.astype(np.float32)) for plane in np.moveaxis(pixels, -1, 0))
    size = shape[1], shape[0]
    values = np.dstack([np.asarray(p.resize(size, Image.Resampling.BILINEAR)) for p in planes])
    return np.rint(values).astype(pixels.dtype)
