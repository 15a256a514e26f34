"""Read the main image of a HEIC or HEIF file, through the optional pillow-heif."""

import io

import numpy as np

from ..errors import InputError
from ..limits import check_size
from ..meaning.colour import Colour
from .profiles import ranked_colour
from .raster import Raster


def read_heif(data: bytes, max_pixels: int) -> Raster:
    """Return the image upright, and as 16-bit if it has more than 8."""
    try:
        import pillow_heif
    except ImportError:
        raise InputError("HEIC files need the heif extra: pip install 'texcodec[heif]'") from None
    file = pillow_heif.open_heif(io.BytesIO(data), convert_hdr_to_8bit=False)
    width, height = file.size
    check_size(width, height, max_pixels)
    colour = ranked_colour(Colour(profile=file.info.get("icc_profile") or b""))
    note = f"it holds {len(file)} pictures, of which the main one is used" * (len(file) > 1)
    return Raster(np.array(file), colour, note=note, is_premultiplied=file.premultiplied_alpha)
