"""What every reader takes a map for, in a file that does not say: the spec's rule, by example."""

from support.built import built
from texcodec.meaning.roles import ROLES

# The name, the role, the number of channels, and the meaning.
_EXAMPLES = [
    ("", "colour", 3, "colour"),
    ("", "colour", 2, "colour, opacity in alpha"),
    *((f"A_{word}2", "colour", 1, "colour") for word in ("albedo", "BaseColor", "COL", "diff")),
    *((name, "colour", 3, "colour, spare") for name in ("preview", "cola", "co", "Zcol", "acol")),
    ("AZCol", "colour", 1, "colour"),
    ("COLAb", "colour", 1, "colour"),
    ("@[col`{", "colour", 1, "colour"),
    ("colz", "colour", 1, "colour, spare"),
    ("COLZ", "colour", 1, "colour, spare"),
    ("glow", "emission", 4, "emission, opacity in alpha"),
    ("NormalGL", "normal", 4, "normal, green up, data in alpha"),
    *((n, "normal", 3, "normal, green down") for n in ("NormalDX", "normaldx", "n_DirectX")),
    ("dx", "height", 1, "height"),
    ("gloss", "height", 2, "height, data in alpha"),
    ("smooth_rough", "roughness", 1, "roughness"),
    ("a", "roughness", 1, "roughness"),
    ("gloss_roughness", "roughness", 1, "roughness"),
    ("rough_glossiness", "roughness", 2, "gloss, data in alpha"),
    ("AlbedoSmoothness", "roughness", 4, "colour, gloss in alpha"),
    ("AlbedoSmoothness", "roughness", 3, "gloss"),
    ("MetallicSmoothness", "roughness", 2, "metalness, gloss in alpha"),
    ("metallicRoughness", "roughness", 3, "packed data/roughness/metalness"),
    ("metallicRoughness", "roughness", 1, "roughness"),
    ("OcclusionRoughnessMetallic", "metalness", 3, "packed occlusion/roughness/metalness"),
    ("metallic", "metalness", 3, "metalness"),
    ("ao", "occlusion", 1, "occlusion"),
    ("orm", "packed", 3, "packed occlusion/roughness/metalness"),
    ("orm", "packed", 2, "data, data in alpha"),
    ("RMA", "packed", 3, "packed roughness/metalness/occlusion"),
    ("opacity", "data", 1, "opacity"),
    ("mask", "data", 3, "data"),
]


def cases():
    """Each is a name, a file and its one map's meaning."""
    return [
        (name, built(names=(name.encode(),), role=ROLES.index(role), channels=count), meaning)
        for name, role, count, meaning in _EXAMPLES
    ]
