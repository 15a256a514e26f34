"""Read what Pillow leaves out of an AVIF file: depths above 8 bits, and colour code points."""

import struct
from collections.abc import Iterator
from dataclasses import replace

import imagecodecs
from PIL import Image

from .from_pillow import colour_of, from_pillow, orientation, upright
from .profiles import ranked_colour
from .raster import Raster, from_depth

# The boxes that lead to the image's properties, and the bytes before each one's children.
_CONTAINERS = {b"meta": 4, b"iprp": 0, b"ipco": 0}
# The code point of ITU-T H.273 that says nothing.
_UNSPECIFIED = 2
# Its code point for sRGB's primaries.
_BT709 = 1
# Its code point for sRGB's curve.
_SRGB_TRANSFER = 13
_RGB_FULL_RANGE = b"\0\1"
# The bit of the av1C box that means more than 8 bits a sample.
_IS_DEEP = 0x40
# The bit that then means 12, and not 10.
_HAS_12_BITS = 0x20


def read_avif(data: bytes, image: Image.Image) -> Raster:
    boxes = list(_boxes(data))
    settings = next((body[2] for kind, body in boxes if kind == b"av1C"), 0)
    if settings & _IS_DEEP:
        samples = from_depth(
            imagecodecs.avif_decode(data), 12 if settings & _HAS_12_BITS else 10, True
        )
        raster = Raster(upright(samples, orientation(image)), colour_of(image))
    else:
        raster = from_pillow(image)
    stated = next((body for kind, body in boxes if (kind, body[:4]) == (b"colr", b"nclx")), None)
    if not stated or image.info.get("icc_profile"):
        return raster
    primaries, transfer = struct.unpack_from(">HH", stated, 4)
    if primaries == transfer == _UNSPECIFIED:
        return raster
    primaries = _BT709 if primaries == _UNSPECIFIED else primaries
    transfer = _SRGB_TRANSFER if transfer == _UNSPECIFIED else transfer
    colour = replace(raster.colour, code_points=bytes([primaries, transfer]) + _RGB_FULL_RANGE)
    return raster._replace(colour=ranked_colour(colour))


def _boxes(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    position = 0
    while position + 8 <= len(data):
        size, kind = struct.unpack_from(">I4s", data, position)
        if size < 8:
            return
        body, position = data[position + 8 : position + size], position + size
        yield from _boxes(body[_CONTAINERS[kind] :]) if kind in _CONTAINERS else [(kind, body)]
