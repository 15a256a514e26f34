"""Choose which channel of which map plays each part in shading a material."""

from typing import NamedTuple

from ..meaning.contents import Meaning


class Source(NamedTuple):
    """Name a map, and its `channel` as one of "rgba"."""

    stem: str
    channel: str


def stems_for(meanings: list[Meaning]) -> list[str]:
    """Return names that suit both files and shaders, whatever the maps are called."""
    roles = ["albedo" if each.role == "colour" else each.role for each in meanings]
    return [role + (f"_{n}" if role in roles[:n] else "") for n, role in enumerate(roles)]


def parts_of(meanings: list[Meaning]) -> dict[str, Source]:
    """Return the source of each part, among maps that are in the shaders' conventions.

    A map that is not spare goes first, and then one that holds nothing else.
    """
    candidates = []
    for stem, meaning in zip(stems_for(meanings), meanings, strict=True):
        for place, content in enumerate(meaning.holds):
            is_alpha = place == len(meaning.colours)
            # An emissive map's alpha hides only its own light.
            if content != "data" and not (is_alpha and meaning.role == "emission"):
                rank = meaning.is_spare, is_alpha, meaning.role == "packed"
                source = Source(stem, "a" if is_alpha else "rgb"[place])
                candidates.append((rank, content, source))
    best = sorted(candidates, key=lambda candidate: candidate[0])
    return {part: source for _, part, source in reversed(best)}
