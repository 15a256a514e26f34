"""Leave out of a downloaded material what is none of it, or what one file has no room for."""

from dataclasses import replace

import numpy as np

from ..encoder.stacks import with_meanings
from ..errors import LimitError
from ..imagefiles.raster import Raster, squeezed
from ..limits import MAX_CHANNELS
from ..meaning.contents import Meaning
from ..meaning.names import NameHint, hints_of
from ..options import Options

Rasters = dict[str, Raster]


def trimmed(rasters: Rasters, options: Options) -> tuple[Rasters, list[str]]:
    """Return the maps with their meanings, and a note on each loss.

    Any that `options` name are kept.
    """
    rasters = with_meanings(rasters, options)
    hints, notes = dict(zip(rasters, hints_of(list(rasters)), strict=True)), []
    for name in [name for name in rasters if name not in options.names]:
        if cause := _why_not_a_map(name, rasters, hints):
            del rasters[name]
            notes.append(f"{name} is {cause}, so it is left out")
    if _count(rasters) > MAX_CHANNELS:
        _check_one_material(rasters, hints)
        notes += _make_room(rasters, options)
    return rasters, notes


def _meaning(raster: Raster) -> Meaning:
    assert raster.meaning
    return raster.meaning


def _count(rasters: Rasters) -> int:
    return sum(raster.channels for raster in rasters.values())


def _why_not_a_map(name: str, rasters: Rasters, hints: dict[str, NameHint]) -> str | None:
    meaning, others = _meaning(rasters[name]), [other for other in rasters if other != name]
    twins = [
        o
        for o in others
        if _meaning(rasters[o]).role == "normal" and hints[o].stem == hints[name].stem
    ]
    if meaning.role == "normal" and meaning.is_spare and twins:
        return "a second normal map"
    # ambientCG's preview has the bare name of the material, which all the maps begin with.
    has_albedo = any(_meaning(rasters[other]).role == "colour" for other in others)
    is_unknown = meaning.role == "data" and not hints[name].colours
    if is_unknown and has_albedo and all(other.startswith(name) for other in others):
        return "a preview"
    return None


def _check_one_material(rasters: Rasters, hints: dict[str, NameHint]) -> None:
    albedos = {hints[n].stem: n for n, p in rasters.items() if _meaning(p).role == "colour"}
    if len(albedos) > 1:
        first, second, *_ = albedos.values()
        raise LimitError(
            f"{_count(rasters)} channels are over the limit of {MAX_CHANNELS}: {first} and "
            f"{second} seem to be of two materials, so give each one's maps on their own"
        )


def _make_room(rasters: Rasters, options: Options) -> list[str]:
    """Drop channels that say nothing, then maps that others repeat, and then unknown ones."""
    notes, reason = [], f"to fit {MAX_CHANNELS} channels"
    narrow = {name: _narrowed(raster, options.wants_lossless) for name, raster in rasters.items()}
    if changed := [name for name in rasters if narrow[name].channels < rasters[name].channels]:
        notes.append(
            f"{reason}, repeated grey and solid alpha are dropped from {', '.join(changed)}"
        )
    rasters.update(narrow)
    dropped = []
    while _count(rasters) > MAX_CHANNELS and (name := _least_needed(rasters, options.names)):
        del rasters[name]
        dropped.append(name)
    return notes + [f"{reason}, these are left out: {', '.join(dropped)}"] * bool(dropped)


def _narrowed(raster: Raster, is_exact: bool) -> Raster:
    meaning, pixels = _meaning(raster), np.atleast_3d(raster.pixels)
    kept = list(range(len(meaning.colours)))
    is_scalar = len(set(meaning.colours)) == 1 and meaning.role != "normal"
    if is_scalar and len(kept) > 1:
        is_same = (pixels[..., :3] == pixels[..., :1]).all()
        is_grey = not (is_exact or meaning.is_light) and raster.evidence.is_grey
        kept = [1] if is_same or is_grey else kept
    lowest = raster.transfer.values(pixels[..., -1].min())
    kept += [raster.channels - 1] * bool(meaning.has_alpha and lowest < 1)
    holds = tuple(meaning.holds[channel] for channel in kept)
    is_premultiplied = meaning.is_premultiplied and len(holds) % 2 == 0
    meaning = replace(meaning, holds=holds, is_premultiplied=is_premultiplied)
    return raster._replace(pixels=squeezed(pixels[..., kept]), meaning=meaning)


def _least_needed(rasters: Rasters, kept: set[str]) -> str | None:
    def is_repeated(name: str) -> bool:
        held = {c for n, p in rasters.items() if n != name for c in _meaning(p).holds}
        own = _meaning(rasters[name])
        return own.is_spare or (own.role == "packed" and set(own.holds) - {"data"} <= held)

    names = [name for name in rasters if name not in kept]
    unknown = [name for name in names if set(_meaning(rasters[name]).holds) == {"data"}]
    candidates = list(filter(is_repeated, names)) or unknown
    return max(candidates, key=lambda name: rasters[name].channels, default=None)
