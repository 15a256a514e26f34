"""Name what each channel of a map holds. This module is light, for the command line."""

from dataclasses import dataclass, replace
from typing import Literal, cast, get_args

from .roles import Role

Content = Literal[
    "data",
    "colour",
    "opacity",
    "normal",
    "height",
    "roughness",
    "gloss",
    "metalness",
    "occlusion",
    "emission",
]
# A file holds a content's place in this list, so it can only grow at the end.
CONTENTS: tuple[Content, ...] = get_args(Content)
Alpha = Literal["opacity", "premultiplied", "data"]
Green = Literal["up", "down"]
Space = Literal["srgb", "linear"]

LIGHT: tuple[Content, ...] = ("colour", "emission")
DEFAULT_PACKING: tuple[Content, ...] = ("occlusion", "roughness", "metalness")
_ROLE_OF_CONTENT: dict[Content, Role] = {
    "colour": "colour",
    "normal": "normal",
    "height": "height",
    "roughness": "roughness",
    "gloss": "roughness",
    "metalness": "metalness",
    "occlusion": "occlusion",
    "emission": "emission",
}


@dataclass(frozen=True)
class Meaning:
    """Say what a map means.

    `holds` has a content for each channel. Where maps hold the same, a spare one gives way.
    """

    holds: tuple[Content, ...]
    is_srgb: bool = False
    is_premultiplied: bool = False
    green_points_down: bool = False
    is_spare: bool = False

    @property
    def has_alpha(self) -> bool:
        return len(self.holds) in (2, 4)

    @property
    def colours(self) -> tuple[Content, ...]:
        """Return the contents of all the channels but alpha."""
        return self.holds[: len(self.holds) - self.has_alpha]

    @property
    def is_light(self) -> bool:
        return self.holds[0] in LIGHT

    @property
    def role(self) -> Role:
        return role_of(self.colours)

    @property
    def alpha(self) -> Alpha | None:
        if not self.has_alpha:
            return None
        if self.holds[-1] != "opacity":
            return "data"
        return "premultiplied" if self.is_premultiplied else "opacity"

    @property
    def green(self) -> Green | None:
        if self.role != "normal":
            return None
        return "down" if self.green_points_down else "up"

    @property
    def space(self) -> Space:
        return "srgb" if self.is_srgb else "linear"

    def with_alpha(self, alpha: Alpha) -> "Meaning":
        if not self.has_alpha or self.alpha == alpha:
            return self
        holds = *self.colours, cast(Content, "data" if alpha == "data" else "opacity")
        return replace(self, holds=holds, is_premultiplied=alpha == "premultiplied")

    def __str__(self) -> str:
        """Return the meaning as `encode` and `info` show it."""
        words = [
            self.holds[0] if len(set(self.colours)) == 1 else f"packed {'/'.join(self.colours)}"
        ]
        if self.is_light and not self.is_srgb:
            words[0] = f"linear {words[0]}"
        if self.green:
            words.append(f"green {self.green}")
        if self.has_alpha:
            words.append(
                "premultiplied alpha" if self.is_premultiplied else f"{self.holds[-1]} in alpha"
            )
        return ", ".join([*words, *["spare"] * self.is_spare])


def role_of(colours: tuple[Content, ...]) -> Role:
    """Return the role of a map whose channels, but for alpha, hold these."""
    known = set(colours) - {"data"}
    return "packed" if len(known) > 1 else _ROLE_OF_CONTENT.get(min(known, default="data"), "data")


def contents_of(role: Role, count: int) -> tuple[Content, ...]:
    """Return what this many colour channels of a map usually hold."""
    if role == "packed" and count == len(DEFAULT_PACKING):
        return DEFAULT_PACKING
    return (cast(Content, "data" if role == "packed" else role),) * count
