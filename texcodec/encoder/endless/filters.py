"""Blur, reduce and correlate planes that repeat."""

import numpy as np
from PIL import Image

from ... import fft


def blurred(spectrum: np.ndarray, shape: tuple[int, ...], *widths: float) -> np.ndarray:
    """Return the plane with this spectrum, blurred by a Gaussian that wraps round its borders.

    With two widths, the second blur is taken off the first, which leaves a band of frequencies.
    """
    down, across = (f.astype(np.float32) ** 2 for f in fft.frequencies(shape))
    gains = [np.outer(*(np.exp(-2 * (np.pi * w) ** 2 * f) for f in (down, across))) for w in widths]
    return fft.inverse_real(spectrum * (gains[0] - sum(gains[1:])), shape)


def band_of(planes: np.ndarray, *widths: float) -> np.ndarray:
    """Return what `blurred` does, for one plane or a stack of them."""
    return blurred(fft.forward_real(planes), planes.shape[-2:], *widths)


def resized(
    plane: np.ndarray, shape: tuple[int, ...], way: Image.Resampling = Image.Resampling.BOX
) -> np.ndarray:
    """Return a plane of floats at another (height, width)."""
    image = Image.fromarray(np.ascontiguousarray(plane, np.float32))
    return np.asarray(image.resize((shape[1], shape[0]), way))


def enlarged(plane: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Return a small plane that repeats at a larger size, with no seam at its borders."""
    image = Image.fromarray(np.pad(plane.astype(np.float32), 1, "wrap"))
    box = 1, 1, plane.shape[1] + 1, plane.shape[0] + 1
    return np.asarray(image.resize((shape[1], shape[0]), Image.Resampling.BILINEAR, box))


def autocorrelation(planes: np.ndarray) -> np.ndarray:
    """Return the correlation of a stack of planes with itself at each shift, round the borders."""
    centred = planes - planes.mean((-2, -1), keepdims=True)
    products = fft.correlations(centred, centred, planes.shape[-2:])
    return products / (products[0, 0] + 1e-9)
