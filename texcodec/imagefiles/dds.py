"""Read the largest level of a DDS file, by its format code or its channel masks."""

import re

import numpy as np
from PIL import Image

from ..errors import InputError
from ..limits import check_size
from ..meaning.colour import Colour
from . import dds_header as flags
from .dds_header import Header, read_header
from .floats import from_floats
from .raster import Raster, from_depth

# Microsoft's DXGI formats in the order of their numbers, from 1. Each word is a layout, and the
# letters after it are its variants.
_VARIANTS = {
    "t": "TYPELESS", "f": "FLOAT", "n": "UNORM", "g": "UNORM_SRGB", "u": "UINT", "s": "SNORM",
    "i": "SINT", "x": "SHAREDEXP", "h": "UF16", "k": "SF16",
}  # fmt: skip
_DXGI = """R32G32B32A32:tfui R32G32B32:tfui R16G16B16A16:tfnusi R32G32:tfui R32G8X24:t
    D32_FLOAT_S8X24:u R32_FLOAT_X8X24:t X32_TYPELESS_G8X24:u R10G10B10A2:tnu R11G11B10:f
    R8G8B8A8:tngusi R16G16:tfnusi R32:t D32:f R32:fui R24G8:t D24_UNORM_S8:u R24_UNORM_X8:t
    X24_TYPELESS_G8:u R8G8:tnusi R16:tf D16:n R16:nusi R8:tnusi A8:n R1:n R9G9B9E5:x R8G8_B8G8:n
    G8R8_G8B8:n BC1:tng BC2:tng BC3:tng BC4:tns BC5:tns B5G6R5:n B5G5R5A1:n B8G8R8A8:n B8G8R8X8:n
    R10G10B10_XR_BIAS_A2:n B8G8R8A8:tg B8G8R8X8:tg BC6H:thk BC7:tng"""
_DXGI_FORMATS = dict(
    enumerate(((w.split(":")[0], _VARIANTS[v]) for w in _DXGI.split() for v in w.split(":")[1]), 1)
) | {115: ("B4G4R4A4", "UNORM")}
_LEGACY_BLOCKS = {
    b"DXT1": 71, b"DXT2": 74, b"DXT3": 74, b"DXT4": 77, b"DXT5": 77, b"ATI1": 80, b"BC4U": 80,
    b"BC4S": 81, b"ATI2": 83, b"BC5U": 83, b"BC5S": 84,
}  # fmt: skip
# Direct3D 9's numbers, which stand where the four letters would.
_LEGACY_NUMBERS = {36: 11, 110: 13, 111: 54, 112: 34, 113: 10, 114: 41, 115: 16, 116: 2}
# Pillow's mode for each block format, and the bytes of a block.
_BLOCKS = {
    "BC1": ("RGBA", 8), "BC2": ("RGBA", 16), "BC3": ("RGBA", 16), "BC4": ("L", 8),
    "BC5": ("RGB", 16), "BC7": ("RGBA", 16),
}  # fmt: skip
_UNSIGNED = "TYPELESS", "UNORM", "UNORM_SRGB", "UINT"
_FIELD = r"([RGBAXD])(\d+)"


def read_dds(data: bytes, max_pixels: int) -> Raster:
    header = read_header(data)
    check_size(header.width, header.height, max_pixels)
    return _picture_of(data, header)._replace(is_premultiplied=header.is_premultiplied)


def _picture_of(data: bytes, header: Header) -> Raster:
    if not header.pixel_format.flags & flags.FOUR_CC and header.dxgi is None:
        return Raster(_legacy_pixels(data, header))
    layout, variant = _format_of(header)
    colour = Colour(srgb=0) if variant == "UNORM_SRGB" else Colour()
    if layout in _BLOCKS and (variant in _UNSIGNED or layout == "BC5"):
        return Raster(_from_blocks(data, header, layout, variant == "SNORM"), colour)
    fields = [(name, int(bits)) for name, bits in re.findall(_FIELD, layout)]
    total, sizes = sum(bits for _, bits in fields), {bits for _, bits in fields}
    if re.fullmatch(f"({_FIELD})+", layout) and total % 8 == 0:
        if variant == "FLOAT" and sizes in ({16}, {32}):
            values = _texels(data, header, total).view(f"<f{min(sizes) // 8}")
            return from_floats(_arranged(list(np.moveaxis(values, -1, 0)), False))
        if variant in _UNSIGNED and max(sizes) <= 16:
            return Raster(_from_fields(data, header, fields, total), colour)
    light = ", which holds high dynamic range (HDR) light," * (layout in ("BC6H", "R9G9B9E5"))
    raise InputError(f"the DDS format {layout}_{variant}{light} is not supported")


