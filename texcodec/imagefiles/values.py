"""Converts an image's stored samples to the values and the linear light that they stand for."""

import numpy as np

from ..meaning.contents import Content, Meaning, contents_of
from ..meaning.transfer import PEAK
from .raster import Raster

# The straight piece of sRGB's curve, and the power that follows it.
_TOE_CODED = 0.04045
# The sRGB curve of IEC 61966-2-1 is a straight line below this much light.
_TOE_LINEAR = 0.0031308
# The slope of that line.
_TOE_SLOPE = 12.92
# The offset of the power curve above it.
_OFFSET = 0.055
# The exponent of that curve.
_POWER = 2.4
# A float normal map whose values go below this is stored in -1..1 and not in 0..1.
_SIGNED_BELOW = -0.5


def meaning_of(raster: Raster) -> Meaning:
    """Return what an image's samples mean, which is plain colour if nothing says otherwise."""
    count = 3 if raster.channels > 2 else 1
    holds = tuple[Content, ...]((*contents_of("colour", count), "opacity"))[: raster.channels]
    return raster.meaning or Meaning(holds, not raster.is_float, raster.is_premultiplied)


def is_srgb(raster: Raster) -> bool:
    """Tell whether the colours are on the sRGB curve.

    A file that stores no meaning may still have a colour chunk that says linear.
    """
    return meaning_of(raster).is_srgb and not raster.colour.is_linear


def has_signed_normals(raster: Raster) -> bool:
    return raster.transfer.low < _SIGNED_BELOW and bool(meaning_of(raster).green)


def values_of(raster: Raster) -> np.ndarray:
    """Return the values as float32 with a channel axis. Clear and opaque are exactly 0 and 1."""
    transfer = raster.transfer
    values = transfer.values(np.atleast_3d(raster.pixels))
    if raster.is_float and meaning_of(raster).has_alpha:
        alpha, step = values[..., -1], (transfer.high - transfer.low) / PEAK
        for end in 0, 1:
            alpha[np.abs(alpha - end) < step] = end
    return values


def to_linear(values: np.ndarray) -> np.ndarray:
    curved = ((np.maximum(values, _TOE_CODED) + _OFFSET) / (1 + _OFFSET)) ** _POWER
    return np.where(values <= _TOE_CODED, values / _TOE_SLOPE, curved)


def to_srgb(values: np.ndarray) -> np.ndarray:
    curved = (1 + _OFFSET) * np.maximum(values, _TOE_LINEAR) ** (1 / _POWER) - _OFFSET
    return np.where(values <= _TOE_LINEAR, values * _TOE_SLOPE, curved)


def colour_count(values: np.ndarray) -> int:
    return 3 if values.shape[2] > 2 else 1


def linear_light(raster: Raster, is_premultiplied: bool) -> np.ndarray:
    """Return the values, with colour as linear light that has, or has not, been multiplied by
    opacity.
    """
    values, meaning = values_of(raster), meaning_of(raster)
    colour, alpha = values[..., : colour_count(values)], values[..., -1:]
    is_weighted = meaning.is_premultiplied
    # An 8-bit file is premultiplied in its coded values, so that must be undone first.
    if is_weighted and (is_srgb(raster) or not is_premultiplied):
        np.divide(colour, alpha, out=colour, where=alpha > 0)
        is_weighted = False
    if is_srgb(raster):
        colour[:] = to_linear(colour)
    if (
        is_premultiplied
        and not is_weighted
        and meaning.is_light
        and meaning.alpha not in (None, "data")
    ):
        colour *= alpha
    return values


def as_codes(values: np.ndarray, kind: type[np.unsignedinteger]) -> np.ndarray:
    return np.rint(values.clip(0, 1) * np.iinfo(kind).max).astype(kind)


def for_display(raster: Raster, kind: type[np.unsignedinteger]) -> np.ndarray:
    """Return floats as an ordinary image holds them: sRGB light, straight alpha and normals in
    0..1.
    """
    values = linear_light(raster, is_premultiplied=False)
    colour = values[..., : colour_count(values)]
    if meaning_of(raster).is_light:
        colour[:] = to_srgb(colour)
    if has_signed_normals(raster):
        colour[:] = (colour + 1) / 2
    return as_codes(values, kind)
