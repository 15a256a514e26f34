"""Write the KTX 2.0 container, with its Khronos data format descriptor."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..block_formats import FORMATS

_IDENTIFIER = b"\xabKTX 20\xbb\r\n\x1a\n"
_HEADER = struct.Struct("<12s9I4I2Q")
_LEVEL = struct.Struct("<3Q")
# The numbers below are those of Vulkan's formats, and of the Khronos Data Format Specification.
_VULKAN_RGBA = {"uint8": 37, "uint16": 91, "float16": 97, "float32": 109}
_VULKAN_RGBA8_SRGB = 43
_MODEL_RGBSDA = 1
_PRIMARIES_BT709 = 1
_TRANSFER_LINEAR = 1
_TRANSFER_SRGB = 2
_DESCRIPTOR_VERSION = 2
_CHANNEL_ALPHA = 15
_SAMPLE_IS_LINEAR = 0x10
_SAMPLE_IS_SIGNED_FLOAT = 0xC0
_FLOAT_LIMITS = struct.pack("<2f", -1, 1)


@dataclass(frozen=True)
class TexelFormat:
    """Describe the texels. Without `blocks`, they are RGBA of this `kind`."""

    blocks: str | None
    kind: np.dtype
    is_srgb: bool
    is_premultiplied: bool
    is_flipped: bool

    @property
    def code(self) -> int:
        if self.blocks:
            return (FORMATS[self.blocks].vulkan or 0) + self.is_srgb
        return _VULKAN_RGBA8_SRGB if self.is_srgb else _VULKAN_RGBA[self.kind.name]

    @property
    def unit(self) -> int:
        """Return the bytes of a block, or of a texel."""
        return FORMATS[self.blocks].block_bytes if self.blocks else 4 * self.kind.itemsize


def write_ktx2(levels: Sequence[bytes], shape: tuple[int, ...], texel_format: TexelFormat) -> bytes:
    """Return the file. `levels` start with the largest."""
    descriptor = _descriptor(texel_format)
    keys = _key(b"KTXorientation", b"ru") * texel_format.is_flipped + _key(
        b"KTXwriter", b"texcodec"
    )
    start = _HEADER.size + _LEVEL.size * len(levels)
    places = start, len(descriptor), start + len(descriptor), len(keys)
    sizes = texel_format.kind.itemsize, shape[1], shape[0]
    # No depth, no layers, one face, and no supercompression.
    header = _HEADER.pack(
        _IDENTIFIER, texel_format.code, *sizes, 0, 0, 1, len(levels), 0, *places, 0, 0
    )
    body, index = bytearray(descriptor + keys), b""
    for level in reversed(levels):
        body += bytes(-(start + len(body)) % texel_format.unit)
        index = _LEVEL.pack(start + len(body), len(level), len(level)) + index
        body += level
    return header + index + body


def _key(name: bytes, value: bytes) -> bytes:
    pair = b"%s\0%s\0" % (name, value)
    return struct.pack("<I", len(pair)) + pair + bytes(-len(pair) % 4)


def _descriptor(texel_format: TexelFormat) -> bytes:
    if texel_format.blocks:
        blocks = FORMATS[texel_format.blocks]
        channels = blocks.khronos_channels
        model, side, peak = blocks.khronos_model, blocks.side, 2**32 - 1
    else:
        channels = 0, 1, 2, _CHANNEL_ALPHA | _SAMPLE_IS_LINEAR * texel_format.is_srgb
        model, side, peak = _MODEL_RGBSDA, 1, 256**texel_format.kind.itemsize - 1
    bits, is_float = 8 * texel_format.unit // len(channels), texel_format.kind.kind == "f"
    limits = _FLOAT_LIMITS if is_float else struct.pack("<2I", 0, peak)
    samples = b"".join(
        struct.pack("<HBB4x", place * bits, bits - 1, channel | _SAMPLE_IS_SIGNED_FLOAT * is_float)
        + limits
        for place, channel in enumerate(channels)
    )
    colour = (
        model,
        _PRIMARIES_BT709,
        _TRANSFER_SRGB if texel_format.is_srgb else _TRANSFER_LINEAR,
        texel_format.is_premultiplied,
    )
    block = struct.pack("<4B2B2xB7x", *colour, side - 1, side - 1, texel_format.unit) + samples
    return struct.pack("<IIHH", 12 + len(block), 0, _DESCRIPTOR_VERSION, 8 + len(block)) + block
