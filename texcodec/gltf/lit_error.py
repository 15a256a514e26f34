"""Measure the lit error of a copy of an image, by reading both at its points as a GPU would."""

import numpy as np
from PIL import Image
from scipy import ndimage

from ..imagefiles import values
from ..imagefiles.raster import Raster
from .visibility import Points


def weights_for(points: Points, channels: int) -> np.ndarray:
    """Return each point's weights for an image of this many channels. Grey feeds all of RGB."""
    colours, alpha = points.weights[:, :3], points.weights[:, 3:]
    return np.hstack([colours if channels > 2 else colours.sum(1, keepdims=True), alpha])[
        :, :channels
    ]


def read_at(raster: Raster, points: Points, full_shape: tuple[int, ...]) -> np.ndarray:
    """Return the (point, channel) codes that trilinear filtering gives of an 8-bit image.

    The points' levels are those of an image of `full_shape`.
    """
    pixels = np.atleast_3d(raster.pixels)
    halvings = np.log2(np.prod(full_shape) / np.prod(pixels.shape[:2])) / 2
    levels = np.clip(points.level - halvings, 0, max(pixels.shape[:2]).bit_length() - 1)
    found = np.zeros((len(levels), pixels.shape[2]), np.float32)
    for channel, column in enumerate(found.T):
        is_curved = values.is_srgb(raster) and channel < values.colour_count(pixels)
        table = np.linspace(0, 1, 256, dtype=np.float32)
        plane = (values.to_linear(table) if is_curved else table)[pixels[..., channel]]
        for level in range(int(np.ceil(levels.max())) + 1):
            plane = np.asarray(Image.fromarray(plane).reduce(2)) if level else plane
            (near,) = np.nonzero(np.abs(levels - level) < 1)
            places = (points.uv[near, ::-1] * plane.shape - 0.5).T
            read = ndimage.map_coordinates(plane, places, order=1, mode="nearest")
            column[near] += (1 - np.abs(levels[near] - level)) * read
        column[:] = 255 * (values.to_srgb(column) if is_curved else column)
    return found
