"""Reads the two sides of `compare`, measures normals' angles and sets both side by side."""

import numpy as np

from ..container.frame import MAGIC
from ..decoder.maps import decode_pictures
from ..decoder.opening import open_file
from ..errors import InputError
from ..imagefiles.floats import to_codes, to_floats
from ..imagefiles.picture import Picture
from ..imagefiles.read import read_image
from ..imagefiles.write import write_image
from ..meaning.evidence import PixelEvidence
from ..options import View
from .metrics import in_layout_of

# Pixels between the two halves of a side-by-side picture.
_GUTTER = 8


def pixels_of(
    data: bytes, max_pixels: int, value_range: tuple[float, float] | None = None
) -> np.ndarray:
    """Decode a .txc file or an image file. Floats are put on the source's `value_range`."""
    if data.startswith(MAGIC):
        file = open_file(data, max_pixels)
        if file.maps[0].name:
            raise InputError("the file holds a material: decode it, and compare its maps")
        picture = decode_pictures(file, View(max_pixels=max_pixels))[""]
    else:
        picture = read_image(data, max_pixels)
    if value_range and picture.value_range:
        return to_codes(to_floats(picture.pixels, picture.value_range), value_range)
    return picture.pixels


def angular_errors(source: Picture, other: np.ndarray) -> dict[str, float]:
    """Return the mean and the 99th percentile of the angles between normals, in degrees."""
    if source.pixels.shape[:2] != other.shape[:2] or not (source.meaning and source.meaning.green):
        return {}
    evidence = PixelEvidence(source.pixels, source.value_range)
    a, b = (
        evidence.vectors(evidence.values(p))
        for p in (source.pixels, in_layout_of(other, source.pixels))
    )
    angles = np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=2), (a * b).sum(2)))
    return {
        "angular_error": float(angles.mean()),
        "angular_error_99": float(np.quantile(angles, 0.99)),
    }


def sizes(size: int, source: np.ndarray, source_size: int) -> dict[str, float]:
    return {
        "bytes": size,
        "bits_per_pixel": 8 * size / (source.shape[0] * source.shape[1]),
        "ratio_raw": source.nbytes / size,
        "ratio_source": source_size / size,
    }


def side_by_side(source: np.ndarray, other: np.ndarray, suffix: str) -> bytes:
    """Return an image file with both at 1:1, the source on the left."""
    left = source.shape[1] + _GUTTER
    shape = max(len(source), len(other)), left + other.shape[1], *source.shape[2:]
    sheet = np.full(shape, np.iinfo(source.dtype).max, source.dtype)
    sheet[: len(source), : source.shape[1]] = source
    sheet[: len(other), left:] = in_layout_of(other, source)
    return write_image(Picture(sheet), suffix).data
