"""Decide what each map is, from its name, its pixels, its neighbours and the caller's choices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from .choices import Choice
from .colour import Colour
from .contents import LIGHT, Content, Meaning, contents_of, role_of
from .evidence import PixelEvidence
from .names import NameHint

_NEED_GREY: tuple[Content, ...] = (
    "height",
    "roughness",
    "gloss",
    "metalness",
    "occlusion",
    "opacity",
)
_ONE_KIND: dict[Content, Content] = {"gloss": "roughness"}
Contents = tuple[Content, ...]


@dataclass(frozen=True)
class MapFacts:
    """Hold all that is known of one map. `states_premultiplied` is its file format's word."""

    hint: NameHint
    evidence: PixelEvidence
    choice: Choice
    colour: Colour
    states_premultiplied: bool = False

    @property
    def channels(self) -> int:
        return self.evidence.pixels.shape[2]

    @property
    def has_alpha(self) -> bool:
        return self.channels in (2, 4)

    @property
    def colour_count(self) -> int:
        return self.channels - self.has_alpha


def decide(all_facts: Sequence[MapFacts]) -> list[Meaning]:
    """Return the meaning of one image, or those of the maps of one material."""
    found = [_given(facts) or _guessed(facts) for facts in all_facts]
    albedo = _unnamed_albedo(all_facts, found)
    meanings = [
        _meaning(facts, holds or ("colour" if facts is albedo else "data",))
        for facts, holds in zip(all_facts, found, strict=True)
    ]
    return _with_spares(all_facts, meanings)


def _given(facts: MapFacts) -> Contents | None:
    choice = facts.choice
    if choice.holds:
        _check_holds(facts, choice.holds)
        return choice.holds
    role = "colour" if choice.is_albedo else choice.role
    if role == "normal" and facts.colour_count < 3:
        raise InputError("a normal map needs three channels")
    if role is None:
        return None
    # A name that agrees with the role still tells gloss from roughness, and the order of a packing.
    named = _named_contents(facts)
    agrees = named is not None and role_of(_per_channel(facts, named)[: facts.colour_count]) == role
    return named if agrees else contents_of(role, facts.colour_count)


def _check_holds(facts: MapFacts, holds: Contents) -> None:
    if len(holds) not in (1, 1 + facts.has_alpha, facts.colour_count, facts.channels):
        raise InputError(f"{len(holds)} contents are given for {facts.channels} channels")
    colours = set(_per_channel(facts, holds)[: facts.colour_count])
    if len(colours) > 1 and colours & {"normal", *LIGHT}:
        raise InputError("colour, emission and normals take all three channels")
    if "normal" in colours and facts.colour_count < 3:
        raise InputError("a normal map needs three channels")


def _named_contents(facts: MapFacts) -> Contents | None:
    """Return what the name says, as far as the image has channels for it."""
    hint, alpha = facts.hint, (facts.hint.alpha,) if facts.hint.alpha and facts.has_alpha else ()
    is_packing = len(hint.colours) > 1
    if hint.alone and (facts.evidence.is_grey if is_packing else not alpha):
        # "albedo_height" in colour is an albedo that has lost its alpha, but in grey a height.
        return (hint.alone,) if facts.evidence.is_grey else hint.colours
    if not hint.colours or (is_packing and facts.colour_count < 3):
        return None
    return hint.colours + alpha


def _guessed(facts: MapFacts) -> Contents | None:
    """Return the contents that the name and the pixels suggest, or None if neither tells."""
    named, evidence = _named_contents(facts), facts.evidence
    if named and named[0] == "normal":
        if _are_normals(evidence, is_named=True):
            return named
        # Something else is packed in it, unless the word was part of an image's own name.
        return None if evidence.is_like_a_photograph and not facts.hint.is_suffix else ("data",)
    may_be_normals = not named or named == ("height",) or not facts.hint.is_sure
    if may_be_normals and _are_normals(evidence, is_named=False):
        return ("normal",)
    if not (named and facts.hint.is_sure) and evidence.are_weights:
        return ("data",)
    if named and len(named) == 1 and named[0] in _NEED_GREY and evidence.is_red_alone:
        return (named[0], "data", "data")
    return named if named and (facts.hint.is_sure or _pixels_agree(facts, named)) else None


def _are_normals(evidence: PixelEvidence, is_named: bool) -> bool:
    return evidence.are_normals(is_named) or evidence.are_normals_without_z(is_named)


