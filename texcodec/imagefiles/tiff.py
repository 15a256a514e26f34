"""16-bit and floating-point TIFF files, which Pillow would cut to 8 bits."""

import io

import numpy as np
import tifffile
from PIL import Image

from ..errors import InputError
from ..limits import check_size
from .floats import from_floats
from .from_pillow import colour_of, from_pillow, upright
from .picture import Picture

_MIN_IS_WHITE, _MIN_IS_BLACK, _RGB, _CMYK = 0, 1, 2, 5
_FLOATING_POINT = 3


def read_deep_tiff(data: bytes, max_pixels: int) -> Picture | None:
    """None for a file that Pillow reads without loss."""
    with tifffile.TiffFile(io.BytesIO(data)) as tiff:
        page = tiff.pages.first
        is_float = page.sampleformat == _FLOATING_POINT
        if not is_float and (page.sampleformat != 1 or np.max(page.bitspersample) > 16):
            raise InputError("signed and 32-bit integer images are not supported")
        packed_alpha = page.photometric == _RGB and page.extrasamples == (0,)
        if page.bitspersample != 16 and not packed_alpha and not is_float:
            return None
        check_size(page.imagewidth, page.imagelength, max_pixels)
        if (
            page.photometric not in (_MIN_IS_WHITE, _MIN_IS_BLACK, _RGB, _CMYK)
            or page.samplesperpixel > 4
            or page.imagedepth > 1
        ):
            raise InputError("this TIFF is not grey, RGB or CMYK with at most four channels")
        pixels = page.asarray()
        pixels = np.moveaxis(pixels, 0, -1) if page.axes.startswith("S") else pixels
        pixels = upright(pixels, page.tags.valueof("Orientation", 1))
        if is_float:
            return from_floats(pixels)
        if page.photometric == _CMYK:
            inks = np.rint(pixels / 257).astype(np.uint8)
            holder = Image.frombytes("CMYK", inks.shape[1::-1], inks.tobytes())
        else:
            holder = Image.Image()
        holder.info["icc_profile"] = page.iccprofile
        if page.photometric == _CMYK:
            return from_pillow(holder)
        return Picture(~pixels if page.photometric == _MIN_IS_WHITE else pixels, colour_of(holder))


def write_deep_tiff(pixels: np.ndarray, profile: bytes) -> bytes:
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    output = io.BytesIO()
    tifffile.imwrite(
        output,
        pixels,
        photometric="rgb" if channels > 2 else "minisblack",
        extrasamples=["unassalpha"] if channels in (2, 4) else None,
        compression="zlib",
        iccprofile=profile or None,
        metadata=None,
    )
    return output.getvalue()
