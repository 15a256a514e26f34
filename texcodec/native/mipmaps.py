"""Make mipmaps, by the C core's rules for what each map holds."""

import ctypes

import numpy as np

from ..meaning.contents import Meaning
from ..meaning.transfer import INTEGERS, Transfer
from .decoder import MapHeader, MapMeaning, check
from .host import call_with_host
from .library import call

_INTEGERS = "channels sample_bytes is_srgb is_normal is_premultiplied has_straight_alpha opacities"


class Filtering(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_int32) for name in _INTEGERS.split()),
        *((name, ctypes.c_float) for name in ("cutoff", "offset", "scale")),
        *((name, ctypes.c_float * 4) for name in ("low", "high")),
    )


def filtering_for(
    pixels: np.ndarray, meaning: Meaning, is_unit: bool, transfer: Transfer = INTEGERS
) -> Filtering:
    """Return how to filter (height, width, channel) codes, or float32 values."""
    item = MapHeader(channels=pixels.shape[2], depth=min(8 * pixels.itemsize, 16))
    item.is_float, item.low, item.high = transfer.is_float, transfer.low, transfer.high
    call(
        "txc_choose_filtering",
        item,
        MapMeaning.from_meaning(meaning),
        is_unit,
        found := Filtering(),
    )
    if pixels.dtype.kind == "f":
        found.sample_bytes, found.scale = pixels.itemsize, 1
        # The mean of unit vectors may lie outside the range of each of their parts.
        found.low[: item.channels] = np.minimum(pixels.min((0, 1)), -1 if is_unit else np.inf)
        found.high[: item.channels] = np.maximum(pixels.max((0, 1)), 1 if is_unit else -np.inf)
    return found


def keep_cut_outs(pixels: np.ndarray, smaller: np.ndarray, filtering: Filtering) -> None:
    """Cut a smaller copy out anew, in place, if it would fare otherwise in the alpha test."""
    source = np.ascontiguousarray(pixels)
    call("txc_keep_cut_outs", filtering, source, *source.shape[:2], smaller, *smaller.shape[:2])


def smaller_levels(
    pixels: np.ndarray, filtering: Filtering, wraps: tuple[bool, bool], count: int
) -> list[np.ndarray]:
    height, width, channels = pixels.shape
    shapes = [(max(height >> n, 1), max(width >> n, 1), channels) for n in range(1, count + 1)]
    stops = np.cumsum([0, *(np.prod(shape) for shape in shapes)])
    levels, source = np.empty(stops[-1], pixels.dtype), np.ascontiguousarray(pixels)
    check(
        call_with_host("txc_make_mipmaps", filtering, source, height, width, *wraps, count, levels)
    )
    return [
        levels[a:b].reshape(shape) for a, b, shape in zip(stops, stops[1:], shapes, strict=False)
    ]
