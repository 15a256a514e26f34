"""Fill an image's holes, each from the pixels that are like its surroundings."""

import numpy as np
from scipy import ndimage

from ..encoder.parameters.lines_fit import is_periodic
from ..errors import InputError
from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..model.filters import Wraps, wrapping_axes
from ..options import Way
from ..synthesis.hole_patches import patch_hole
from ..synthesis.holes import sample_hole
from ..synthesis.planes import PlaneKinds, is_smooth
from ..synthesis.surroundings import BORDER_WIDTH, alike, border_of
from ..system.threads import serial_blas
from .textures import suits_the_model

# Any more holes than this are specks or scratches, and share one model.
_MAX_SEPARATE_HOLES = 6
# A mask with more shades than this is an image, not a painted mask.
_MAX_PAINTED_SHADES = 16
# If more of a hole's border is clear, the image is taken for a cut-out.
_MIN_CLEAR_SHARE = 0.1


def hole_of(mask: np.ndarray | None, pixels: np.ndarray) -> np.ndarray:
    """Return the hole: white in the mask, or its transparency if it is an image with a part
    erased.
    """
    if mask is not None and mask.shape[:2] != pixels.shape[:2]:
        sizes = ("{1}x{0}".format(*array.shape) for array in (mask, pixels))
        raise InputError("the mask is {}, but the image is {}".format(*sizes))
    if mask is None and not _clear(pixels).any():
        raise InputError("it has no clear pixels to fill, so it needs a mask")
    if mask is None or np.array_equal(mask, pixels):
        hole = _erased(pixels) if _clear(pixels).any() else _painted(pixels)
    else:
        hole = _painted(mask)
        if _clear(mask).any() and (not hole.any() or _is_picture(mask)):
            hole = _erased(mask)
    if hole.all():
        raise InputError("the mask covers the whole image, so there is nothing to learn from")
    return hole


def _clear(pixels: np.ndarray) -> np.ndarray:
    return (pixels[..., -1] == 0) & (pixels.shape[2] in (2, 4))


def _brightness(mask: np.ndarray) -> np.ndarray:
    return mask[..., : 3 if mask.shape[2] > 2 else 1].max(2)


def _painted(mask: np.ndarray) -> np.ndarray:
    """Return where a mask is white. One of zeros and ones works too."""
    brightness = _brightness(mask)
    threshold = 0 if brightness.max() == 1 else np.iinfo(mask.dtype).max // 2
    return (brightness > threshold) & ~_clear(mask)


def _is_picture(mask: np.ndarray) -> bool:
    solid = mask[..., -1] == mask[..., -1].max()
    return len(np.unique(_brightness(mask)[solid])) > _MAX_PAINTED_SHADES


def _erased(pixels: np.ndarray) -> np.ndarray:
    """Return the clear pixels, with the soft edge that an eraser leaves."""
    alpha, clear = pixels[..., -1], _clear(pixels)
    if clear.all():
        return clear
    return ndimage.binary_propagation(clear, mask=alpha < np.median(alpha[~clear]))


def inpaint_pixels(pixels: np.ndarray, hole: np.ndarray, seed: int, way: Way) -> np.ndarray:
    """Return (height, width, channel) pixels with `hole` filled.

    What they held there is not used.
    """
    if not hole.any():
        return pixels.copy()
    result = pixels[tuple(ndimage.distance_transform_edt(hole, None, False, True))]
    wraps = _wraps(result[..., 0], hole)
    # On an axis that tiles, the border moves to where it cuts no hole, if there is such a place.
    shifts = [-_quietest(hole.sum(1 - axis)) * wraps[axis] for axis in (0, 1)]
    result, missing = np.roll(result, shifts, (0, 1)), np.roll(hole, shifts, (0, 1))
    labels, count = ndimage.label(ndimage.maximum_filter(missing, 2 * BORDER_WIDTH + 1))
    for label in range(1, count + 1) if count <= _MAX_SEPARATE_HOLES else [0]:
        part = missing & (labels == label) if label else missing
        with serial_blas():
            result[part] = _filled(result, part, missing, wraps, (seed + label) % 2**64, way)[part]
    return np.roll(result, np.negative(shifts), (0, 1))


def _wraps(plane: np.ndarray, hole: np.ndarray) -> Wraps:
    """Return which axes tile, judged where the border is known. One that is all hole is to tile."""
    columns, rows = ~(hole[0] | hole[-1]), ~(hole[:, 0] | hole[:, -1])
    return (
        wrapping_axes(plane[:, columns])[0]
        if columns.any()
        else bool(hole[0].all() and hole[-1].all()),
        wrapping_axes(plane[rows])[1]
        if rows.any()
        else bool(hole[:, 0].all() and hole[:, -1].all()),
    )


def _quietest(counts: np.ndarray) -> int:
    return int(
        ndimage.gaussian_filter1d(counts.astype(float), len(counts) / 4, mode="wrap").argmin()
    )


def _filled(
    pixels: np.ndarray, hole: np.ndarray, missing: np.ndarray, wraps: Wraps, seed: int, way: Way
) -> np.ndarray:
    """Return the pixels with `hole` filled, which is one part of all that is `missing`."""
    maps, clear = (Map("", pixels.shape[2], 8 * pixels.itemsize),), _clear(pixels) & ~missing
    visible, border = ~missing & ~clear, border_of(hole) & ~missing
    if not (visible & border).any():
        return pixels
    is_cut_out = clear[border].mean() > _MIN_CLEAR_SHARE
    if clear.any():
        # Hidden colour is arbitrary, so it must guide nothing.
        pixels = pixels.copy()
        pixels[clear, :-1] = pixels[visible & border, :-1].mean(0)
    channels = fit_channels(pixels[~missing][None], maps)
    if not channels.plane_count:
        return pixels
    planes = channels.to_planes(pixels)
    usable = ~missing if is_cut_out else visible
    sources = usable if is_cut_out else alike(planes, hole, usable)
    patched = None
    if way == "patches" or (way == "auto" and (is_cut_out or _has_structure(planes[0], sources))):
        rules = PlaneKinds.of(channels, planes).rules(planes)
        patched = patch_hole(planes, hole, sources, wraps, rules, seed)
    if patched is not None:
        return channels.to_pixels(patched)
    if way == "patches":
        raise InputError("too little of the picture is left to take patches from")
    channels = fit_channels(pixels[sources][None], maps)
    planes = channels.to_planes(pixels)
    return channels.to_pixels(
        sample_hole(planes, hole, sources, wraps, seed) if len(planes) else planes
    )


def _has_structure(plane: np.ndarray, sources: np.ndarray) -> bool:
    """Return whether the largest square of `sources` has edges or a pattern that need patches."""
    depths = ndimage.distance_transform_cdt(np.pad(sources, 1))[1:-1, 1:-1]
    (y, x), radius = np.unravel_index(depths.argmax(), depths.shape), depths.max() - 1
    square = plane[y - radius : y + radius + 1, x - radius : x + radius + 1]
    if radius < BORDER_WIDTH:
        return False
    square = np.ascontiguousarray(square)
    # A smooth surface would show the joins of patches, so only a pattern is worth them.
    return is_periodic(square) if is_smooth(square) else not suits_the_model(square)
