"""What a map is for. Light, so that the command line can import it."""

import re
from typing import Literal, get_args

Role = Literal[
    "colour",
    "normal",
    "height",
    "roughness",
    "metalness",
    "occlusion",
    "emission",
    "packed",
    "data",
]
# A file holds a role's place in this list, so it can only grow at the end.
ROLES: tuple[Role, ...] = get_args(Role)
# These are measurements: grain would be an error in them, not a look.
MEASURED: tuple[Role, ...] = ("normal", "height", "metalness", "data")

_WORDS: dict[Role, str] = {
    "colour": "albedo basecolor color colour col diffuse diff",
    "normal": "normal normals normalmap normalgl normaldx norm nrm nor nml n",
    "height": "height heightmap displacement disp bump depth",
    "roughness": "roughness rough gloss glossiness smoothness",
    "metalness": "metalness metallic metal",
    "occlusion": "occlusion ambientocclusion ao",
    "emission": "emission emissive emit glow",
    "packed": "orm arm rma",
    "data": "mask opacity flow",
}
_ROLE_OF_WORD = {word: role for role, words in _WORDS.items() for word in words.split()}


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]


def role_by_name(name: str) -> Role | None:
    """The last word that names a role decides, since "metal_plate_albedo" is a colour."""
    return next((_ROLE_OF_WORD[w] for w in reversed(words_of(name)) if w in _ROLE_OF_WORD), None)


def is_preview(name: str) -> bool:
    return bool({"preview", "thumbnail", "thumb"} & set(words_of(name)))
