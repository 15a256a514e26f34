"""Writing an image in the format that a suffix names."""

import io
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..meaning.colour import Colour
from . import dds_writer
from .floats import to_floats, write_exr
from .picture import Picture
from .png_writer import write_png
from .suffixes import output_format

_SETTINGS: dict[str, dict[str, object]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "WEBP": {"lossless": True, "exact": True},
    "TIFF": {"compression": "tiff_adobe_deflate"},
}
_LARGEST_SIDE = {"JPEG": 65500, "WEBP": 16383, "TGA": 65535}
_HOLDS_PROFILE = "JPEG", "WEBP", "TIFF"


class Written(NamedTuple):
    """A file, and a line for the user if it could not hold everything."""

    data: bytes
    note: str = ""


def write_image(picture: Picture, suffix: str) -> Written:
    """Refuses a format that would drop alpha, depth or the range of floats."""
    name = output_format(suffix)
    return Written(_encoded(picture, name), colour_loss(picture.colour, name))


def colour_loss(colour: Colour, name: str) -> str:
    """A picture that says nothing of its colours is taken as sRGB, so that much is never lost."""
    is_held = name == "PNG" or (
        name in _HOLDS_PROFILE and colour.profile and not colour.code_points
    )
    if is_held or colour.is_like_srgb:
        return ""
    return f"{name} cannot hold this picture's colour space, so it is left out; .png keeps it"


def _encoded(picture: Picture, name: str) -> bytes:
    pixels, colour = picture.pixels, picture.colour
    if picture.span or name == "EXR":
        return _write_floats(picture, name)
    if name == "PNG":
        return write_png(pixels, colour)
    if name == "DDS":
        return dds_writer.write_pixels([np.atleast_3d(pixels)])
    from PIL import Image

    from .profiles import srgb_profile

    channels = pixels[0, 0].size
    profile = srgb_profile() if colour.srgb is not None and channels > 2 else colour.profile
    if pixels.itemsize == 2 and name == "TIFF":
        from .tiff import write_deep_tiff

        return write_deep_tiff(pixels, profile)
    if pixels.itemsize == 2:
        raise InputError(f"{name} cannot hold 16 bits; write .png or .tif")
    if channels in (2, 4) and name in ("JPEG", "BMP"):
        raise InputError(f"{name} cannot hold alpha; write .png, .tga or .webp")
    if max(pixels.shape[:2]) > _LARGEST_SIDE.get(name, 1 << 31):
        raise InputError(f"{name} cannot hold more than {_LARGEST_SIDE[name]} pixels a side")
    output = io.BytesIO()
    Image.fromarray(pixels).save(
        output, name, icc_profile=profile or None, **_SETTINGS.get(name, {})
    )
    return output.getvalue()


def _write_floats(picture: Picture, name: str) -> bytes:
    if name not in ("EXR", "TIFF"):
        raise InputError(f"{name} cannot hold floating-point values; write .tif or .exr")
    pixels = picture.pixels
    values = (
        to_floats(pixels, picture.span)
        if picture.span
        else pixels / np.float32(np.iinfo(pixels.dtype).max)
    )
    if name == "EXR":
        return write_exr(values)
    from .tiff import write_deep_tiff

    return write_deep_tiff(values, picture.colour.profile)
