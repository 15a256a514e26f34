"""Leave out of a downloaded material what is none of it, or what one file has no room for."""

from dataclasses import replace

import numpy as np

from ..encoder.stacks import with_meanings
from ..errors import LimitError
from ..imagefiles.picture import Picture, squeezed
from ..limits import MAX_CHANNELS
from ..meaning.contents import Meaning
from ..meaning.names import NameHint, hints_of
from ..options import Options

Pictures = dict[str, Picture]


def trimmed(pictures: Pictures, options: Options) -> tuple[Pictures, list[str]]:
    """Return the maps with their meanings, and a note on each loss.

    Any that `options` name are kept.
    """
    pictures = with_meanings(pictures, options)
    hints, notes = dict(zip(pictures, hints_of(list(pictures)), strict=True)), []
    for name in [name for name in pictures if name not in options.names]:
        if cause := _why_not_a_map(name, pictures, hints):
            del pictures[name]
            notes.append(f"{name} is {cause}, so it is left out")
    if _count(pictures) > MAX_CHANNELS:
        _check_one_material(pictures, hints)
        notes += _make_room(pictures, options)
    return pictures, notes


def _meaning(picture: Picture) -> Meaning:
    assert picture.meaning
    return picture.meaning


def _count(pictures: Pictures) -> int:
    return sum(picture.channels for picture in pictures.values())


def _why_not_a_map(name: str, pictures: Pictures, hints: dict[str, NameHint]) -> str | None:
    meaning, others = _meaning(pictures[name]), [other for other in pictures if other != name]
    twins = [
        o
        for o in others
        if _meaning(pictures[o]).role == "normal" and hints[o].stem == hints[name].stem
    ]
    if meaning.role == "normal" and meaning.is_spare and twins:
        return "a second normal map"
    # ambientCG's preview has the bare name of the material, which all the maps begin with.
    has_albedo = any(_meaning(pictures[other]).role == "colour" for other in others)
    is_unknown = meaning.role == "data" and not hints[name].colours
    if is_unknown and has_albedo and all(other.startswith(name) for other in others):
        return "a preview"
    return None


def _check_one_material(pictures: Pictures, hints: dict[str, NameHint]) -> None:
    albedos = {hints[n].stem: n for n, p in pictures.items() if _meaning(p).role == "colour"}
    if len(albedos) > 1:
        first, second, *_ = albedos.values()
        raise LimitError(
            f"{_count(pictures)} channels are over the limit of {MAX_CHANNELS}: {first} and "
            f"{second} seem to be of two materials, so give each one's maps on their own"
        )


def _make_room(pictures: Pictures, options: Options) -> list[str]:
    """Drop channels that say nothing, then maps that others repeat, and then unknown ones."""
    notes, reason = [], f"to fit {MAX_CHANNELS} channels"
    narrow = {name: _narrowed(picture, options.lossless) for name, picture in pictures.items()}
    if changed := [name for name in pictures if narrow[name].channels < pictures[name].channels]:
        notes.append(
            f"{reason}, repeated grey and solid alpha are dropped from {', '.join(changed)}"
        )
    pictures.update(narrow)
    dropped = []
    while _count(pictures) > MAX_CHANNELS and (name := _least_needed(pictures, options.names)):
        del pictures[name]
        dropped.append(name)
    return notes + [f"{reason}, these are left out: {', '.join(dropped)}"] * bool(dropped)


def _narrowed(picture: Picture, is_exact: bool) -> Picture:
    meaning, pixels = _meaning(picture), np.atleast_3d(picture.pixels)
    kept = list(range(len(meaning.colours)))
    is_scalar = len(set(meaning.colours)) == 1 and meaning.role != "normal"
    if is_scalar and len(kept) > 1:
        is_same = (pixels[..., :3] == pixels[..., :1]).all()
        is_grey = not (is_exact or meaning.is_light) and picture.evidence.is_grey
        kept = [1] if is_same or is_grey else kept
    lowest = picture.transfer.values(pixels[..., -1].min())
    kept += [picture.channels - 1] * bool(meaning.has_alpha and lowest < 1)
    holds = tuple(meaning.holds[channel] for channel in kept)
    is_premultiplied = meaning.is_premultiplied and len(holds) % 2 == 0
    meaning = replace(meaning, holds=holds, is_premultiplied=is_premultiplied)
    return picture._replace(pixels=squeezed(pixels[..., kept]), meaning=meaning)


def _least_needed(pictures: Pictures, kept: set[str]) -> str | None:
    def is_repeated(name: str) -> bool:
        held = {c for n, p in pictures.items() if n != name for c in _meaning(p).holds}
        own = _meaning(pictures[name])
        return own.is_spare or (own.role == "packed" and set(own.holds) - {"data"} <= held)

    names = [name for name in pictures if name not in kept]
    unknown = [name for name in names if set(_meaning(pictures[name]).holds) == {"data"}]
    candidates = list(filter(is_repeated, names)) or unknown
    return max(candidates, key=lambda name: pictures[name].channels, default=None)
