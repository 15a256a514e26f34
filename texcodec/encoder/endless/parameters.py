"""Try parameters as the form of an endless surface, and give them the table that a shader needs."""

from dataclasses import replace

import numpy as np
from PIL import Image

from ... import fft
from ...container import format2
from ...container.endless_fields import endless_sections
from ...model.channels import spans_of
from ...native import decoder
from ...options import Options
from .. import shapes
from ..features import features_of
from ..forms import fit_and_judge
from ..parameters.likeness import levels_of, plainly_lost
from ..stacks import Stack
from .blotches import fit_blotches
from .courses import find_lines
from .filters import resized
from .joints import find_joints
from .ladder import CLEAR_LINES, CLEAR_PATTERN
from .lattice import find_pattern, fit_lattice, regularity_of
from .patches import fit_patches
from .structure import structure_of
from .surface import MIN_SIDE, Surface

# Pixels a side, at most, of the tile that a shader makes its plane from.
_TILE = 1024
# Knots in each cut of that tile. It has no joints for more to follow.
_KNOTS = 16
# Parameters are not tried if closed shapes cover this share of a level, which no sample reaches.
_MAX_CLOSED = 0.13
# Nor are they if the finest lines are this straight, as the grain of wood is.
_MAX_STRAIGHTNESS = 0.12
# Pixels a side. In a smaller picture, noise has lines as straight by chance.
_MIN_FOR_STRAIGHTNESS = 384
# Nor are they if joints have this regularity in a thumbnail, where a weave is gone but slabs show.
_LARGE_PATTERN = 0.2
# Nor are they if lines divide it into at most this many courses. More are the ribs of a weave.
_MAX_COURSES = 32
# The plane is looked at from afar at this level.
_FAR_LEVEL = 3
# That view has this many sources a side.
_FAR_SOURCES = 4
# It may correlate with itself by this much.
_MAX_FAR_CORRELATION = 0.7
# Shifts under this share of the source are no repeats.
_NEAR = 1 / 4


def try_parameters(stack: Stack, options: Options) -> tuple[bytes | None, str]:
    """Return a file of parameters that looks like the source, or else None and why not."""
    features = features_of(stack.pixels, stack.maps)
    lost = plainly_lost(features) or _unpromising(stack, features[0].values)
    if not lost and len(stack.maps) > 1:
        # One map is fitted many times as fast as all of them, and as a rule gives the answer.
        lost = fit_and_judge(_base_colour(stack), options, None)[1]
    if not lost:
        data, lost = fit_and_judge(stack, options, None)
    if lost:
        return None, f"parameters would lose its {' and '.join(lost)}"
    if repeats_from_afar(data, stack.pixels.shape[:2]):
        return None, "parameters would repeat from afar"
    return data, ""


def with_table(data: bytes, stack: Stack, form_number: int) -> bytes:
    """Return the file with a table for one tile of its parameters, which is what a shader lays."""
    shape = tuple(min(side, _TILE) // 4 * 4 for side in stack.pixels.shape[:2])
    request = decoder.request_for(shape, None, 0, None)
    tile = np.concatenate(decoder.decode(data, decoder.inspect(data)[0], request), axis=2)
    structure = structure_of(surface := Surface(tile, stack.maps))
    pattern, blotches = find_pattern(structure), fit_blotches(surface, is_evened=False)
    table = (
        fit_lattice(structure, pattern, _KNOTS)
        if pattern.regularity >= CLEAR_PATTERN
        else fit_patches(structure, _KNOTS)
    )
    table = replace(table, variation=blotches.variation, blotches=blotches.model)
    return format2.with_sections(data, endless_sections(table, form_number))


def repeats_from_afar(data: bytes, shape: tuple[int, ...]) -> bool:
    """Tell whether the plane of these parameters repeats when it is seen from afar.

    Spectral lines are the same in every period, so a strong pattern has nothing to break it up.
    """
    side = min(max(shape), _TILE)
    request = decoder.request_for((_FAR_SOURCES * side,) * 2, (0, 0), 0, None)
    plane = decoder.decode(data, decoder.inspect(data)[0], request, level=_FAR_LEVEL)[0].mean(2)
    centred = (plane - plane.mean()).astype(np.float32)[None]
    products = fft.correlations(centred, centred, (2 * len(plane), 2 * len(plane)))
    shifts = np.arange(-(side >> _FAR_LEVEL), (side >> _FAR_LEVEL) + 1)
    overlaps = 1 - np.abs(shifts) / len(plane)
    correlations = products[np.ix_(shifts, shifts)] / np.outer(overlaps, overlaps)
    is_far = np.hypot(shifts[:, None], shifts) > _NEAR * shifts[-1]
    return bool(correlations[is_far].max() > _MAX_FAR_CORRELATION * products[0, 0])


def _unpromising(stack: Stack, brightness: np.ndarray) -> list[str]:
    """Return what parameters are so likely to lose that they are not worth the time."""
    small = resized(brightness, (MIN_SIDE,) * 2, Image.Resampling.LANCZOS)
    if regularity_of(find_joints([small - small.mean()])[0]) >= _LARGE_PATTERN:
        return ["pattern"]
    is_large = min(brightness.shape) >= _MIN_FOR_STRAIGHTNESS
    if is_large and shapes.straightness(shapes.middle_band(brightness)) > _MAX_STRAIGHTNESS:
        return ["long lines"]
    bands = (shapes.middle_band(level) for level in levels_of(brightness))
    if any(shapes.closed_shares(band).max() > _MAX_CLOSED for band in bands):
        return ["closed shapes"]
    lines = find_lines(structure_of(Surface(stack.pixels, stack.maps)))
    has_courses = lines and lines.prominence >= CLEAR_LINES and len(lines.rows) <= _MAX_COURSES
    return ["long lines"] * bool(has_courses)


def _base_colour(stack: Stack) -> Stack:
    """Return the first map of colour alone, or else the first map."""
    index = next((n for n, item in enumerate(stack.maps) if item.role == "colour"), 0)
    pixels = np.ascontiguousarray(stack.pixels[..., spans_of(stack.maps)[index]])
    return Stack(pixels, (stack.maps[index],), (stack.colours[index],))
