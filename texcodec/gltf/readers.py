"""List the slots of each material that read an image, with the way that each one samples it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .coverage import REPEAT
from .document import Json, item
from .textures import sources_of
from .uses import Slot, slot_in

_NEAREST = 9728
_LINEAR = 9729


@dataclass(frozen=True)
class Reader:
    """Describe one slot of one material. The JSON object `owner` has it under its `name`."""

    name: str
    owner: Json
    slot: Slot
    image: int
    sampler: Json
    material: Json

    @property
    def _transform(self) -> Json:
        return self.owner[self.name].get("extensions", {}).get("KHR_texture_transform", {})

    @property
    def uv_set(self) -> int:
        return self._transform.get("texCoord", self.owner[self.name].get("texCoord", 0))

    @property
    def matrix(self) -> np.ndarray:
        """Return the 2 x 3 matrix from a mesh's (u, v, 1) to the image's UV."""
        angle = self._transform.get("rotation", 0)
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        return np.c_[turn * self._transform.get("scale", 1), self._transform.get("offset", (0, 0))]

    @property
    def wraps(self) -> tuple[int, int]:
        return self.sampler.get("wrapS", REPEAT), self.sampler.get("wrapT", REPEAT)

    @property
    def has_mipmaps(self) -> bool:
        return self.sampler.get("minFilter") not in (_NEAREST, _LINEAR)

    @property
    def shows_squares(self) -> bool:
        return self.sampler.get("magFilter") == _NEAREST

    @property
    def cutoff(self) -> float:
        """Return the texel's alpha at which it passes the material's alpha test, or 0 if none."""
        if self.slot[3] != "opacity" or self.material.get("alphaMode") != "MASK":
            return 0
        factor = self.owner.get("baseColorFactor", [1] * 4)[3]
        return min(self.material.get("alphaCutoff", 0.5) / max(factor, 1e-3), 0.99)


def readers_of(tree: Json, material: Json) -> Iterator[Reader]:
    owners = (
        material,
        material.get("pbrMetallicRoughness", {}),
        *material.get("extensions", {}).values(),
    )
    for owner in owners:
        for name, reference in owner.items():
            if (slot := slot_in(material, name)) and "index" in reference:
                texture = item(tree.get("textures", []), reference["index"])
                sampler = item(tree["samplers"], texture["sampler"]) if "sampler" in texture else {}
                for image in sources_of(texture)[:1]:
                    yield Reader(name, owner, slot, image, sampler, material)


def animated_materials(tree: Json) -> set[int]:
    """Return the materials whose transforms or factors an animation changes."""
    channels = (each for clip in tree.get("animations", []) for each in clip.get("channels", []))
    targets = (
        each["target"].get("extensions", {}).get("KHR_animation_pointer", {}) for each in channels
    )
    return {
        int(found[1])
        for t in targets
        if (found := re.match(r"/materials/(\d+)", t.get("pointer", "")))
    }
