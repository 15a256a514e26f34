"""Render a material's maps as a flat surface under a few lights, to score it as it is seen."""

import numpy as np

from ..engines.packing import Parts
from ..imagefiles import values
from ..imagefiles.raster import Raster

# Directions to the lights, as right, up and out: low from the left, low from above, and high.
_LIGHTS = (-0.8, 0.25, 0.45), (0.3, 0.8, 0.45), (0.25, -0.2, 0.95)
# The strength of each light, on a surface that faces it.
_SUN = 1.1
# The strength of the light that comes from all round.
_AMBIENT = 0.15
# The share of light that anything but metal reflects head on.
_REFLECTANCE = 0.04
# A smoother surface would have a highlight too small to sample.
_MIN_ROUGHNESS = 0.15
# The roughness of a material that has no map of it.
_USUAL_ROUGHNESS = 0.7
# The light that shows through clear texels.
_BACKDROP = 0.2


def lit_views(rasters: dict[str, Raster]) -> list[np.ndarray]:
    """Return an 8-bit sRGB picture for each light, seen head on, with Lambert's and GGX's terms."""
    parts = Parts(list(rasters.values()))
    albedo, glow = (
        values.to_linear(parts.of("colour", 3)),
        values.to_linear(parts.of("emission", 3)),
    )
    metalness, opacity, normals = parts.of("metalness"), parts.of("opacity"), parts.normals()
    roughness = parts.of("roughness") * (1 if "roughness" in parts else _USUAL_ROUGHNESS)
    spread = np.maximum(roughness, _MIN_ROUGHNESS) ** 4
    reflectance = _REFLECTANCE + metalness * (albedo - _REFLECTANCE)
    views = []
    for light in map(_unit, np.array(_LIGHTS, np.float32)):
        facing = (normals @ _unit(light + np.array([0, 0, 1], np.float32)))[..., None].clip(0)
        highlight = spread / (facing**2 * (spread - 1) + 1) ** 2 / 4
        direct = (normals @ light)[..., None].clip(0) * (
            albedo * (1 - metalness) + reflectance * highlight
        )
        seen = _SUN * direct + _AMBIENT * parts.of("occlusion") * albedo + glow
        views.append(
            values.as_codes(values.to_srgb(_BACKDROP + opacity * (seen - _BACKDROP)), np.uint8)
        )
    return views


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
