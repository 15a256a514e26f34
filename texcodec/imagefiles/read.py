"""Reads an image file at its full depth, telling its format by its content."""

import importlib
import io
import re
import struct

import numpy as np
from PIL import Image

from ..errors import InputError, TexcodecError
from ..limits import check_size
from . import dds_header, exr
from .from_pillow import from_pillow
from .png_writer import SIGNATURE
from .quiet import quiet_libraries
from .raster import Raster

_TIFF_MAGICS = b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"
_HDR = "high dynamic range (HDR) light is not supported"
# Pillow's readers by the start of their files. TGA has no mark, so it is the last resort.
_PILLOW_READERS = {
    rb"\xff\xd8\xff": "Jpeg",
    rb"RIFF....WEBP": "WebP",
    rb"BM": "Bmp",
    rb"....ftyp(....){0,8}avi[fs]": "Avif",
    rb"GIF8": "Gif",
    rb"qoif": "Qoi",
    rb".[\x00\x01][\x01-\x03\x09-\x0b]": "Tga",
}
_HEIF = rb"....ftyp(hei|hev|mif1|msf1)(?!.{0,32}avi[fs])"
_REFUSED = {rb"#\?R(ADIANCE|GBE)|P[Ff]\s": _HDR, rb"\x89TX": "it is already a .txc file"}
_OTHER_FORMATS = {
    rb"\xabKTX": "KTX",
    rb"sB\x13\0": "Basis Universal",
    rb"\x13\xab\xa1\x5c": "ASTC",
    rb"PVR\x03": "PVR",
    rb"\xff\x0a|\0\0\0\x0cJXL ": "JPEG XL",
    rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ": "JPEG 2000",
    rb"II\xbc": "JPEG XR",
    rb"8BPS": "Photoshop",
    rb"gimp xcf": "GIMP",
    rb"P[1-7]\s": "Netpbm",
    rb"%PDF": "PDF",
    rb"\s*<(\?xml|svg)": "SVG or XML",
}
# The offset of the image descriptor byte in a TGA header.
_TGA_DESCRIPTOR = 17
# The part of that byte that counts the bits of alpha.
_TGA_ALPHA_BITS = 0x0F


def read_image(data: bytes, max_pixels: int) -> Raster:
    if not data:
        raise InputError("the file is empty")
    if cause := _match(_REFUSED, data):
        raise InputError(cause)
    if name := _match(_OTHER_FORMATS, data):
        raise InputError(f"{name} files are not supported; save it as PNG or TIFF")
    try:
        with quiet_libraries():
            return _read(data, max_pixels)
    except (TexcodecError, MemoryError):
        raise
    except Exception as error:  # The decoders raise many kinds for a damaged file.
        is_valid = re.search(
            "(?i)unsupported|not supported|not implemented|cannot handle", str(error)
        )
        raise InputError(f"{'unsupported' if is_valid else 'damaged'} image: {error}") from None


def _match(table: dict[bytes, str], data: bytes) -> str | None:
    return next((value for start, value in table.items() if re.match(start, data, re.DOTALL)), None)


def _read(data: bytes, max_pixels: int) -> Raster:
    if data.startswith(SIGNATURE):
        from .png import read_png

        return read_png(data, max_pixels)
    if data.startswith(_TIFF_MAGICS):
        from .tiff import read_tiff

        return read_tiff(data, max_pixels)
    if data.startswith(dds_header.MAGIC):
        from .dds import read_dds

        return read_dds(data, max_pixels)
    if re.match(_HEIF, data, re.DOTALL):
        from .heif import read_heif

        return read_heif(data, max_pixels)
    return (exr.read_exr if data.startswith(exr.MAGIC) else _read_by_pillow)(data, max_pixels)


def _read_by_pillow(data: bytes, max_pixels: int) -> Raster:
    with _opened(data) as image:
        check_size(*image.size, max_pixels)
        if getattr(image, "is_animated", False):
            raise InputError("animations are not supported; save one frame")
        if image.format == "AVIF":
            from .avif import read_avif

            return read_avif(data, image)
        raster = from_pillow(image)
        if (image.format, image.mode) == ("TGA", "RGBA") and not data[
            _TGA_DESCRIPTOR
        ] & _TGA_ALPHA_BITS:
            varies = bool(np.ptp(raster.pixels[..., 3]))
            note = "it declares no alpha, so its fourth channel is left out" * varies
            return raster._replace(pixels=raster.pixels[..., :3], note=note)
        return raster


def _opened(data: bytes) -> Image.Image:
    """Open an image without `Image.open`, whose pixel limit is shared by the whole process."""
    if name := _match(_PILLOW_READERS, data):
        reader = getattr(importlib.import_module(f"PIL.{name}ImagePlugin"), f"{name}ImageFile")
        try:
            return reader(io.BytesIO(data))
        except (SyntaxError, IndexError, struct.error):
            if name != "Tga":
                raise
    raise InputError("not an image in a format that texcodec reads")
