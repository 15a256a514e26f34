"""The parts of `compare` that are not metrics."""

import numpy as np

from ..codec.api import decode
from ..container.frame import MAGIC
from ..imagefiles.picture import Picture
from ..imagefiles.read import read_image
from ..imagefiles.write import write_image
from .metrics import like

_GUTTER = 8


def pixels_of(data: bytes, max_pixels: int) -> np.ndarray:
    """Decode a .txc file or an image file."""
    if data.startswith(MAGIC):
        return decode(data, max_pixels=max_pixels)
    return read_image(data, max_pixels).pixels


def sizes(size: int, source: np.ndarray, source_size: int) -> dict[str, float]:
    return {
        "bytes": size,
        "bits_per_pixel": 8 * size / (source.shape[0] * source.shape[1]),
        "ratio_raw": source.nbytes / size,
        "ratio_source": source_size / size,
    }


def side_by_side(source: np.ndarray, other: np.ndarray, suffix: str) -> bytes:
    """An image file with both at 1:1, the source on the left."""
    left = source.shape[1] + _GUTTER
    shape = max(len(source), len(other)), left + other.shape[1], *source.shape[2:]
    sheet = np.full(shape, np.iinfo(source.dtype).max, source.dtype)
    sheet[: len(source), : source.shape[1]] = source
    sheet[: len(other), left:] = like(other, source)
    return write_image(Picture(sheet), suffix)
