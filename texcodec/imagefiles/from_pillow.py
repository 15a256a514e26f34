"""Turn a PIL image into upright pixels and their colour information."""

import io
import struct

import numpy as np
from PIL import Image, ImageCms

from ..errors import InputError
from ..meaning.colour import Colour
from .profiles import ranked_colour
from .raster import Raster

# The number of Exif's tag.
_EXIF_ORIENTATION = 0x0112
_PLAIN_MODES = {
    "1": "L",
    "L": "L",
    "LA": "LA",
    "La": "LA",
    "RGBA": "RGBA",
    "RGBa": "RGBA",
    "PA": "RGBA",
}


def from_pillow(image: Image.Image) -> Raster:
    image.load()
    return Raster(upright(_pixels(image), orientation(image)), colour_of(image))


def orientation(image: Image.Image) -> int:
    """Return the Exif orientation that is still to be applied.

    Pillow applies a TIFF's when it loads.
    """
    value = image.getexif().get(_EXIF_ORIENTATION, 1)
    return value if isinstance(value, int) else 1


def upright(pixels: np.ndarray, exif_orientation: int) -> np.ndarray:
    if exif_orientation in (5, 6, 7, 8):
        pixels = pixels.swapaxes(0, 1)
    if exif_orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    return pixels[::-1] if exif_orientation in (3, 4, 7, 8) else pixels


def _pixels(image: Image.Image) -> np.ndarray:
    if image.mode.startswith(("I", "F")):
        values = np.asarray(image)
        if image.mode == "F" or values.min() < 0 or values.max() > 65535:
            raise InputError("floating-point and 32-bit (HDR) images are not supported")
        return values.astype(np.uint16)
    if image.mode in ("CMYK", "LAB"):
        return np.asarray(_to_srgb(image))
    mode = _PLAIN_MODES.get(image.mode, "RGB")
    if image.has_transparency_data and not mode.endswith("A"):
        mode += "A"
    return np.asarray(image if image.mode == mode else image.convert(mode))


def _to_srgb(image: Image.Image) -> Image.Image:
    if image.mode == "CMYK" and (profile := image.info.get("icc_profile")):
        try:
            converted = ImageCms.profileToProfile(
                image, io.BytesIO(profile), ImageCms.createProfile("sRGB"), outputMode="RGB"
            )
        except ImageCms.PyCMSError:
            raise InputError("its CMYK colour profile cannot be read") from None
        return converted or image
    return image.convert("RGB")


def colour_of(image: Image.Image) -> Colour:
    info = image.info
    if image.mode in ("CMYK", "LAB"):
        return Colour(srgb=0)
    gamma, primaries = info.get("gamma"), info.get("chromaticity", ())
    return ranked_colour(
        Colour(
            srgb=info.get("srgb"),
            gamma=fixed_point([gamma] if gamma else []),
            chromaticities=fixed_point(primaries if len(primaries) == 8 else []),
            profile=info.get("icc_profile") or b"",
        )
    )


def fixed_point(values: list[float]) -> bytes:
    return struct.pack(f">{len(values)}I", *(round(value * 100000) for value in values))
