"""Work out how far the lit surface moves with each channel of a material's textures.

The gain of a channel is the squared change on screen for one code value of change in it, in 8-bit
sRGB and as the mean over red, green and blue. It is found at points of the surface, each seen from
a random side under random lights, with glTF's own shading.
"""

from collections.abc import Callable

import numpy as np

from ..imagefiles.values import to_linear, to_srgb
from .document import Json

BASE_COLOUR = "baseColorTexture"
METAL_ROUGHNESS = "metallicRoughnessTexture"
NORMAL = "normalTexture"
OCCLUSION = "occlusionTexture"
EMISSION = "emissiveTexture"
# The channels to nudge in each slot of glTF's own material. Those of a colour count alike.
_NUDGED = {
    BASE_COLOUR: [[0, 1, 2]],
    METAL_ROUGHNESS: [[1], [2]],
    NORMAL: [[0], [1], [2]],
    OCCLUSION: [[0]],
    EMISSION: [[0, 1, 2]],
}
# The gain of each channel that a slot reads, where the shading is not worked out.
_USUAL_GAINS = {"colour": 0.2, "emission": 0.2, "normal": 0.4, "opacity": 1.0, "occlusion": 0.02}
_USUAL_GAIN_OF_DATA = 0.08
# About the error of a coded texel, from 0 to 1.
_NUDGE = 4 / 255
# The strength of each lamp, and how far it stands toward the eye.
_LAMPS = (1.1, 1.0), (0.5, 0.3), (0.4, 0.0)
# The strength of the light from all round.
_SKY = 0.4
# The share by which a mirror sees it brighter above, and darker below.
_SKY_SLOPE = 0.7
# The share of light that anything but metal reflects head on.
_REFLECTANCE = 0.04
# A narrower highlight would be met by too few points.
_MIN_SPREAD = 0.06


def usual_gains(slot: tuple[str | None, ...]) -> np.ndarray:
    return np.array([_USUAL_GAINS.get(each, _USUAL_GAIN_OF_DATA) if each else 0 for each in slot])


def gains_at(material: Json, texels: dict[str, np.ndarray], count: int) -> dict[str, np.ndarray]:
    """Return the (point, RGB) gains of glTF's own slots, from their (point, RGBA) texels."""
    random = np.random.default_rng(0)
    shade = _shader(material, count, random)
    values = {slot: np.ones((count, 4), np.float32) for slot in _NUDGED} | texels
    if NORMAL not in texels:
        values[NORMAL][:, :2] = 0.5
    shown, gains = shade(values), {}
    for slot in _NUDGED.keys() & texels.keys():
        gains[slot] = np.zeros((count, 3), np.float32)
        for channels in _NUDGED[slot]:
            nudged = values[slot].copy()
            nudged[:, channels] += np.where(nudged[:, channels] < 0.5, _NUDGE, -_NUDGE)
            change = (shade(values | {slot: nudged}) - shown) / _NUDGE
            gains[slot][:, channels] = np.mean(change**2, axis=1, keepdims=True) / len(channels)
    return gains


def opacity_at(material: Json, texels: dict[str, np.ndarray]) -> np.ndarray | float:
    """Return how much of the surface shows at each point."""
    mode = material.get("alphaMode", "OPAQUE")
    if mode == "OPAQUE" or BASE_COLOUR not in texels:
        return 1
    alpha = texels[BASE_COLOUR][:, 3:]
    return alpha if mode == "BLEND" else alpha >= min(material.get("alphaCutoff", 0.5), 0.5)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / (np.sqrt(_dot(vectors, vectors)) + np.float32(1e-9))


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", a, b)[:, None]


def _shader(
    material: Json, count: int, random: np.random.Generator
) -> Callable[[dict[str, np.ndarray]], np.ndarray]:
    """Return the function from each slot's texels to the colour on screen."""

    def directions() -> np.ndarray:
        return _unit(random.standard_normal((count, 3), np.float32))

    # A surface takes most pixels when it is seen head on, and this is that distribution.
    eye, up = _unit(directions() + np.array([0, 0, 1], np.float32)), directions()
    lamps = [(strength, _unit(directions() + toward * eye)) for strength, toward in _LAMPS]
    halfways = [_unit(lamp + eye) for _, lamp in lamps]
    metal, extensions = material.get("pbrMetallicRoughness", {}), material.get("extensions", {})
    tint = np.array(metal.get("baseColorFactor", [1] * 4)[:3], np.float32)
    glow = np.array(material.get("emissiveFactor", [0] * 3), np.float32)
    glow *= extensions.get("KHR_materials_emissive_strength", {}).get("emissiveStrength", 1)
    bumps = np.array([material.get(NORMAL, {}).get("scale", 1)] * 2 + [1], np.float32)

    def shade(texels: dict[str, np.ndarray]) -> np.ndarray:
        base = tint * to_linear(texels[BASE_COLOUR][:, :3])
        if "KHR_materials_unlit" in extensions:
            return to_srgb(base)
        roughness = texels[METAL_ROUGHNESS][:, 1:2] * metal.get("roughnessFactor", 1)
        metalness = texels[METAL_ROUGHNESS][:, 2:3] * metal.get("metallicFactor", 1)
        shadow = (1 - texels[OCCLUSION][:, :1]) * material.get(OCCLUSION, {}).get("strength", 1)
        normal = _unit((2 * texels[NORMAL][:, :3] - 1) * bumps)
        facing = _dot(normal, eye).clip(0.05, 1)
        mirrored = _dot(2 * facing * normal - eye, up)
        matt = _SKY * (1 - shadow) * (1 + _SKY_SLOPE * _dot(normal, up))
        shine = _SKY * (1 - shadow) * (1 + _SKY_SLOPE * (1 - roughness) * mirrored)
        spread = np.maximum(roughness**2, _MIN_SPREAD)
        for (strength, lamp), halfway in zip(lamps, halfways, strict=True):
            lit = _dot(normal, lamp).clip(0)
            peak = (spread / (_dot(normal, halfway).clip(0) ** 2 * (spread**2 - 1) + 1)) ** 2
            masking = 2 * (2 * lit * facing * (1 - spread) + (lit + facing) * spread)
            matt, shine = matt + strength * lit, shine + strength * lit * peak / masking
        light = matt * base * (1 - metalness) + shine * (
            _REFLECTANCE + metalness * (base - _REFLECTANCE)
        )
        return to_srgb(np.tanh(light + glow * to_linear(texels[EMISSION][:, :3])))

    return shade
