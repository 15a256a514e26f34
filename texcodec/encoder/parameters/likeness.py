"""Judge whether a sample of parameters has the source's objects and lines, at every scale.

Banks see five pixels at a time, so they make the pieces of an outline but do not join them up.
"""

import numpy as np

from ...model.channels import Map
from ...model.filters import box_halved
from ...native import decoder
from ...system.threads import thread_map
from .. import shapes
from ..features import Feature, features_of

# Pixels a side, of the largest piece of the source that is judged.
_MAX_SIDE = 2048
# Pixels a side, of the smallest level that is judged.
_MIN_SIDE = 96
# Pixels a side. A smaller picture has no room for objects.
_MIN_JUDGED = 16
# The share of closed shapes, and the logarithm of the lines' strength, that the first feature may
# lose. It is the base colour's brightness, if there is one.
_MAX_LOST = (0.085, 0.2)
# The same for features that are seen as plainly, but whose measures vary more.
_MAX_LOST_BY_CONTENT = {"normal": (0.12, 0.32), "opacity": (0.1, 0.3), "colour": (0.1, 0.3)}
# The same for the rest, which only tint or shade what is seen.
_MAX_LOST_OTHERWISE = (0.35, 0.5)
# In 8-bit codes. Lines in a band with less contrast are scratches, and may be lost.
_FAINT = 3.5
# But from this coherence they are the grain of wood, which must stay.
_GRAINED = 0.45
# What faint lines without a grain may lose.
_MAX_LOST_SCRATCHES = 0.65
# In 8-bit codes. With this contrast and with sharp edges, a surface is a heap of objects.
_STRONG = 12.5
# Edges are sharp from this kurtosis of the steps between pixels. Gaussian noise has 3.
_SHARP = 3.5
# A surface is made of bricks if they cover this share of it.
_MIN_BRICKS = 0.5
# Besides the first feature, these show a surface's objects.
_SHOWING_OBJECTS = "normal", "height", "opacity"


def lost_features(data: bytes, pixels: np.ndarray, maps: tuple[Map, ...]) -> list[str]:
    """Return what these pixels have, and samples of the parameters in `data` do not."""
    sources = features_of(pixels[:_MAX_SIDE, :_MAX_SIDE], maps)
    if lost := plainly_lost(sources):
        return lost
    request = decoder.request_for(sources[0].values.shape, (0, 0), 0, None)
    sample = np.concatenate(decoder.decode(data, decoder.inspect(data)[0], request), axis=2)
    for source, sampled in zip(sources, features_of(sample, maps), strict=True):
        if source.content == "chroma":
            continue
        limits = _MAX_LOST_BY_CONTENT.get(source.content, _MAX_LOST_OTHERWISE)
        if lost := _lost(
            source.values, sampled.values, _MAX_LOST if source is sources[0] else limits
        ):
            return lost
    return []


def plainly_lost(features: list[Feature]) -> list[str]:
    """Return what no parameters can hold, and needs no sample to be told."""
    if min(features[0].values.shape) < _MIN_JUDGED:
        return []
    if not shapes.is_surface(features[0].values):
        return ["lone shapes"]
    showing = [features[0], *(each for each in features[1:] if each.content in _SHOWING_OBJECTS)]
    if any(shapes.brick_share(shapes.middle_band(f.values)) > _MIN_BRICKS for f in showing):
        return ["closed shapes"]
    return ["distinct objects"] * has_distinct_objects(features[0].values)


def has_distinct_objects(plane: np.ndarray) -> bool:
    """Tell whether a plane has the strong contrast and the sharp edges of leaves or pebbles."""
    if min(plane.shape) < _MIN_SIDE or shapes.middle_band(box_halved(plane)).std() < _STRONG:
        return False
    steps = (np.diff(plane, axis=axis) for axis in (0, 1))
    return any(np.mean(each**4) > _SHARP * np.mean(each**2) ** 2 for each in steps)


def levels_of(plane: np.ndarray) -> list[np.ndarray]:
    """Return the plane and its halvings, as far as they are large enough to be judged."""
    levels = []
    while min(plane.shape) >= _MIN_SIDE:
        levels.append(plane)
        plane = box_halved(plane)
    return levels


def _lost(source: np.ndarray, sample: np.ndarray, limits: tuple[float, float]) -> list[str]:
    def is_lost(planes: tuple[np.ndarray, np.ndarray], widths: tuple[float, float]) -> list[bool]:
        wanted, found = (shapes.middle_band(plane, widths) for plane in planes)
        are_scratches = wanted.std() < _FAINT and shapes.coherence(wanted) < _GRAINED
        return [
            (shapes.closed_shares(wanted) - shapes.closed_shares(found)).max() > limits[0],
            shapes.straightness(wanted) - shapes.straightness(found)
            > (_MAX_LOST_SCRATCHES if are_scratches else limits[1]),
        ]

    pairs = list(zip(levels_of(source), levels_of(sample), strict=True))
    trials = [(pair, shapes.BAND) for pair in pairs] + [(p, shapes.FINE_BAND) for p in pairs[:1]]
    verdicts = np.any([[False, False], *thread_map(lambda trial: is_lost(*trial), trials)], axis=0)
    return [
        name for name, lost in zip(("closed shapes", "long lines"), verdicts, strict=True) if lost
    ]
