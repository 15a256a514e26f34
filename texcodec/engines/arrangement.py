"""Hold how an engine wants a material's maps. This module is light, for the command line."""

from dataclasses import dataclass

from ..errors import InputError
from ..meaning.contents import Green

# The words for a packed map's channels, and how many channels each fills.
CHANNEL_WORDS = {"colour": 3, "normal": 3, "normal-xy": 2} | dict.fromkeys(
    ("height", "roughness", "gloss", "metalness", "occlusion", "opacity", "0", "1"), 1
)
# Unity's is the mask map of its terrains, whose blue the other HDRP shaders read as a detail mask.
PACKINGS = {
    "gltf": ("albedo=colour,opacity", "orm=occlusion,roughness,metalness", "normal=normal"),
    "unity": ("albedo=colour,opacity", "mask=metalness,occlusion,height,gloss", "normal=normal"),
    "terrain3d": ("albedo_height=colour,height", "normal_roughness=normal,roughness"),
}
Packs = tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True)
class Arrangement:
    """Hold which way `green` must point, whether `roughness` must be that or gloss, and `packs`.

    A pack is the name of a new map, and the words for its channels.
    """

    green: Green | None = None
    roughness: str | None = None
    packs: Packs = ()

    def __bool__(self) -> bool:
        return bool(self.green or self.roughness or self.packs)


def parse_packs(texts: list[str] | None) -> Packs:
    """Return the packs that these names of packings, or texts like "mask=gloss,0,height", give."""
    packs = {}
    for text in (each for given in texts or () for each in PACKINGS.get(given, [given])):
        name, _, channels = text.partition("=")
        words = tuple(word.strip() for word in channels.split(","))
        if not name.isidentifier() or not set(words) <= set(CHANNEL_WORDS):
            raise InputError(
                f"--pack must be {', '.join(PACKINGS)}, or NAME=A,B,C with words among "
                f"{', '.join(CHANNEL_WORDS)}; not {text!r}"
            )
        if sum(CHANNEL_WORDS[word] for word in words) not in (1, 3, 4):
            raise InputError(f"the map {name} must have 1, 3 or 4 channels")
        if {"colour", "normal"} & set(words[1:]):
            raise InputError(f"in the map {name}, colour or normal must come first")
        packs[name] = words
    return tuple(packs.items())
