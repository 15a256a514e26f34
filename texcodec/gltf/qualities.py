"""Parse a quality for each kind of slot. This module is light, for the command line."""

from collections.abc import Mapping
from dataclasses import replace

from ..errors import InputError
from ..meaning.roles import Role
from ..options import Options

# The roles that each kind covers, the widest kinds first.
KINDS: dict[str, tuple[Role, ...]] = {
    "colour": ("colour", "emission"),
    "normal": ("normal",),
    "data": ("packed", "occlusion", "roughness", "metalness", "data"),
    "emission": ("emission",),
    "occlusion": ("occlusion",),
}


def options_by_role(usual: Options, texts: list[str]) -> Mapping[Role, Options]:
    """Return the options for each role, from texts of the form [KIND=]QUALITY or
    [KIND=]lossless.
    """
    given = dict(text.rpartition("=")[::2] for text in texts)
    if unknown := set(given) - {"", *KINDS}:
        raise InputError(f"a kind of slot is one of {', '.join(KINDS)}, not {min(unknown)!r}")
    if "" in given and usual.wants_lossless:
        raise InputError("lossless cannot be used with quality or psnr")
    usual = _at(usual, given[""]) if "" in given else usual
    by_role = {role: usual for roles in KINDS.values() for role in roles}
    for kind in (kind for kind in KINDS if kind in given):
        by_role |= dict.fromkeys(KINDS[kind], _at(usual, given[kind]))
    return by_role


def _at(options: Options, text: str) -> Options:
    try:
        quality = None if text == "lossless" else float(text)
    except ValueError:
        raise InputError(f"a quality is a number or lossless, not {text!r}") from None
    if quality == 0:
        raise InputError("a model needs its own pictures back, so --quality must be at least 1")
    return replace(options, goal=Options.among({"quality": quality, "lossless": not quality}).goal)
