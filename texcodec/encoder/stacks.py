"""Turn a caller's images into stacks of maps, each map with its meaning."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..errors import InputError, LimitError
from ..imagefiles.raster import Raster
from ..imagefiles.resizing import largest_first, resized
from ..meaning.choices import Choice
from ..meaning.colour import Colour
from ..meaning.deciding import MapFacts, decide
from ..meaning.names import NameHint, hint_of, hints_of
from ..model.channels import Map, is_safe_name
from ..model.filters import Wraps
from ..model.weights import EVEN, Weights
from ..options import Options
from .normals import prepared_normals, unswizzled


@dataclass(frozen=True)
class Stack:
    """Hold maps of one size as one (height, width, channel) array.

    `wraps` says whether it tiles down and across, where that is known and need not be guessed.
    """

    pixels: np.ndarray
    maps: tuple[Map, ...]
    colours: tuple[Colour, ...]
    weights: Weights = EVEN
    wraps: Wraps | None = None

    def weighted(self, weights: Weights) -> "Stack":
        return replace(self, weights=self.weights.times(weights))


def with_meaning(raster: Raster, name: str = "", choice: Choice | None = None) -> Raster:
    """Return the image with its meaning decided.

    `name` is that of the image's file. A meaning that it has already is kept.
    """
    if raster.meaning:
        return raster
    (meaning,) = decide([_facts(raster, hint_of(name), choice or Choice())])
    return raster._replace(meaning=meaning)


def as_it_is_coded(raster: Raster, hint: NameHint, options: Options) -> Raster:
    """Return the image with its channels in their usual places, unless it must stay exact."""
    may_move = not (raster.meaning or options.goal.keeps_source)
    return unswizzled(raster) if may_move and hint.colours == ("normal",) else raster


def with_meanings(rasters: dict[str, Raster], options: Options) -> dict[str, Raster]:
    """Return the maps of a material, with their meanings decided together."""
    if all(raster.meaning for raster in rasters.values()):
        return rasters
    hints = hints_of(list(rasters))
    named = zip(rasters.items(), hints, strict=True)
    rasters = {name: as_it_is_coded(raster, hint, options) for (name, raster), hint in named}
    known = rasters.values(), hints, options.for_material(rasters)
    meanings = decide(list(map(_facts, *known)))
    return {
        name: raster._replace(meaning=meaning)
        for (name, raster), meaning in zip(rasters.items(), meanings, strict=True)
    }


def _facts(raster: Raster, hint: NameHint, choice: Choice) -> MapFacts:
    return MapFacts(hint, raster.evidence, choice, raster.colour, raster.is_premultiplied)


def doubt_of(raster: Raster) -> str:
    """Return words to follow a meaning that the pixels speak against, if not clearly enough to
    decide.
    """
    green = raster.meaning and raster.meaning.green
    likely = green and raster.evidence.green(is_clear=False)
    return f" (its slopes suggest green {likely})" if likely and likely != green else ""


def single_stack(raster: Raster, options: Options, hint: str = "") -> Stack:
    """Return the stack of one image. `hint` is the name of its file."""
    choice = options.for_image()
    return _stacked([_described("", with_meaning(raster, hint, choice), choice, options)], options)


def stacks_of(rasters: dict[str, Raster], options: Options) -> list[Stack]:
    """Return the stacks of a material, or of one image if its name is empty."""
    if list(rasters) == [""]:
        return [single_stack(rasters[""], options)]
    return material_stacks(rasters, options)


def material_stacks(rasters: dict[str, Raster], options: Options) -> list[Stack]:
    """Return a stack for each size, the largest first."""
    _check_names(list(rasters))
    count = sum(raster.channels for raster in rasters.values())
    if count > limits.MAX_CHANNELS:
        raise LimitError(f"{count} channels are over the limit of {limits.MAX_CHANNELS}")
    choices, rasters = options.for_material(rasters), with_meanings(rasters, options)
    shapes = sorted({p.pixels.shape[:2] for p in rasters.values()}, key=largest_first)
    by_shape: dict[tuple[int, ...], list[Stack]] = {shape: [] for shape in shapes}
    for (name, raster), choice in zip(rasters.items(), choices, strict=True):
        # Parameters and an endless plane make all the maps together, so there they share one size.
        is_shared = options.wants_parameters or options.endless
        if is_shared and options.wants_lossless and raster.pixels.shape[:2] != shapes[0]:
            raise InputError("the maps differ in size, so they cannot be both endless and lossless")
        sized = resized(raster, shapes[0]) if is_shared else raster
        by_shape[sized.pixels.shape[:2]].append(_described(name, sized, choice, options))
    return [_stacked(stacks, options) for stacks in by_shape.values() if stacks]


def _check_names(names: Sequence[object]) -> None:
    for name in names:
        if not isinstance(name, str) or not is_safe_name(name):
            raise InputError(f"{name!r} cannot name a map: it must be a plain file name")
    if not names or len({str(name).casefold() for name in names}) < len(names):
        raise InputError(
            "a material needs at least one map, and names that differ in more than case"
        )


def _stacked(stacks: list[Stack], options: Options) -> Stack:
    height, width, _ = stacks[0].pixels.shape
    limits.check_size(width, height, options.max_pixels, sum(s.pixels.shape[2] for s in stacks))
    if len(stacks) == 1:
        return stacks[0]
    pixels = np.concatenate([stack.pixels for stack in stacks], axis=2)
    return Stack(pixels, tuple(s.maps[0] for s in stacks), tuple(s.colours[0] for s in stacks))


def _described(name: str, raster: Raster, choice: Choice, options: Options) -> Stack:
    if raster.is_float and options.wants_lossless:
        raise InputError("floating-point values are kept to 16 bits, so they cannot be lossless")
    meaning, is_unit = raster.meaning, False
    assert meaning
    if meaning.role == "normal":
        raster, is_unit = prepared_normals(raster, options, is_given=choice.role == "normal")
    pixels = np.atleast_3d(raster.pixels)
    # A packing that the caller names by its role alone may have fewer than three channels.
    role = "packed" if (choice.role, meaning.role) == ("packed", "data") else meaning.role
    within_alpha = raster.evidence.is_within_alpha
    item = Map(
        name,
        raster.channels,
        8 * pixels.itemsize,
        is_unit,
        role,
        within_alpha,
        raster.transfer,
        meaning,
    )
    return Stack(pixels, (item,), (raster.colour,))