def _pixels_agree(facts: MapFacts, named: Contents) -> bool:
    evidence = facts.evidence
    if named[0] in LIGHT:
        return True
    if len(named) > 1 or named[0] not in _NEED_GREY:
        return facts.hint.is_suffix or not evidence.is_like_a_photograph
    is_plausible = named[0] != "metalness" or facts.hint.is_suffix or evidence.is_like_metalness
    return evidence.is_grey and is_plausible


def _unnamed_albedo(
    all_facts: Sequence[MapFacts], found: Sequence[Contents | None]
) -> MapFacts | None:
    """Return a map that is called nothing else, if no map is called the albedo."""
    if any(holds and holds[0] == "colour" for holds in found):
        return None
    unknown = [facts for facts, holds in zip(all_facts, found, strict=True) if not holds]
    if len(unknown) < len(all_facts):
        unknown = [c for c in unknown if c.hint.is_bare or c.hint.colours]
    pictures = [facts for facts in unknown if not _is_deep_grey(facts)]
    return min(pictures, key=lambda c: (not c.hint.is_bare, c.evidence.is_grey), default=None)


def _is_deep_grey(facts: MapFacts) -> bool:
    """Return whether a map is 16-bit grey, such as a terrain, whose file does not call it light."""
    is_deep = facts.evidence.pixels.itemsize > 1 and facts.colour_count == 1
    is_tagged = facts.colour.srgb is not None or bool(facts.colour.profile)
    return is_deep and (facts.evidence.transfer.is_float or not (is_tagged or facts.has_alpha))


def _per_channel(facts: MapFacts, holds: Contents) -> Contents:
    """Return a content for each channel."""
    names_alpha = facts.has_alpha and len(holds) in (2, 4)
    colours = holds[: len(holds) - names_alpha]
    colours *= facts.colour_count // len(colours)
    if names_alpha or not facts.has_alpha:
        return colours + holds[len(holds) - names_alpha :]
    is_stencil = colours[0] == "opacity" and not np.ptp(facts.evidence.colours)
    if is_stencil and np.ptp(facts.evidence.sample[..., -1]):
        return (*contents_of("data", facts.colour_count), "opacity")
    return (*colours, "opacity" if colours[0] in LIGHT else "data")


def _meaning(facts: MapFacts, named: Contents) -> Meaning:
    holds, evidence = _per_channel(facts, named), facts.evidence
    is_light = holds[0] in LIGHT
    meaning = Meaning(
        holds,
        is_srgb=is_light and (facts.choice.space or _space(facts)) == "srgb",
        green_points_down=holds[0] == "normal" and _green(facts) == "down",
    )
    if facts.choice.alpha:
        return meaning.with_alpha(facts.choice.alpha)
    is_premultiplied = (is_light and meaning.alpha == "opacity") and (
        facts.states_premultiplied or (evidence.is_within_alpha and evidence.fades_with_alpha)
    )
    return replace(meaning, is_premultiplied=is_premultiplied)


def _space(facts: MapFacts) -> str:
    """Return the colour space. Floats are light itself, unless their file says otherwise."""
    is_stated = facts.colour.srgb is not None
    return (
        "linear"
        if facts.colour.is_linear or (facts.evidence.transfer.is_float and not is_stated)
        else "srgb"
    )


def _green(facts: MapFacts) -> str:
    usual = "down" if facts.hint.is_unreal else "up"
    return facts.choice.green or facts.hint.green or facts.evidence.green() or usual


def _with_spares(all_facts: Sequence[MapFacts], meanings: list[Meaning]) -> list[Meaning]:
    """Return the meanings with all but the best map of each kind marked as spare."""

    def priority(index: int) -> tuple:
        facts, meaning = all_facts[index], meanings[index]
        is_given = bool(facts.choice.role or facts.choice.holds)
        is_derived = meaning.holds[0] == "gloss" or meaning.green_points_down
        is_unnamed = not facts.hint.colours
        return not facts.choice.is_albedo, not is_given, is_unnamed, is_derived, facts.hint.rank

    taken: set[frozenset[Content]] = set()
    for index in sorted(range(len(all_facts)), key=priority):
        kind = frozenset(_ONE_KIND.get(c, c) for c in meanings[index].colours if c != "data")
        meanings[index] = replace(meanings[index], is_spare=bool(kind) and kind in taken)
        taken.add(kind)
    return meanings
