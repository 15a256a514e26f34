"""Convert a map to what the exported shaders expect.

That is sRGB light with straight alpha, normals from 0 to 1 with green up, roughness and not gloss,
and a packing in the order of glTF.
"""

from dataclasses import replace

import numpy as np

from ..block_formats import BLOCK_SIDE, FORMATS
from ..gpu.texels import fits_blocks
from ..imagefiles import values
from ..imagefiles.raster import Raster, squeezed
from ..imagefiles.resizing import resized
from ..meaning.colour import Colour
from ..meaning.contents import DEFAULT_PACKING, Content
from ..meaning.transfer import INTEGERS, UNSIGNED
from ..model.filters import BOTH_WRAP

# What a channel that a packing lacks is filled with, from 0 to 1.
_NEUTRAL: dict[Content, int] = {"occlusion": 1, "roughness": 1, "metalness": 0}


def for_shaders(raster: Raster) -> Raster:
    """Return the map in the shaders' conventions, with a note if its values were scaled."""
    return _in_gltf_order(with_green(with_roughness(as_plain_codes(raster)), points_down=False))


def as_plain_codes(raster: Raster) -> Raster:
    """Return the map as codes from 0 to 1, with light in sRGB and straight alpha.

    Only light that is brighter than 1 stays as floats.
    """
    meaning = values.meaning_of(raster)
    if not fits_blocks(raster):
        if meaning.is_light:
            return raster
        note = f"its 0 to 1 stand for {raster.transfer.low:g} to {raster.transfer.high:g}"
        return raster._replace(transfer=INTEGERS, note=note, meaning=meaning)
    is_other_light = meaning.is_light and not values.is_srgb(raster)
    if not (raster.is_float or is_other_light or meaning.is_premultiplied):
        return raster._replace(meaning=meaning)
    is_deep = raster.pixels.itemsize > 1 and not meaning.is_light
    codes = values.for_display(raster, np.uint16 if is_deep else np.uint8)
    plain = replace(meaning, is_srgb=meaning.is_light, is_premultiplied=False)
    return Raster(squeezed(codes), Colour(), meaning=plain)


def with_roughness(raster: Raster, wanted: Content = "roughness") -> Raster:
    """Return the map with roughness in place of gloss, or with the reverse."""
    meaning, other = values.meaning_of(raster), "gloss" if wanted == "roughness" else "roughness"
    holds = tuple(wanted if content == other else content for content in meaning.holds)
    inverted = _inverted(raster, [content == other for content in meaning.holds])
    return inverted._replace(meaning=replace(meaning, holds=holds))


def with_green(raster: Raster, points_down: bool) -> Raster:
    """Return a normal map whose green points this way. Any other map stays as it is."""
    meaning = values.meaning_of(raster)
    if meaning.role != "normal" or meaning.green_points_down == points_down:
        return raster
    inverted = _inverted(raster, [channel == 1 for channel in range(raster.channels)])
    return inverted._replace(meaning=replace(meaning, green_points_down=points_down))


def _inverted(raster: Raster, channels: list[bool]) -> Raster:
    if not any(channels):
        return raster
    if not values.has_signed_normals(raster):
        raster = raster.with_transfer(UNSIGNED)
    pixels = np.atleast_3d(raster.pixels)
    return raster._replace(pixels=squeezed(np.where(channels, ~pixels, pixels)))


def _in_gltf_order(raster: Raster) -> Raster:
    """Return a packing of occlusion, roughness and metalness alone with them in that order."""
    meaning = values.meaning_of(raster)
    known = set(meaning.colours) - {"data"}
    if meaning.role != "packed" or not known <= set(DEFAULT_PACKING):
        return raster
    pixels, peak = raster.pixels.copy(), np.iinfo(raster.pixels.dtype).max
    for place, content in enumerate(DEFAULT_PACKING):
        has = content in known
        pixels[..., place] = (
            raster.pixels[..., meaning.holds.index(content)] if has else peak * _NEUTRAL[content]
        )
    colours = tuple[Content, ...](c if c in known else "data" for c in DEFAULT_PACKING)
    return raster._replace(
        pixels=pixels, meaning=replace(meaning, holds=colours + meaning.holds[3:])
    )


def in_whole_blocks(raster: Raster, blocks: str) -> Raster:
    """Return an image that tiles, enlarged until its sides are whole blocks of this format."""
    unit = FORMATS[blocks].side if blocks in FORMATS else BLOCK_SIDE
    shape = tuple(side + -side % unit for side in raster.pixels.shape[:2])
    return resized(raster, shape, BOTH_WRAP)
