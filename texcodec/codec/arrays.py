"""Checking what callers hand in, and turning it into integer channels."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError, LimitError
from ..model.channels import Map, is_safe_name, make_unit_length, spans_of


def as_pixels(image: Any) -> np.ndarray:
    """An array or a PIL image as (height, width, channels) of uint8 or uint16."""
    if hasattr(image, "getbands"):
        from ..imagefiles.from_pillow import from_pillow

        image = from_pillow(image).pixels
    try:
        array = np.asarray(image)
    except ValueError:
        raise InputError("the image is not a rectangular array") from None
    array = array[..., None] if array.ndim == 2 else array
    if array.ndim != 3 or not array.size or array.shape[2] > 4:
        raise InputError(
            f"an image must be shaped (height, width) or (height, width, 1 to 4), "
            f"not {np.shape(image)}"
        )
    if array.dtype.kind == "f":
        if not np.isfinite(array).all():
            raise InputError("the image holds NaN or infinity")
        if array.min() < 0 or array.max() > 1:
            raise InputError("a floating-point image must lie in 0..1; HDR is not supported")
        return np.rint(array.astype(np.float32) * 65535).astype(np.uint16)
    if array.dtype.kind == "b":
        return array * np.uint8(255)
    if array.dtype.kind != "u" or array.itemsize > 2:
        raise InputError(f"pixels must be uint8, uint16, bool or float, not {array.dtype}")
    return array.astype(f"u{array.itemsize}", copy=False)


def single(image: Any, max_pixels: int) -> tuple[np.ndarray, tuple[Map, ...]]:
    pixels = as_pixels(image)
    limits.check_size(pixels.shape[1], pixels.shape[0], max_pixels)
    return pixels, (Map("", pixels.shape[2], 8 * pixels.itemsize),)


def stacked(images: Mapping[str, Any], max_pixels: int) -> tuple[np.ndarray, tuple[Map, ...]]:
    """A material's maps as one array of channels."""
    arrays = {name: as_pixels(image) for name, image in images.items()}
    for name in arrays:
        if not isinstance(name, str) or not is_safe_name(name):
            raise InputError(f"{name!r} cannot name a map: it must be a plain file name")
    if not arrays or len({name.casefold() for name in arrays}) < len(arrays):
        raise InputError(
            "a material needs at least one map, and names that differ in more than case"
        )
    if len({array.shape[:2] for array in arrays.values()}) > 1:
        sizes = ", ".join(f"{name} {a.shape[1]}x{a.shape[0]}" for name, a in arrays.items())
        raise InputError(f"a material's maps must have one size: {sizes}")
    maps = tuple(
        Map(n, a.shape[2], 8 * a.itemsize, _is_normal_map(n, a)) for n, a in arrays.items()
    )
    count = sum(item.channels for item in maps)
    if count > limits.MAX_CHANNELS:
        raise LimitError(f"{count} channels are over the limit of {limits.MAX_CHANNELS}")
    height, width = next(iter(arrays.values())).shape[:2]
    limits.check_size(width, height, max_pixels, count)
    parts = [_normalised(arrays[m.name]) if m.normal else arrays[m.name] for m in maps]
    return np.concatenate(parts, axis=2), maps


def _is_normal_map(name: str, pixels: np.ndarray) -> bool:
    """Whether the colours are vectors of about unit length that point out of the surface.

    Resizing shortens normals, so a map that is named as one is given more slack.
    """
    if pixels.shape[2] < 3:
        return False
    stride = max(1, min(pixels.shape[:2]) // 128)
    vectors = pixels[::stride, ::stride, :3] / (np.iinfo(pixels.dtype).max / 2) - 1
    slack = 0.3 if re.search(r"norm|nrm|(^|[^a-z])(nor|n)([^a-z]|$)", name.lower()) else 0.02
    x, y, z = vectors.mean((0, 1))
    misfit = np.quantile(np.abs(np.linalg.norm(vectors, axis=-1) - 1), 0.9)
    return bool(misfit < slack and z > 0.4 and np.hypot(x, y) < 0.05 + slack)


def _normalised(pixels: np.ndarray) -> np.ndarray:
    values = pixels.astype(np.float32)
    make_unit_length(np.moveaxis(values[..., :3], -1, 0), np.iinfo(pixels.dtype).max / 2)
    return np.rint(values).astype(pixels.dtype)


def unstacked(pixels: np.ndarray, maps: tuple[Map, ...]) -> dict[str, np.ndarray]:
    """Each map in its own depth. Grey maps have no channel axis."""
    return {
        item.name: np.ascontiguousarray(
            pixels[..., span.start if item.channels == 1 else span], f"u{item.depth // 8}"
        )
        for item, span in zip(maps, spans_of(maps), strict=True)
    }


def as_hole(mask: Any, shape: tuple[int, ...]) -> np.ndarray:
    """Where a mask is nearer white than black. A mask of zeros and ones works too."""
    values = as_pixels(mask)
    if values.shape[:2] != shape[:2]:
        raise InputError(
            f"the mask is {values.shape[1]}x{values.shape[0]}, "
            f"but the image is {shape[1]}x{shape[0]}"
        )
    colour = values[..., : 3 if values.shape[2] > 2 else 1].max(2)
    hole = colour > (0 if colour.max() == 1 else np.iinfo(values.dtype).max // 2)
    if values.shape[2] in (2, 4):
        hole &= values[..., -1] > 0
    if hole.all():
        raise InputError("the mask covers the whole image, so there is nothing to learn from")
    return hole
