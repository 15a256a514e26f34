"""Write PNG quickly, in 8 or 16 bits and with colour chunks."""

import struct
import zlib

import imagecodecs
import numpy as np

from ..meaning.colour import Colour

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}
# PNG's number for predicting each row by the one above.
_UP_FILTER = 2
# Bytes in one IDAT chunk.
_CHUNK = 1 << 22

Buffer = bytes | memoryview


def write_png(pixels: np.ndarray, colour: Colour) -> bytes:
    height, width = pixels.shape[:2]
    header = struct.pack(
        ">IIBB3x", width, height, 8 * pixels.itemsize, _COLOUR_TYPES[pixels[0, 0].size]
    )
    extras = {
        b"cICP": colour.code_points,
        b"sRGB": b"" if colour.srgb is None else bytes([colour.srgb]),
        b"gAMA": colour.gamma,
        b"cHRM": colour.chromaticities,
        b"iCCP": colour.profile and b"ICC profile\0\0" + zlib.compress(colour.profile),
    }
    chunks: list[tuple[bytes, Buffer]]
    chunks = [(b"IHDR", header), *((kind, body) for kind, body in extras.items() if body)]
    chunks += [*((b"IDAT", part) for part in _deflated(pixels)), (b"IEND", b"")]
    return b"".join([SIGNATURE, *(piece for kind, body in chunks for piece in _chunk(kind, body))])


def _chunk(kind: bytes, body: Buffer) -> tuple[bytes, Buffer, bytes]:
    return (
        struct.pack(">I4s", len(body), kind),
        body,
        struct.pack(">I", zlib.crc32(body, zlib.crc32(kind))),
    )


def _deflated(pixels: np.ndarray) -> list[memoryview]:
    """Return one zlib stream in pieces.

    Textures have few repeats, so a hard search gains little.
    """
    rows = (
        np.ascontiguousarray(pixels, f">u{pixels.itemsize}").reshape(len(pixels), -1).view(np.uint8)
    )
    lines = bytearray([_UP_FILTER]) * (len(rows) + rows.size)
    filtered = np.frombuffer(lines, np.uint8).reshape(len(rows), -1)
    filtered[0, 1:] = rows[0]
    np.subtract(rows[1:], rows[:-1], out=filtered[1:, 1:])
    stream = memoryview(imagecodecs.deflate_encode(lines, level=1))
    return [stream[start : start + _CHUNK] for start in range(0, len(stream), _CHUNK)]
