"""Writing the KTX 2.0 container, with its Khronos data format descriptor."""

import struct
from collections.abc import Sequence

from .formats import BLOCK_SIDE, FORMATS

_IDENTIFIER = b"\xabKTX 20\xbb\r\n\x1a\n"
_HEADER, _LEVEL = struct.Struct("<12s9I4I2Q"), struct.Struct("<3Q")
_VULKAN_RGBA8, _VULKAN_RGBA8_SRGB, _VULKAN_RGBA16 = 37, 43, 91
_RGBA_MODEL, _BT709, _LINEAR, _SRGB, _DESCRIPTOR_VERSION = 1, 1, 1, 2, 2
_ALPHA_CHANNEL, _BC1_WITH_ALPHA, _IS_LINEAR = 15, 1, 0x10
_WRITER = b"KTXwriter\0texcodec\0"


def write_ktx2(
    levels: Sequence[bytes], shape: tuple[int, ...], blocks: str | None, depth: int, is_srgb: bool
) -> bytes:
    """`levels` start with the largest. Without `blocks` they hold RGBA of this `depth`."""
    if blocks:
        code, unit = FORMATS[blocks].vulkan + is_srgb, FORMATS[blocks].size
    else:
        code = _VULKAN_RGBA16 if depth == 16 else _VULKAN_RGBA8_SRGB if is_srgb else _VULKAN_RGBA8
        unit = depth // 2
    descriptor = _descriptor(blocks, depth, unit, is_srgb)
    keys = struct.pack("<I", len(_WRITER)) + _WRITER + bytes(-len(_WRITER) % 4)
    start = _HEADER.size + _LEVEL.size * len(levels)
    places = start, len(descriptor), start + len(descriptor), len(keys)
    sizes = 1 if blocks else depth // 8, shape[1], shape[0]
    # No depth, no layers, one face, and no supercompression.
    header = _HEADER.pack(_IDENTIFIER, code, *sizes, 0, 0, 1, len(levels), 0, *places, 0, 0)
    body, index = bytearray(descriptor + keys), b""
    for level in reversed(levels):
        body += bytes(-(start + len(body)) % unit)
        index = _LEVEL.pack(start + len(body), len(level), len(level)) + index
        body += level
    return header + index + body


def _descriptor(blocks: str | None, depth: int, unit: int, is_srgb: bool) -> bytes:
    if blocks:
        channels = {"bc5": (0, 1), "bc1": (_BC1_WITH_ALPHA,)}.get(blocks, (0,))
        model, side, peak = FORMATS[blocks].khronos_model, BLOCK_SIDE, 2**32 - 1
    else:
        channels = 0, 1, 2, _ALPHA_CHANNEL | _IS_LINEAR * is_srgb
        model, side, peak = _RGBA_MODEL, 1, 2**depth - 1
    bits = 8 * unit // len(channels)
    samples = b"".join(
        struct.pack("<HBB4xII", place * bits, bits - 1, channel, 0, peak)
        for place, channel in enumerate(channels)
    )
    colour = model, _BT709, _SRGB if is_srgb else _LINEAR, 0
    block = struct.pack("<4B2B2xB7x", *colour, side - 1, side - 1, unit) + samples
    return struct.pack("<IIHH", 12 + len(block), 0, _DESCRIPTOR_VERSION, 8 + len(block)) + block
