"""Check the options of coding a model. This module is light, for the command line."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..block_formats import BLOCK_SIDE
from ..errors import InputError
from ..meaning.roles import Role
from ..options import Options, check_number

# The roles that each kind of slot covers, the widest kinds first.
KINDS: dict[str, tuple[Role, ...]] = {
    "colour": ("colour", "emission"),
    "normal": ("normal",),
    "data": ("packed", "occlusion", "roughness", "metalness", "data"),
    "emission": ("emission",),
    "occlusion": ("occlusion",),
}
# A product's page lets its user come about this near.
DEFAULT_ZOOM = 3
# One quality, or one for each kind of slot, where "" stands for all the others.
Qualities = float | Mapping[str, float | str] | None


@dataclass(frozen=True, kw_only=True)
class ModelOptions:
    """Hold the options of each role's images, and those of the model as a whole."""

    by_role: Mapping[Role, Options]
    max_bytes: int | None = None
    resize: int | None = None
    zoom: float = DEFAULT_ZOOM
    keep_texels: bool = False
    drop_alternatives: bool = False
    skip_missing: bool = False

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> "ModelOptions":
        """Return the options that these keywords of `encode_model` give."""
        shared = "lossless", "tune", "effort", "preview", "max_pixels"
        usual = Options.among({name: values[name] for name in shared if name in values})
        quality = values.get("quality")
        given = (
            quality if isinstance(quality, Mapping) else {} if quality is None else {"": quality}
        )
        if "" in given and values.get("max_bytes") is not None:
            raise InputError(
                "give a quality or a budget; with a budget, only a kind may have a quality"
            )
        own = "max_bytes", "resize", "zoom", "keep_texels", "drop_alternatives", "skip_missing"
        return cls(by_role=_by_role(usual, given), **{n: values[n] for n in own if n in values})

    def __post_init__(self) -> None:
        check_number("bytes", self.max_bytes, 0, math.inf, whole=True)
        check_number("resize", self.resize, BLOCK_SIDE, math.inf, whole=True)
        check_number("zoom", self.zoom or 0, 0.01, 10000)
        if self.resize and self.usual.wants_lossless:
            raise InputError("lossless changes no texel, so it cannot go with resize")

    @property
    def usual(self) -> Options:
        return self.by_role["colour"]


def parse_qualities(texts: list[str]) -> dict[str, float | str]:
    """Parse texts of the form [KIND=]QUALITY or [KIND=]lossless."""
    return dict(text.rpartition("=")[::2] for text in texts)


def _by_role(usual: Options, given: Mapping[str, float | str]) -> Mapping[Role, Options]:
    if unknown := set(given) - {"", *KINDS}:
        raise InputError(f"a kind of slot is one of {', '.join(KINDS)}, not {min(unknown)!r}")
    if "" in given and usual.wants_lossless:
        raise InputError("lossless cannot be used with quality or psnr")
    usual = _at(usual, given[""]) if "" in given else usual
    by_role = {role: usual for roles in KINDS.values() for role in roles}
    for kind in (kind for kind in KINDS if kind in given):
        by_role |= dict.fromkeys(KINDS[kind], _at(usual, given[kind]))
    return by_role


def _at(options: Options, given: float | str) -> Options:
    try:
        quality = None if given == "lossless" else float(given)
    except (TypeError, ValueError):
        raise InputError(f"a quality is a number or lossless, not {given!r}") from None
    if quality == 0:
        raise InputError("a model needs its own pictures back, so --quality must be at least 1")
    return replace(options, goal=Options.among({"quality": quality, "lossless": not quality}).goal)
