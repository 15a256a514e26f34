"""Reading an image file, told by its content, at its full depth."""

import io
import logging
import os
import struct
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PIL import Image, UnidentifiedImageError

from ..errors import InputError, TexcodecError
from ..limits import check_size
from .floats import EXR_MAGIC, read_exr
from .from_pillow import colour_of, from_pillow, orientation, upright
from .picture import Picture
from .png import SIGNATURE

_FORMATS = ("PNG", "JPEG", "WEBP", "BMP", "DDS", "AVIF", "GIF", "QOI", "TIFF", "TGA")
_HDR = "floating-point (HDR) images are read only from TIFF and OpenEXR"
_REFUSED = {
    b"#?RADIANCE": _HDR,
    b"#?RGBE": _HDR,
    b"PF\n": _HDR,
    b"Pf\n": _HDR,
    b"\x89TX": "it is already a .txc file",
}
_TIFF_MAGICS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_FLOAT_DXGI_FORMATS = (2, 6, 10, 16, 26, 34, 41, 54, 67, 95, 96)
# Reading changes settings of the whole process for a moment.
_one_reader = threading.Lock()


def read_image(data: bytes, max_pixels: int) -> Picture:
    for magic, cause in _REFUSED.items():
        if data.startswith(magic):
            raise InputError(cause)
    try:
        with _one_reader, _quiet_libraries():
            return _read(data, max_pixels)
    except UnidentifiedImageError:
        cause = "not an image in a format that texcodec reads, or its header is damaged"
        raise InputError(cause if data else "the file is empty") from None
    except (TexcodecError, MemoryError):
        raise
    except Exception as error:  # The decoders raise many kinds for a damaged file.
        raise InputError(f"damaged or unsupported image: {error}") from None


def _read(data: bytes, max_pixels: int) -> Picture:
    if data.startswith(EXR_MAGIC):
        return read_exr(data, max_pixels)
    if data.startswith(_TIFF_MAGICS):
        from .tiff import read_deep_tiff

        if picture := read_deep_tiff(data, max_pixels):
            return picture
    if data.startswith(b"DDS ") and _is_float_dds(data):
        raise InputError(_HDR)
    with Image.open(io.BytesIO(data), formats=_FORMATS) as image:
        check_size(*image.size, max_pixels)
        # The extra frames of a camera's JPEG or of a TIFF are previews and layers, not motion.
        if getattr(image, "is_animated", False) and image.format not in ("MPO", "TIFF"):
            raise InputError("animations are not supported; save one frame")
        if image.format != "PNG":
            return from_pillow(image)
        return Picture(upright(_png_pixels(data), _png_orientation(data)), colour_of(image))


def _png_chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    position, kind = len(SIGNATURE), b""
    while kind != b"IEND":
        if position + 12 > len(data):
            raise InputError("truncated PNG file")
        length, kind = struct.unpack_from(">I4s", data, position)
        whole = data[position : position + length + 12]
        position += length + 12
        if position <= len(data):
            yield kind, whole
        else:
            kind = b""


def _png_pixels(data: bytes) -> np.ndarray:
    """By libpng, since Pillow cuts 16-bit colour to 8 bits. It is shown only the pixels' chunks."""
    import imagecodecs

    wanted = (b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"IEND")
    return imagecodecs.png_decode(
        SIGNATURE + b"".join(c for kind, c in _png_chunks(data) if kind in wanted)
    )


def _png_orientation(data: bytes) -> int:
    holder = Image.Image()
    holder.info["exif"] = next((c[8:-4] for kind, c in _png_chunks(data) if kind == b"eXIf"), b"")
    return orientation(holder)


def _is_float_dds(data: bytes) -> bool:
    code, extended = (int.from_bytes(data[start : start + 4], "little") for start in (84, 128))
    return extended in _FLOAT_DXGI_FORMATS if data[84:88] == b"DX10" else 111 <= code <= 116


@contextmanager
def _quiet_libraries() -> Iterator[None]:
    """Silence the decoders, some of which write to descriptor 2, and lift Pillow's size limit."""
    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
    for name in "imagecodecs", "tifffile", "PIL":
        logging.getLogger(name).setLevel(logging.CRITICAL)
    sys.stderr.flush()
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as sink, warnings.catch_warnings(action="ignore"):
            os.dup2(sink.fileno(), 2)
            yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        Image.MAX_IMAGE_PIXELS = limit
