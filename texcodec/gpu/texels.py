"""Choose what a GPU file holds of a map, so that a shader samples the source's own values."""

from dataclasses import dataclass

import numpy as np

from ..block_formats import FORMATS
from ..errors import InputError
from ..imagefiles import values as light
from ..imagefiles.raster import Raster, to_8_bits

# Half floats are used if they miss by no more than this share of the range in use.
_HALF_ERROR = 1e-3
# Values may leave 0..1 by this much and still go into blocks.
_OVERSHOOT = 0.01


@dataclass(frozen=True)
class Texels:
    """Hold (height, width, channel) `pixels` of 8 or 16 bits or floats, and a note for the user."""

    pixels: np.ndarray
    is_srgb: bool
    note: str = ""


def fits_blocks(raster: Raster) -> bool:
    if not raster.is_float or light.has_signed_normals(raster):
        return True
    values = light.values_of(raster)
    return bool(values.min() >= -_OVERSHOOT and values.max() <= 1 + _OVERSHOOT)


def plain_texels(raster: Raster) -> Texels:
    pixels, is_srgb = np.atleast_3d(raster.pixels), light.is_srgb(raster)
    if not raster.is_float and (pixels.itemsize == 1 or not is_srgb):
        return Texels(pixels, is_srgb)
    values = light.linear_light(raster, light.meaning_of(raster).is_premultiplied)
    if not raster.is_float:
        note = "no GPU format has 16-bit sRGB, so the colour is written as linear light"
        return Texels(light.as_codes(values, np.uint16), False, note)
    with np.errstate(over="ignore"):
        half = values.astype(np.float16)
    is_enough = (np.abs(half - values) <= _HALF_ERROR * np.ptp(values, axis=(0, 1))).all()
    return Texels(half if is_enough else values, False)


def block_texels(raster: Raster, blocks: str) -> Texels:
    """Return 8-bit texels for a block format.

    Linear light goes to sRGB where the format has it, since that spares the darks.
    """
    meaning, has_srgb = light.meaning_of(raster), FORMATS[blocks].has_srgb
    if not raster.is_float:
        return _from_codes(raster, blocks)
    values = light.linear_light(raster, meaning.is_premultiplied)
    if not fits_blocks(raster):
        raise InputError(
            f"{blocks.upper()} holds only 0 to 1, and the map runs from {values.min():.4g} to "
            f"{values.max():.4g}; without --gpu it is written as floats"
        )
    colour, note = values[..., : light.colour_count(values)], ""
    if light.has_signed_normals(raster):
        colour[:] = (colour + 1) / 2
        note = "its vectors are moved from -1..1 into 0..1, as blocks hold them"
    if is_srgb := meaning.is_light and has_srgb:
        colour[:] = light.to_srgb(colour)
    return Texels(light.as_codes(values, np.uint8), is_srgb, note)


def _from_codes(raster: Raster, blocks: str) -> Texels:
    pixels, is_srgb = np.atleast_3d(raster.pixels), light.is_srgb(raster)
    note = ""
    if is_srgb and not FORMATS[blocks].has_srgb:
        note = f"{blocks.upper()} has no sRGB, so a shader must decode the colour itself"
    elif pixels.itemsize > 1 and light.meaning_of(raster).role in ("height", "data"):
        note = "blocks keep 8 of its 16 bits; without --gpu it keeps all"
    return Texels(to_8_bits(pixels), is_srgb and FORMATS[blocks].has_srgb, note)
