"""Render a material's maps as a flat surface under a few lights, to score it as it is seen."""

import numpy as np

from ..engines.conventions import for_shaders
from ..engines.parts import parts_of, stems_for
from ..imagefiles import values
from ..imagefiles.picture import Picture
from ..imagefiles.resizing import resized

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
# Without normals, the height map's whole range is this share of the picture's width.
_RELIEF = 0.02
# The value of each part that a material lacks.
_USUAL = {"colour": 0.6, "roughness": 0.7, "occlusion": 1, "opacity": 1}
# The light that shows through clear texels.
_BACKDROP = 0.2


def lit_views(pictures: dict[str, Picture]) -> list[np.ndarray]:
    """Return an 8-bit sRGB picture for each light, seen head on, with Lambert's and GGX's terms."""
    parts = _Parts(pictures)
    albedo, glow = (
        values.to_linear(parts.of("colour", 3)),
        values.to_linear(parts.of("emission", 3)),
    )
    metalness, opacity, normals = parts.of("metalness"), parts.of("opacity"), parts.normals()
    spread = np.maximum(parts.of("roughness"), _MIN_ROUGHNESS) ** 4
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


class _Parts:
    """Give each part of a material's shading at the size of its largest map."""

    def __init__(self, pictures: dict[str, Picture]) -> None:
        converted = [for_shaders(each) for each in pictures.values()]
        meanings = [values.meaning_of(each) for each in converted]
        self._shape = max((each.pixels.shape[:2] for each in converted), key=lambda s: s[0] * s[1])
        self._maps = dict(zip(stems_for(meanings), converted, strict=True))
        self._sources = parts_of(meanings)

    def of(self, part: str, count: int = 1) -> np.ndarray:
        """Return up to `count` channels of a part, or its usual value."""
        if not (source := self._sources.get(part)):
            return np.full((*self._shape, count), _USUAL.get(part, 0), np.float32)
        found = values.values_of(resized(self._maps[source.stem], self._shape))
        first = found.shape[2] - 1 if source.channel == "a" else "rgb".index(source.channel)
        chosen = found[..., first : first + min(count, values.colour_count(found))]
        return np.broadcast_to(chosen, (*self._shape, count))

    def normals(self) -> np.ndarray:
        if "normal" in self._sources:
            tilts = 2 * self.of("normal", 2) - 1
            out = np.sqrt(np.maximum(1 - (tilts**2).sum(2), 0.01))
            return _unit(np.dstack([tilts, out]))
        height = self.of("height")[..., 0] * np.float32(_RELIEF * self._shape[1])
        down, across = (np.diff(height, axis=a, append=height.take([-1], a)) for a in (0, 1))
        return _unit(np.dstack([-across, down, np.ones_like(down)]))
