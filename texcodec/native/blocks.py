"""Call the C core's own block encoders, which are made for load time."""

import ctypes

import numpy as np

from ..block_formats import FORMATS
from ..meaning.contents import Meaning
from .decoder import MapHeader, MapMeaning, check
from .host import call_with_host
from .library import address, call

BLOCK_FORMATS = tuple(name for name, each in FORMATS.items() if each.is_in_decoder)
_RGBA = Meaning(("colour", "colour", "colour", "opacity"))


class Texture(ctypes.Structure):
    _fields_ = (
        ("blocks", ctypes.c_void_p),
        ("size", ctypes.c_size_t),
        *((name, ctypes.c_uint32) for name in ("format", "has_mipmaps", "is_flipped")),
    )


def quick_blocks(rgba: np.ndarray, name: str) -> bytes:
    """Return the blocks of one level of 8-bit RGBA."""
    code, (height, width, _) = BLOCK_FORMATS.index(name), rgba.shape
    sizes = map(ctypes.c_uint32, (code, width, height, False))
    blocks = np.empty(call("txc_texture_size", *sizes, result=ctypes.c_size_t), np.uint8)
    known = (
        MapHeader(width=width, height=height, channels=4, depth=8),
        MapMeaning.from_meaning(_RGBA),
    )
    texture = Texture(address(blocks), blocks.size, code)
    check(
        call_with_host("txc_blocks_from_pixels", *known, np.ascontiguousarray(rgba), 0, 0, texture)
    )
    return blocks.tobytes()