def _format_of(header: Header) -> tuple[str, str]:
    code, number = header.pixel_format.code, int.from_bytes(header.pixel_format.code, "little")
    dxgi = header.dxgi or _LEGACY_BLOCKS.get(code) or _LEGACY_NUMBERS.get(number, 0)
    if dxgi in _DXGI_FORMATS:
        return _DXGI_FORMATS[dxgi]
    name = f"DXGI {dxgi}" if dxgi else code.decode() if code.isalnum() else f"number {number}"
    raise InputError(f"the DDS format {name} is not supported")


def _body(data: bytes, header: Header, size: int) -> bytes:
    if not size or len(data) < header.start + size:
        raise InputError("truncated DDS file")
    return data[header.start : header.start + size]


def _texels(data: bytes, header: Header, bits: int) -> np.ndarray:
    """Return the texels as (height, width, byte)."""
    body = _body(data, header, header.width * header.height * bits // 8)
    return np.frombuffer(body, np.uint8).reshape(header.height, header.width, -1)


def _from_blocks(data: bytes, header: Header, layout: str, is_signed: bool) -> np.ndarray:
    mode, size = _BLOCKS[layout]
    body = _body(data, header, -(-header.width // 4) * -(-header.height // 4) * size)
    kind = int(layout[2]), layout + "S" * is_signed
    return np.asarray(Image.frombytes(mode, (header.width, header.height), body, "bcn", kind))


def _from_fields(
    data: bytes, header: Header, fields: list[tuple[str, int]], total: int
) -> np.ndarray:
    """Return the pixels of a format that packs its channels in bit fields.

    DXGI names the fields from the lowest bit.
    """
    masks, shift = {}, 0
    for name, bits in fields:
        masks[name], shift = (1 << bits) - 1 << shift, shift + bits
    wanted = [masks[name] for name in "DRGBA" if name in masks]
    return _arranged(_unpacked(_texels(data, header, total), wanted), False)


def _legacy_pixels(data: bytes, header: Header) -> np.ndarray:
    kinds, _, bits, (*colours, alpha) = header.pixel_format
    if not kinds & (flags.RGB | flags.LUMINANCE | flags.ALPHA_ONLY) or bits not in (8, 16, 24, 32):
        raise InputError("DDS files with palettes, YUV or signed channels are not supported")
    is_grey, has_alpha = not kinds & flags.RGB, kinds & (flags.ALPHA_PIXELS | flags.ALPHA_ONLY)
    masks = [*colours[: 1 if is_grey else 3], alpha if has_alpha else 0]
    if is_grey and max(masks) >> bits:
        # Pillow, and so texcodec 1, wrote grey with masks that lie outside the pixel.
        masks = [0xFF, 0xFF00 * (bits == 16)]
    wanted = [mask for mask in masks if mask]
    if not wanted or max(mask.bit_count() for mask in wanted) > 16:
        raise InputError("DDS channels of no bits or of more than 16 are not supported")
    return _arranged(_unpacked(_texels(data, header, bits), wanted), bool(masks[-1]))


def _unpacked(texels: np.ndarray, masks: list[int]) -> list[np.ndarray]:
    size = 8 if texels.shape[2] > 4 else 4
    words = np.pad(texels, [(0, 0), (0, 0), (0, size - texels.shape[2])]).view(f"<u{size}")[..., 0]
    is_deep = max(mask.bit_count() for mask in masks) > 8
    return [
        from_depth((words & mask) // (mask & -mask), mask.bit_count(), is_deep) for mask in masks
    ]


def _arranged(planes: list[np.ndarray], has_alpha: bool) -> np.ndarray:
    """Return the planes as pixels.

    Red and green get a blue of zero, or would mean grey and alpha.
    """
    if len(planes) == 2 and not has_alpha:
        planes = [*planes, np.zeros_like(planes[0])]
    return planes[0] if len(planes) == 1 else np.dstack(planes)
