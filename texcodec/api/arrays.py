"""Check the images that callers hand in, and turn them into integer channels."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..imagefiles.floats import from_floats
from ..imagefiles.raster import Raster


def as_pixels(image: Any) -> np.ndarray:
    """Return an array or a PIL image as (height, width, channels) of uint8 or uint16."""
    if hasattr(image, "getbands"):
        from ..imagefiles.from_pillow import from_pillow

        image = from_pillow(image).pixels
    try:
        array = np.asarray(image)
    except ValueError:
        raise InputError("the image is not a rectangular array") from None
    array = array[..., None] if array.ndim == 2 else array
    if array.ndim != 3 or not array.size or array.shape[2] > 4:
        raise InputError(
            f"an image must be shaped (height, width) or (height, width, 1 to 4), "
            f"not {np.shape(image)}"
        )
    if array.dtype.kind == "f":
        if not np.isfinite(array).all():
            raise InputError("the image holds NaN or infinity")
        if array.min() < 0 or array.max() > 1:
            raise InputError(
                "a floating-point image must lie in 0..1: HDR is not supported, "
                "and other data needs a role"
            )
        return np.rint(array.astype(np.float32) * 65535).astype(np.uint16)
    if array.dtype.kind == "b":
        return array * np.uint8(255)
    if array.dtype.kind != "u" or array.itemsize > 2:
        raise InputError(f"pixels must be uint8, uint16, bool or float, not {array.dtype}")
    return array.astype(f"u{array.itemsize}", copy=False)


def as_raster(image: Any, is_data: bool) -> Raster:
    """Return an array or a PIL image as a raster. Floats may leave 0..1 only if `is_data`."""
    if hasattr(image, "getbands"):
        from ..imagefiles.from_pillow import from_pillow

        raster = from_pillow(image)
        return raster._replace(pixels=as_pixels(raster.pixels))
    is_float = isinstance(image, np.ndarray) and image.dtype.kind == "f" and image.size
    if is_data and is_float and (image.min() < 0 or image.max() > 1):
        as_pixels(np.zeros(image.shape, np.uint8))
        return from_floats(image)
    return Raster(as_pixels(image))
