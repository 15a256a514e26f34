"""Reads and writes TIFF files through tifffile."""

import io
from typing import Any

import numpy as np
import tifffile
from PIL import Image
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, SAMPLEFORMAT

from ..errors import InputError, joined_notes
from ..limits import check_size
from ..meaning.colour import Colour
from ..meaning.contents import Alpha
from .floats import from_floats
from .from_pillow import from_pillow, upright
from .profiles import ranked_colour
from .raster import Raster, from_depth, squeezed, to_8_bits

_COLOUR_CHANNELS = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.MASK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.CIELAB: 3,
    PHOTOMETRIC.SEPARATED: 4,
}
# Most readers drop a sample that is marked as of no known use, so data goes as straight alpha does.
_EXTRA_SAMPLES = {"opacity": "unassalpha", "premultiplied": "assocalpha", "data": "unassalpha"}
_ALPHAS = EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA
# Samples a pixel. A file with more is a data cube and not an image.
_MAX_SAMPLES = 16
_FAX = COMPRESSION.CCITTRLE, COMPRESSION.CCITTFAX3, COMPRESSION.CCITTFAX4


def read_tiff(data: bytes, max_pixels: int) -> Raster:
    with tifffile.TiffFile(io.BytesIO(data)) as tiff:
        page = tiff.pages.first
        check_size(page.imagewidth, page.imagelength, max_pixels)
        _refuse_unreadable(page)
        if _needs_pillow(page):
            with Image.open(io.BytesIO(data), formats=["TIFF"]) as image:
                raster = from_pillow(image)
        else:
            raster = _picture_of(page)
        count = sum(not other.keyframe.is_reduced for other in tiff.pages)
    notes = raster.note, f"only the first of its {count} pages is used" * (count > 1)
    return raster._replace(note=joined_notes(*notes))


def _name(value: Any) -> str:
    return getattr(value, "name", str(value))


def _refuse_unreadable(page: Any) -> None:
    colours, bits = _COLOUR_CHANNELS.get(page.photometric, 0), np.max(page.bitspersample)
    is_float = page.sampleformat == SAMPLEFORMAT.IEEEFP
    kind = {SAMPLEFORMAT.UINT: "unsigned", SAMPLEFORMAT.INT: "signed"}.get(
        page.sampleformat, "complex"
    )
    if not colours or (
        page.photometric == PHOTOMETRIC.CIELAB and page.samplesperpixel * bits != 24
    ):
        cause = f"{bits}-bit {_name(page.photometric)} colour"
    elif not is_float and (kind != "unsigned" or bits > 16):
        cause = f"{kind} {bits}-bit integers"
    elif is_float and page.photometric not in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB):
        cause = f"floating-point {_name(page.photometric)} colour"
    elif not colours <= page.samplesperpixel <= _MAX_SAMPLES:
        cause = f"{page.samplesperpixel} channels of {_name(page.photometric)}"
    elif page.imagedepth > 1:
        cause = f"a volume of {page.imagedepth} slices"
    elif page.compression not in tifffile.TIFF.DECOMPRESSORS and not _needs_pillow(page):
        cause = f"compression {_name(page.compression)}"
    else:
        return
    raise InputError(f"TIFF with {cause} is not supported")


def _needs_pillow(page: Any) -> bool:
    """Tell whether a page is of a rare kind that tifffile leaves undecoded or unconverted."""
    is_raw_ycbcr = page.photometric == PHOTOMETRIC.YCBCR and page.compression != COMPRESSION.JPEG
    is_old = page.compression in (*_FAX, COMPRESSION.OJPEG)
    return is_raw_ycbcr or is_old or page.photometric == PHOTOMETRIC.CIELAB


def _picture_of(page: Any) -> Raster:
    # The squeezed shape would be ambiguous for a side of one pixel.
    planes, _, height, width, interleaved = page.shaped
    samples = page.asarray().reshape(planes, height, width, interleaved).transpose(1, 2, 0, 3)
    samples = upright(samples.reshape(height, width, -1), page.tags.valueof("Orientation", 1))
    count, profile = _COLOUR_CHANNELS[page.photometric], page.iccprofile or b""
    colour = ranked_colour(Colour(profile=profile))
    samples, is_premultiplied, note = _without_extras(samples, count, page.extrasamples)
    if page.sampleformat == SAMPLEFORMAT.IEEEFP:
        samples = _straight(samples, 1) if is_premultiplied else samples
        return from_floats(squeezed(samples))._replace(colour=colour, note=note)
    # tifffile itself stretches channels of unequal depths to 8 bits.
    bits = page.bitspersample if isinstance(page.bitspersample, int) else 8
    pixels = from_depth(samples, bits, bits > 8)
    if is_premultiplied:
        pixels = np.rint(_straight(pixels, np.iinfo(pixels.dtype).max)).astype(pixels.dtype)
    colours, extras = pixels[..., :count], pixels[..., count:]
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        colours = ~colours
    elif page.photometric == PHOTOMETRIC.PALETTE:
        colours, extras = _palette(page.colormap)[samples[..., 0].astype(int)], to_8_bits(extras)
    elif page.photometric == PHOTOMETRIC.SEPARATED:
        inks = Image.frombytes("CMYK", colours.shape[1::-1], to_8_bits(colours).tobytes())
        inks.info["icc_profile"] = profile
        colours, extras, colour = from_pillow(inks).pixels, to_8_bits(extras), Colour(srgb=0)
        note = "its CMYK of more than 8 bits became 8-bit sRGB" if bits > 8 else note
    return Raster(
        squeezed(np.dstack([colours, extras]) if extras.size else colours), colour, note=note
    )


def _without_extras(
    samples: np.ndarray, colours: int, kinds: tuple[int, ...]
) -> tuple[np.ndarray, bool, str]:
    """Return the colours and one alpha, whether that is associated, and a note on what else there
    was.
    """
    total = samples.shape[2]
    alpha = next((place for place, kind in enumerate(kinds) if kind in _ALPHAS), None)
    if alpha is None and colours == 1 and total in (3, 4):
        return samples, False, f"its {total} bands of grey are taken for {'RGBA'[:total]}"
    if left := max(total - colours - 1, 0):
        samples = samples[..., [*range(colours), colours + (alpha or 0)]]
    note = f"{left} extra {'channel is' if left == 1 else 'channels are'} left out" * (left > 0)
    return samples, alpha is not None and kinds[alpha] == EXTRASAMPLE.ASSOCALPHA, note


def _straight(samples: np.ndarray, peak: float) -> np.ndarray:
    values = samples.astype(np.float32)
    colour, alpha = values[..., :-1], values[..., -1:]
    np.divide(colour * peak, alpha, out=colour, where=alpha > 0)
    return values if peak == 1 else np.minimum(values, peak)


def _palette(colormap: np.ndarray) -> np.ndarray:
    """Return a palette in 8 bits. Writers widen its entries by 257, by 256 or not at all."""
    return (colormap.T >> 8 * (int(colormap.max()) > 255)).astype(np.uint8)


def write_deep_tiff(pixels: np.ndarray, profile: bytes, alpha: Alpha | None) -> bytes:
    """Return a TIFF file of 16 bits or floats, which Pillow cannot write in colour."""
    channels = pixels.shape[2] if pixels.ndim == 3 else 1
    output = io.BytesIO()
    tifffile.imwrite(
        output,
        pixels,
        photometric="rgb" if channels > 2 else "minisblack",
        extrasamples=[_EXTRA_SAMPLES[alpha]] if alpha else None,
        compression="zlib",
        iccprofile=profile or None,
        metadata=None,
    )
    return output.getvalue()
