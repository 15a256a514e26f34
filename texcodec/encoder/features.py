"""Reduce maps to one plane for each thing that they show, such as brightness or height."""

from dataclasses import dataclass

import numpy as np

from ..model.channels import Map, spans_of
from .hidden import with_hidden_filled

# How much a channel counts by what it holds. Anything else counts as much as brightness.
_WEIGHTS = {"roughness": 0.6, "gloss": 0.6, "metalness": 0.6, "occlusion": 0.7, "data": 0.6}
# The same for the two differences between colours.
_CHROMA_WEIGHT = 0.7


@dataclass(frozen=True)
class Feature:
    """Hold one plane in 8-bit codes, what it holds, and how much it counts."""

    values: np.ndarray
    content: str
    weight: float


def features_of(pixels: np.ndarray, maps: tuple[Map, ...]) -> list[Feature]:
    """Return a plane for each thing that the maps show, with the base colour's brightness first."""
    both = zip(maps, spans_of(maps), strict=True)
    seen, features = with_hidden_filled(pixels, maps), []
    for item, span in sorted(both, key=lambda pair: pair[0].role != "colour"):
        planes = np.moveaxis(seen[..., span], -1, 0) * np.float32(255 / (2**item.depth - 1))
        features += _map_features(planes, item)
    return features


def _map_features(planes: np.ndarray, item: Map) -> list[Feature]:
    holds = item.meaning.holds if item.meaning else ("colour",) * item.channels
    count = item.channels - item.has_alpha
    alpha = [Feature(planes[-1], holds[-1], _WEIGHTS.get(holds[-1], 1))] if item.has_alpha else []
    if item.role == "normal":
        return [Feature(plane, "normal", 1) for plane in planes[: min(count, 2)]] + alpha
    if len(set(holds[:count])) > 1 or holds[0] == "data":
        pairs = zip(planes[:count], holds, strict=False)
        return [Feature(plane, held, _WEIGHTS.get(held, 1)) for plane, held in pairs] + alpha
    features = [Feature(planes[:count].mean(0), holds[0], _WEIGHTS.get(holds[0], 1))]
    if count > 1 and holds[0] in ("colour", "emission"):
        red, green, blue = planes[:count]
        differences = (red - blue) / 2, (2 * green - red - blue) / 4
        features += [Feature(plane, "chroma", _CHROMA_WEIGHT) for plane in differences]
    return features + alpha
