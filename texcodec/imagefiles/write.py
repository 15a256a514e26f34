"""Writes an image in the format that a suffix names."""

import io
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..meaning.colour import Colour
from . import dds_writer
from .exr import write_exr
from .png_writer import write_png
from .raster import Raster, squeezed
from .suffixes import output_format
from .values import linear_light, meaning_of, values_of

_SETTINGS: dict[str, dict[str, object]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "WEBP": {"lossless": True, "exact": True},
    "TIFF": {"compression": "tiff_adobe_deflate"},
}
_MAX_SIDE = {"JPEG": 65500, "WEBP": 16383, "TGA": 65535}
_HOLDS_PROFILE = "JPEG", "WEBP", "TIFF"


class Written(NamedTuple):
    """A file, and a line for the user if it could not hold everything."""

    data: bytes
    note: str = ""


def write_image(raster: Raster, suffix: str) -> Written:
    """Return the image's file, or refuse a format that would drop alpha, depth or range."""
    name = output_format(suffix)
    return Written(_encoded(raster, name), colour_loss(raster.colour, name, name == "EXR"))


def colour_loss(colour: Colour, name: str, holds_linear: bool = False) -> str:
    """Return a warning if the format cannot say what the colours mean.

    An image that says nothing of its colours is taken as sRGB, so that much is never lost.
    """
    if holds_linear and colour.is_linear:
        colour = replace(colour, gamma=b"")
    if name == "EXR":
        colour = replace(colour, chromaticities=b"")
    is_held = name == "PNG" or (
        name in _HOLDS_PROFILE and colour.profile and not colour.code_points
    )
    if is_held or colour.is_like_srgb:
        return ""
    return f"{name} cannot hold this picture's colour space, so it is left out; .png keeps it"


def _encoded(raster: Raster, name: str) -> bytes:
    pixels, colour = raster.pixels, raster.colour
    if raster.is_float or name == "EXR":
        return _write_floats(raster, name)
    if name == "PNG":
        return write_png(pixels, colour)
    if name == "DDS":
        return dds_writer.write_pixels([np.atleast_3d(pixels)], meaning_of(raster).alpha)
    # Pillow writes neither 16-bit colour nor any alpha but straight opacity.
    if name == "TIFF" and (pixels.itemsize == 2 or meaning_of(raster).is_premultiplied):
        return _write_tiff(pixels, raster)
    from PIL import Image

    if pixels.itemsize == 2:
        raise InputError(f"{name} cannot hold 16 bits; write .png or .tif")
    if raster.channels in (2, 4) and name in ("JPEG", "BMP"):
        raise InputError(f"{name} cannot hold alpha; write .png, .tga or .webp")
    if max(pixels.shape[:2]) > _MAX_SIDE.get(name, 1 << 31):
        raise InputError(f"{name} cannot hold more than {_MAX_SIDE[name]} pixels a side")
    output = io.BytesIO()
    Image.fromarray(pixels).save(
        output, name, icc_profile=_profile_of(raster) or None, **_SETTINGS.get(name, {})
    )
    return output.getvalue()


def _write_floats(raster: Raster, name: str) -> bytes:
    if name == "EXR":
        return write_exr(linear_light(raster, is_premultiplied=True), raster.colour)
    if name != "TIFF":
        raise InputError(f"{name} cannot hold floating-point values; write .tif or .exr")
    return _write_tiff(squeezed(values_of(raster)), raster)


def _write_tiff(samples: np.ndarray, raster: Raster) -> bytes:
    from .tiff import write_deep_tiff

    return write_deep_tiff(samples, _profile_of(raster), meaning_of(raster).alpha)


def _profile_of(raster: Raster) -> bytes:
    from .profiles import srgb_profile

    is_marked = raster.colour.srgb is not None and raster.channels > 2
    return srgb_profile() if is_marked else raster.colour.profile
