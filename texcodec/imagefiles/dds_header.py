"""Read and write the header of a DDS file, and its DX10 extension."""

import struct
from typing import NamedTuple

from ..errors import InputError
from ..meaning.contents import Alpha

MAGIC = b"DDS "
# The flags of the pixel format, which Microsoft calls DDPF_*.
ALPHA_PIXELS = 0x1
ALPHA_ONLY = 0x2
FOUR_CC = 0x4
RGB = 0x40
LUMINANCE = 0x20000
_HEADER = struct.Struct("<4s7I44x2I4s5I2I12x")
_EXTENSION = struct.Struct("<5I")
# Bytes, as the header states of itself.
_HEADER_SIZE = 124
# Bytes, likewise.
_PIXEL_FORMAT_SIZE = 32
# These four say which of the header's fields are set: DDSD_*.
_REQUIRED_FIELDS = 0x1007
_HAS_PITCH = 0x8
_HAS_MIPMAPS = 0x20000
_HAS_SIZE = 0x80000
# These four are the capabilities: DDSCAPS_* and DDSCAPS2_*.
_IS_TEXTURE = 0x1000
_IS_MIPMAPPED = 0x400008
_IS_CUBE = 0x200
_IS_VOLUME = 0x200000
_ALPHA_MODES: dict[Alpha | None, int] = {"opacity": 1, "premultiplied": 2, "data": 4}
# The bits of the extension's last word that hold the alpha mode.
_ALPHA_MODE_BITS = 0x7
_PREMULTIPLIED_CODES = (b"DXT2", b"DXT4")
# The extension's resource dimensions, and its flag for a cube map.
_TEXTURE_2D = 3
_TEXTURE_3D = 4
_EXTENDED_CUBE = 0x4


class PixelFormat(NamedTuple):
    flags: int
    code: bytes
    bits: int
    masks: tuple[int, ...]


class Header(NamedTuple):
    """Hold what a header says.

    `dxgi` is None without the extension. `start` is where the pixels begin.
    """

    width: int
    height: int
    pixel_format: PixelFormat
    dxgi: int | None
    start: int
    is_premultiplied: bool


def pack_header(
    shape: tuple[int, ...],
    levels: int,
    form: PixelFormat,
    dxgi: int,
    alpha: Alpha | None,
    pitch: int = 0,
    size: int = 0,
) -> bytes:
    """Return a header.

    Give the bytes of a row as `pitch`, or those of the first level's blocks as `size`.
    """
    fields = _REQUIRED_FIELDS | (_HAS_PITCH if pitch else _HAS_SIZE) | _HAS_MIPMAPS * (levels > 1)
    surface = _HEADER_SIZE, fields, shape[0], shape[1], pitch or size, 0, levels
    layout = _PIXEL_FORMAT_SIZE, form.flags, form.code, form.bits, *form.masks
    header = _HEADER.pack(MAGIC, *surface, *layout, _IS_TEXTURE | _IS_MIPMAPPED * (levels > 1), 0)
    return header + _EXTENSION.pack(dxgi, _TEXTURE_2D, 0, 1, _ALPHA_MODES.get(alpha, 0)) * (
        form.code == b"DX10"
    )


def read_header(data: bytes) -> Header:
    """Return the header. A file of several images is refused, since all but one would be lost."""
    is_extended = data[84:88] == b"DX10"
    start = _HEADER.size + _EXTENSION.size * is_extended
    if len(data) < start:
        raise InputError("truncated DDS file")
    _, _, _, height, width, _, depth, _, _, flags, code, bits, *masks, _, kinds = (
        _HEADER.unpack_from(data)
    )
    dxgi, dimension, extras, layers, more = (
        _EXTENSION.unpack_from(data, _HEADER.size) if is_extended else (None, _TEXTURE_2D, 0, 1, 0)
    )
    if kinds & _IS_CUBE or extras & _EXTENDED_CUBE:
        raise InputError("a cube map is not supported; save each face as a picture")
    if depth > 1 and (kinds & _IS_VOLUME or dimension == _TEXTURE_3D):
        raise InputError("a volume texture is not supported; save each slice as a picture")
    if layers > 1:
        raise InputError("a texture array is not supported; save each layer as a picture")
    is_premultiplied = (
        more & _ALPHA_MODE_BITS == _ALPHA_MODES["premultiplied"] or code in _PREMULTIPLIED_CODES
    )
    form = PixelFormat(flags, code, bits, tuple(masks))
    return Header(width, height, form, dxgi, start, is_premultiplied)
