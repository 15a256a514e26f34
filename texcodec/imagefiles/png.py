"""Read PNG: its chunks here, and its pixels by libpng, since Pillow cuts 16-bit colour to 8."""

import struct
import zlib
from collections.abc import Iterator

import imagecodecs
from PIL import Image

from ..errors import InputError
from ..limits import MAX_PROFILE_BYTES, check_size
from ..meaning.colour import Colour
from .from_pillow import orientation, upright
from .png_writer import SIGNATURE
from .profiles import ranked_colour
from .raster import Raster

_PIXEL_CHUNKS = b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"IEND"
_OTHER_CHUNKS = b"acTL", b"eXIf", b"cICP", b"iCCP", b"sRGB", b"gAMA", b"cHRM"
# Bytes of a chunk's length, type and checksum.
_FRAMING = 12


def read_png(data: bytes, max_pixels: int) -> Raster:
    chunks = list(_chunks(data))
    bodies = {kind: _body(whole) for kind, whole in chunks if kind in (b"IHDR", *_OTHER_CHUNKS)}
    if len(bodies.get(b"IHDR", b"")) != 13:
        raise InputError("damaged PNG file: it has no valid header")
    width, height = struct.unpack_from(">II", bodies[b"IHDR"])
    check_size(width, height, max_pixels)
    if int.from_bytes(bodies.get(b"acTL", b"")[:4], "big") > 1:
        raise InputError("animations are not supported; save one frame")
    bare = b"".join([SIGNATURE, *(whole for kind, whole in chunks if kind in _PIXEL_CHUNKS)])
    holder = Image.Image()
    holder.info["exif"] = bodies.get(b"eXIf", b"")
    return Raster(upright(imagecodecs.png_decode(bare), orientation(holder)), _colour(bodies))


def _chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    position, kind = len(SIGNATURE), b""
    while kind != b"IEND":
        length, kind = struct.unpack(">I4s", data[position : position + 8].ljust(8, b"\0"))
        start, position = position, position + length + _FRAMING
        if position > len(data):
            raise InputError("truncated PNG file")
        yield kind, data[start:position]


def _body(chunk: bytes) -> bytes:
    if zlib.crc32(chunk[4:-4]) != int.from_bytes(chunk[-4:], "big"):
        raise InputError(f"damaged PNG file: the checksum of {chunk[4:8].decode()} is wrong")
    return chunk[8:-4]


def _colour(bodies: dict[bytes, bytes]) -> Colour:
    def sized(kind: bytes, size: int) -> bytes:
        return bodies[kind] if len(bodies.get(kind, b"")) == size else b""

    _, _, deflated = bodies.get(b"iCCP", b"").partition(b"\0")
    try:
        profile = zlib.decompressobj().decompress(deflated[1:], MAX_PROFILE_BYTES + 1)
    except zlib.error:
        raise InputError("damaged PNG file: its colour profile does not inflate") from None
    intent, gamma = sized(b"sRGB", 1), sized(b"gAMA", 4)
    return ranked_colour(
        Colour(
            srgb=intent[0] if intent else None,
            gamma=gamma if any(gamma) else b"",
            chromaticities=sized(b"cHRM", 32),
            profile=profile,
            code_points=sized(b"cICP", 4),
        )
    )
