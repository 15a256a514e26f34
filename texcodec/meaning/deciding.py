"""Deciding what each map is, from its name, its pixels, its neighbours and the caller's choices."""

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
    """All that is known of one map. `states_premultiplied` is its file format's word."""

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


def decide(cases: Sequence[MapFacts]) -> list[Meaning]:
    """For one picture, or for the maps of one material."""
    found = [_given(case) or _told(case) for case in cases]
    albedo = _unnamed_albedo(cases, found)
    meanings = [
        _meaning(case, holds or ("colour" if case is albedo else "data",))
        for case, holds in zip(cases, found, strict=True)
    ]
    return _with_spares(cases, meanings)


def _given(case: MapFacts) -> Contents | None:
    choice = case.choice
    if choice.holds:
        _check_holds(case, choice.holds)
        return choice.holds
    role = "colour" if choice.is_albedo else choice.role
    if role == "normal" and case.colour_count < 3:
        raise InputError("a normal map needs three channels")
    if role is None:
        return None
    # A name that agrees with the role still tells gloss from roughness, and the order of a packing.
    named = _fitted(case)
    agrees = named is not None and role_of(_spread(case, named)[: case.colour_count]) == role
    return named if agrees else contents_of(role, case.colour_count)


def _check_holds(case: MapFacts, holds: Contents) -> None:
    if len(holds) not in (1, 1 + case.has_alpha, case.colour_count, case.channels):
        raise InputError(f"{len(holds)} contents are given for {case.channels} channels")
    colours = set(_spread(case, holds)[: case.colour_count])
    if len(colours) > 1 and colours & {"normal", *LIGHT}:
        raise InputError("colour, emission and normals take all three channels")
    if "normal" in colours and case.colour_count < 3:
        raise InputError("a normal map needs three channels")


def _fitted(case: MapFacts) -> Contents | None:
    """What the name says, as far as the picture has channels for it."""
    hint, alpha = case.hint, (case.hint.alpha,) if case.hint.alpha and case.has_alpha else ()
    is_packing = len(hint.colours) > 1
    if hint.alone and (case.evidence.is_grey if is_packing else not alpha):
        # "albedo_height" in colour is an albedo that has lost its alpha, but in grey a height.
        return (hint.alone,) if case.evidence.is_grey else hint.colours
    if not hint.colours or (is_packing and case.colour_count < 3):
        return None
    return hint.colours + alpha


def _told(case: MapFacts) -> Contents | None:
    """None if neither the name nor the pixels tell."""
    named, evidence = _fitted(case), case.evidence
    if named and named[0] == "normal":
        if evidence.are_normals(is_named=True):
            return named
        # Something else is packed in it, unless the word was part of a picture's own name.
        return None if evidence.is_like_a_photograph and not case.hint.is_suffix else ("data",)
    may_be_normals = not named or named == ("height",) or not case.hint.is_sure
    if may_be_normals and evidence.are_normals(is_named=False):
        return ("normal",)
    if named and len(named) == 1 and named[0] in _NEED_GREY and evidence.is_red_alone:
        return (named[0], "data", "data")
    return named if named and (case.hint.is_sure or _pixels_agree(case, named)) else None


def _pixels_agree(case: MapFacts, named: Contents) -> bool:
    evidence = case.evidence
    if named[0] in LIGHT:
        return True
    if len(named) > 1 or named[0] not in _NEED_GREY:
        return case.hint.is_suffix or not evidence.is_like_a_photograph
    is_plausible = named[0] != "metalness" or case.hint.is_suffix or evidence.is_like_metalness
    return evidence.is_grey and is_plausible


def _unnamed_albedo(cases: Sequence[MapFacts], found: Sequence[Contents | None]) -> MapFacts | None:
    """Where no map is called the albedo, one that is called nothing else can be it."""
    if any(holds and holds[0] == "colour" for holds in found):
        return None
    unknown = [case for case, holds in zip(cases, found, strict=True) if not holds]
    if len(unknown) < len(cases):
        unknown = [c for c in unknown if c.hint.is_bare or c.hint.colours]
    pictures = [case for case in unknown if not _is_deep_grey(case)]
    return min(pictures, key=lambda c: (not c.hint.is_bare, c.evidence.is_grey), default=None)


def _is_deep_grey(case: MapFacts) -> bool:
    """A measurement, such as a terrain, unless its file says that it is light."""
    is_deep = case.evidence.pixels.itemsize > 1 and case.colour_count == 1
    is_tagged = case.colour.srgb is not None or bool(case.colour.profile)
    return is_deep and (case.evidence.span is not None or not (is_tagged or case.has_alpha))


def _spread(case: MapFacts, holds: Contents) -> Contents:
    """A content for each channel."""
    names_alpha = case.has_alpha and len(holds) in (2, 4)
    colours = holds[: len(holds) - names_alpha]
    colours *= case.colour_count // len(colours)
    if names_alpha or not case.has_alpha:
        return colours + holds[len(holds) - names_alpha :]
    is_stencil = colours[0] == "opacity" and not np.ptp(case.evidence.colours)
    if is_stencil and np.ptp(case.evidence.sample[..., -1]):
        return (*contents_of("data", case.colour_count), "opacity")
    return (*colours, "opacity" if colours[0] in LIGHT else "data")


def _meaning(case: MapFacts, named: Contents) -> Meaning:
    holds, evidence = _spread(case, named), case.evidence
    is_light = holds[0] in LIGHT
    meaning = Meaning(
        holds,
        is_srgb=is_light and (case.choice.space or _space(case)) == "srgb",
        green_points_down=holds[0] == "normal" and _green(case) == "down",
    )
    if case.choice.alpha:
        return meaning.with_alpha(case.choice.alpha)
    is_premultiplied = (is_light and meaning.alpha == "opacity") and (
        case.states_premultiplied or (evidence.is_within_alpha and evidence.fades_with_alpha)
    )
    return replace(meaning, is_premultiplied=is_premultiplied)


def _space(case: MapFacts) -> str:
    """Floats are light itself, unless their file says otherwise."""
    is_stated = case.colour.srgb is not None
    return "linear" if case.colour.is_linear or (case.evidence.span and not is_stated) else "srgb"


def _green(case: MapFacts) -> str:
    usual = "down" if case.hint.is_unreal else "up"
    return case.choice.green or case.hint.green or case.evidence.green() or usual


def _with_spares(cases: Sequence[MapFacts], meanings: list[Meaning]) -> list[Meaning]:
    """Of the maps of one kind, all but the best give way."""

    def claim(index: int) -> tuple:
        case, meaning = cases[index], meanings[index]
        is_given = bool(case.choice.role or case.choice.holds)
        is_derived = meaning.holds[0] == "gloss" or meaning.green_points_down
        is_unnamed = not case.hint.colours
        return not case.choice.is_albedo, not is_given, is_unnamed, is_derived, case.hint.rank

    taken: set[frozenset[Content]] = set()
    for index in sorted(range(len(cases)), key=claim):
        kind = frozenset(_ONE_KIND.get(c, c) for c in meanings[index].colours if c != "data")
        meanings[index] = replace(meanings[index], is_spare=bool(kind) and kind in taken)
        taken.add(kind)
    return meanings
