"""Choose which channel of which map plays each part in shading a material."""

import re
from typing import NamedTuple

from ..meaning.contents import Meaning


class Source(NamedTuple):
    """Name a map, and its `channel` as one of "rgba"."""

    stem: str
    channel: str


def stems_for(meanings: dict[str, Meaning]) -> list[str]:
    """Return names that suit both files and shaders.

    The first map of each role is named after it. Any other keeps its own name, as far as it can.
    """
    roles = ["albedo" if each.role == "colour" else each.role for each in meanings.values()]
    stems: list[str] = []
    for place, (name, role) in enumerate(zip(meanings, roles, strict=True)):
        stem = role
        if role == "data" or role in roles[:place]:
            own = "_".join(re.findall(r"[A-Za-z\d]+", name, re.ASCII)) or role
            stem = own if own[0].isalpha() else f"{role}_{own}"
            taken = {"table", *roles, *map(str.lower, stems)} - ({"data"} - set(stems))
            stem += f"_{place}" * (stem.lower() in taken)
        stems.append(stem)
    return stems


def parts_of(meanings: dict[str, Meaning]) -> dict[str, Source]:
    """Return the source of each part, among maps that are in the shaders' conventions.

    A map that is not spare goes first, and then one that holds nothing else.
    """
    candidates = []
    for stem, meaning in meanings.items():
        for place, content in enumerate(meaning.holds):
            is_alpha = place == len(meaning.colours)
            # An emissive map's alpha hides only its own light.
            if content != "data" and not (is_alpha and meaning.role == "emission"):
                rank = meaning.is_spare, is_alpha, meaning.role == "packed"
                source = Source(stem, "a" if is_alpha else "rgb"[place])
                candidates.append((rank, content, source))
    best = sorted(candidates, key=lambda candidate: candidate[0])
    return {part: source for _, part, source in reversed(best)}
