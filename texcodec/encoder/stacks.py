"""Turn a caller's pictures into stacks of maps, each map with its meaning."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..errors import InputError, LimitError
from ..imagefiles.picture import Picture
from ..meaning.choices import Choice
from ..meaning.colour import Colour
from ..meaning.deciding import MapFacts, decide
from ..meaning.names import NameHint, hint_of, hints_of
from ..model.channels import Map, is_safe_name
from ..options import Options
from ..synthesis.resizing import largest_first, resized_pixels
from .normals import prepared_normals, unswizzled


@dataclass(frozen=True)
class Stack:
    """Hold maps of one size as one (height, width, channel) array."""

    pixels: np.ndarray
    maps: tuple[Map, ...]
    colours: tuple[Colour, ...]


def with_meaning(picture: Picture, name: str = "", choice: Choice | None = None) -> Picture:
    """Return the picture with its meaning decided.

    `name` is that of the picture's file. A meaning that it has already is kept.
    """
    if picture.meaning:
        return picture
    (meaning,) = decide([_facts(picture, hint_of(name), choice or Choice())])
    return picture._replace(meaning=meaning)


def as_it_is_coded(picture: Picture, hint: NameHint, options: Options) -> Picture:
    """Return the picture with its channels in their usual places, unless it must stay exact."""
    may_move = not (picture.meaning or options.lossless) and options.psnr is None
    return unswizzled(picture) if may_move and hint.colours == ("normal",) else picture


def with_meanings(pictures: dict[str, Picture], options: Options) -> dict[str, Picture]:
    """Return the maps of a material, with their meanings decided together."""
    if all(picture.meaning for picture in pictures.values()):
        return pictures
    hints = hints_of(list(pictures))
    named = zip(pictures.items(), hints, strict=True)
    pictures = {name: as_it_is_coded(picture, hint, options) for (name, picture), hint in named}
    known = pictures.values(), hints, options.for_material(pictures)
    meanings = decide(list(map(_facts, *known)))
    return {
        name: picture._replace(meaning=meaning)
        for (name, picture), meaning in zip(pictures.items(), meanings, strict=True)
    }


def _facts(picture: Picture, hint: NameHint, choice: Choice) -> MapFacts:
    return MapFacts(hint, picture.evidence, choice, picture.colour, picture.is_premultiplied)


def doubt_of(picture: Picture) -> str:
    """Return words to follow a meaning that the pixels speak against, if not clearly enough to
    decide.
    """
    green = picture.meaning and picture.meaning.green
    likely = green and picture.evidence.green(is_clear=False)
    return f" (its slopes suggest green {likely})" if likely and likely != green else ""


def single_stack(picture: Picture, options: Options, hint: str = "") -> Stack:
    """Return the stack of one picture. `hint` is the name of its file."""
    choice = options.for_picture()
    return _stacked([_described("", with_meaning(picture, hint, choice), choice, options)], options)


def stacks_of(pictures: dict[str, Picture], options: Options) -> list[Stack]:
    """Return the stacks of a material, or of one picture if its name is empty."""
    if list(pictures) == [""]:
        return [single_stack(pictures[""], options)]
    return material_stacks(pictures, options)


def material_stacks(pictures: dict[str, Picture], options: Options) -> list[Stack]:
    """Return a stack for each size, the largest first."""
    _check_names(list(pictures))
    count = sum(picture.channels for picture in pictures.values())
    if count > limits.MAX_CHANNELS:
        raise LimitError(f"{count} channels are over the limit of {limits.MAX_CHANNELS}")
    choices, pictures = options.for_material(pictures), with_meanings(pictures, options)
    shapes = sorted({p.pixels.shape[:2] for p in pictures.values()}, key=largest_first)
    by_shape: dict[tuple[int, ...], list[Stack]] = {shape: [] for shape in shapes}
    for (name, picture), choice in zip(pictures.items(), choices, strict=True):
        # Parameters and an endless plane make all the maps together, so there they share one size.
        is_shared = options.quality == 0 or options.endless
        if is_shared and options.lossless and picture.pixels.shape[:2] != shapes[0]:
            raise InputError("the maps differ in size, so they cannot be both endless and lossless")
        sized = resized(picture, shapes[0]) if is_shared else picture
        by_shape[sized.pixels.shape[:2]].append(_described(name, sized, choice, options))
    return [_stacked(stacks, options) for stacks in by_shape.values() if stacks]


def resized(picture: Picture, shape: tuple[int, ...]) -> Picture:
    return picture._replace(pixels=resized_pixels(np.atleast_3d(picture.pixels), shape))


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


def _described(name: str, picture: Picture, choice: Choice, options: Options) -> Stack:
    if picture.is_float and options.lossless:
        raise InputError("floating-point values are kept to 16 bits, so they cannot be lossless")
    meaning, is_unit = picture.meaning, False
    assert meaning
    if meaning.role == "normal":
        picture, is_unit = prepared_normals(picture, options, is_given=choice.role == "normal")
    pixels = np.atleast_3d(picture.pixels)
    # A packing that the caller names by its role alone may have fewer than three channels.
    role = "packed" if (choice.role, meaning.role) == ("packed", "data") else meaning.role
    within_alpha = picture.evidence.is_within_alpha
    item = Map(
        name,
        picture.channels,
        8 * pixels.itemsize,
        is_unit,
        role,
        within_alpha,
        picture.transfer,
        meaning,
    )
    return Stack(pixels, (item,), (picture.colour,))
