"""Make a new canvas of a picture's maps, which stay aligned."""

import numpy as np

from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..system.threads import serial_blas
from .planes import patched_pixels
from .request import Request


def new_canvas(pixels: np.ndarray, maps: tuple[Map, ...], request: Request) -> np.ndarray:
    """Return a canvas of patches of (height, width, channel) pixels.

    Where they have no room, the picture repeats.
    """
    with serial_blas():
        channels = fit_channels(pixels, maps)
        if not (request.can_patch(pixels.shape[:2]) and channels.plane_count):
            random = np.random.Generator(np.random.Philox(request.seed))
            sides = zip(request.shape, pixels.shape, strict=False)
            return pixels[
                np.ix_(*((np.arange(n) + random.integers(max(m - n, 0) + 1)) % m for n, m in sides))
            ]

        return patched_pixels(pixels, channels, request)
