"""Put the one colour of a flat image into the factors of its materials."""

from collections.abc import Mapping

import numpy as np

from ..imagefiles.values import to_linear
from .document import Json
from .readers import Reader, animated_materials, readers_of
from .shading import BASE_COLOUR, EMISSION, METAL_ROUGHNESS, NORMAL, OCCLUSION

# The decimals of a factor, which hold the darkest 8-bit sRGB value.
_DECIMALS = 5
# Code values, within which a normal counts as upright and occlusion as none.
_NEUTRAL_WITHIN = 1.5


def fold_into_factors(tree: Json, colours: Mapping[int, np.ndarray]) -> None:
    """Take each flat image out of the slots that can do without it, given its 8-bit RGBA."""
    animated = animated_materials(tree)
    for number, material in enumerate(tree.get("materials", [])):
        for reader in [each for each in readers_of(tree, material) if each.image in colours]:
            if number not in animated and _folded(reader, colours[reader.image] / 255):
                del reader.owner[reader.name]


def _folded(reader: Reader, texel: np.ndarray) -> bool:
    """Multiply the slot's factors by the texel, and return whether it now has no need of it."""

    def multiply(key: str, usual: object, values: np.ndarray) -> None:
        reader.owner[key] = np.round(values * reader.owner.get(key, usual), _DECIMALS).tolist()

    if reader.name == BASE_COLOUR:
        multiply("baseColorFactor", 1, np.r_[to_linear(texel[:3]), texel[3]])
    elif reader.name == EMISSION:
        multiply("emissiveFactor", 0, to_linear(texel[:3]))
    elif reader.name == METAL_ROUGHNESS:
        multiply("roughnessFactor", 1, texel[1])
        multiply("metallicFactor", 1, texel[2])
    elif reader.name in (NORMAL, OCCLUSION):
        change = texel[:2] - 0.5 if reader.name == NORMAL else 1 - texel[0]
        return bool(255 * np.abs(change).max() <= _NEUTRAL_WITHIN)
    else:
        return False
    return True
