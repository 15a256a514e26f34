"""Reduce a material's maps to the few planes in which its structure is looked for."""

from dataclasses import dataclass

import numpy as np

from ...model.filters import Wraps
from ..features import Feature, features_of
from .filters import resized
from .joints import Joints, find_joints
from .surface import MIN_SIDE, Surface

# Structure is looked for with at most about this many pixels a side.
_WORKING_SIDE = 1024
# In 8-bit codes. A map with less contrast than this counts for less, since it is hardly seen.
_FAINT = 3.0
# How much the steepness of a normal map counts as a sign of joints.
_STEEPNESS_WEIGHT = 0.7
# Joints are looked for in planes that hold these.
_SHOWING_JOINTS = "colour", "height", "occlusion", "opacity"


@dataclass(frozen=True)
class Structure:
    """Describe a surface of this `shape`, at a working size that may be smaller.

    `planes` are its `features` as (plane, y, x), each with no mean and a contrast of at most 1.
    `joints` are found at each of several widths, from the narrowest.
    """

    shape: tuple[int, ...]
    wraps: Wraps
    fixed_axis: int | None
    features: list[Feature]
    planes: np.ndarray
    joints: list[Joints]

    @property
    def scales(self) -> np.ndarray:
        """Return the pixels of the picture for each pixel of `planes`, down and across."""
        return np.divide(self.shape, self.planes.shape[1:])

    def direction(self) -> np.ndarray:
        """Return a plane that is high where the grain runs down, and low where it runs across."""
        down, across = (np.abs(self.planes[0] - np.roll(self.planes[0], 1, a)) for a in (0, 1))
        return across - down


def structure_of(surface: Surface) -> Structure:
    """Return the surface's features and joints."""
    reduction = -(-max(surface.shape) // _WORKING_SIDE)
    reduction = min(reduction, max(min(surface.shape) // MIN_SIDE, 1))
    shape = tuple(side // reduction for side in surface.shape)
    found = features_of(surface.pixels, surface.maps)
    features = [Feature(resized(f.values, shape), f.content, f.weight) for f in found]
    planes = np.array([_standardised(each) for each in features])
    showing = [p for p, f in zip(planes, features, strict=True) if f.content in _SHOWING_JOINTS]
    joints = find_joints([*(showing or planes[:1]), *_hollows(features)])
    return Structure(surface.shape, surface.wraps, surface.fixed_axis, features, planes, joints)


def _hollows(features: list[Feature]) -> list[np.ndarray]:
    """Return a plane that is low where a normal map is steep, if there is no height map."""
    contents = [each.content for each in features]
    if "height" in contents or contents.count("normal") < 2:
        return []
    first = contents.index("normal")
    steepness = np.hypot(*(f.values - f.values.mean() for f in features[first : first + 2]))
    return [_standardised(Feature(-steepness, "normal", _STEEPNESS_WEIGHT))]


def _standardised(feature: Feature) -> np.ndarray:
    centred = feature.values - feature.values.mean()
    return centred * np.float32(feature.weight / np.hypot(centred.std(), _FAINT))
