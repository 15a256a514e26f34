"""Make the small picture that goes at the head of a file, to be shown while the rest is coming."""

from dataclasses import replace

import numpy as np

from ..block_formats import BLOCK_SIDE
from ..container import format2
from ..container.endless_fields import endless_sections
from ..decoder.maps import decode_rasters
from ..decoder.opening import open_file
from ..imagefiles.resizing import resized
from ..meaning.colour import Colour
from ..model.filters import BOTH_WRAP
from ..options import Options, View
from .endless.layout import plain_table
from .picture.encode import encode_picture
from .stacks import stacks_of

# The preview gets this share of the file's bytes.
_SHARE = 0.025
# Bytes that it gets for each map at the least, which hold the map's name and its main tones.
_MIN_BYTES_PER_MAP = 110
# Bytes that it gets at the most, so that it ends within TXC_HEAD_BYTES.
_MAX_BYTES = 3800
# Bytes for the tag and the length of its section, and for a plain endless table.
_FRAME_BYTES = 40
# It has about this many bits for each pixel of each map.
_RATE = 1.0
# The limits of its sides, in pixels. An endless table needs the first.
_MIN_SIDE = 8
_MAX_SIDE = 128
# More effort would gain only a few bytes.
_EFFORT = 2


def preview_bytes(size: int, map_count: int) -> int:
    """Return the most bytes that a preview adds to a file of this size."""
    return min(max(round(_SHARE * size), _MIN_BYTES_PER_MAP * map_count + _FRAME_BYTES), _MAX_BYTES)


def with_preview(data: bytes, room: int, max_pixels: int) -> bytes:
    """Return a picture's file with a preview of at most `room` bytes.

    That of an endless picture tiles plainly. Raises `TooFewBytesError` if none fits.
    """
    file = open_file(data, max_pixels)
    rasters = decode_rasters(file, View(max_pixels=max_pixels))
    shape = _shape_for((file.height, file.width), 8 * room / (_RATE * len(rasters)))
    # A colour profile alone could be larger than the whole preview.
    small = {n: resized(each, shape)._replace(colour=Colour()) for n, each in rasters.items()}
    is_endless = isinstance(file, format2.NativeFile) and file.is_endless
    options = Options(tune="psnr", effort=_EFFORT, endless=is_endless, keep_hidden=False)
    stack = replace(stacks_of(small, options)[0], wraps=BOTH_WRAP if is_endless else None)
    preview = encode_picture(stack, options.within(room - _FRAME_BYTES))
    if is_endless:
        preview = format2.with_sections(preview, endless_sections(plain_table(shape)))
    return format2.with_sections(data, {"preview": preview})


def _shape_for(shape: tuple[int, int], pixel_count: float) -> tuple[int, ...]:
    """Return a shape of about this many pixels, in whole blocks and the picture's proportions."""
    scale = min(np.sqrt(pixel_count / np.prod(shape)), _MAX_SIDE / max(shape), 1)
    return tuple(max(round(scale * side / BLOCK_SIDE) * BLOCK_SIDE, _MIN_SIDE) for side in shape)
