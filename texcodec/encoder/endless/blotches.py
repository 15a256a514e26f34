"""Take a picture's large blotches out, and fit the model from which the plane gets new ones.

Left in the picture, they would show as patchwork, and repeat.
"""

from dataclasses import dataclass

import numpy as np

from ...model.channels import Map, spans_of
from ...model.endless import BLOTCH_POINTS, MAX_VARIATION, VARIATION_ONE
from ...model.levels import LevelModel
from ...model.moments import measure
from ...model.stationary_fit import fit_stationary
from ..hidden import with_hidden_filled
from .filters import band_of, enlarged, resized
from .surface import Surface

# A blotch is what a blur of this share of the picture leaves.
_WIDTH = 1 / 12
# Blotches are worked out on this many cells a side.
_CELLS = 64
# With this added, an sRGB value is a power of its light.
SRGB_OFFSET = 0.055
# The deviation of the plane's blotches before `variation` scales them.
_PLANE_DEVIATION = 0.48
# The least deviation that a surface gets, as a factor on its colour.
_MIN_DEVIATION = 0.005
# A channel's factor differs from that of brightness by at most this, or new colours would appear.
_MAX_TINT = 0.02
# The limits of the factor itself.
_FACTOR_RANGE = (0.8, 1.25)
# The shares of the blotches that it is tried to take out.
_SHARES = np.linspace(0, 1, 5)
# A larger share is taken if it leaves the steps between cells larger by at most this logarithm.
_AS_SMOOTH = 0.04
# A step between cells counts as none below this share of the mean step.
_SMALL_STEP = 0.05
# The model's torus, in points a side.
_TORUS = 32
# The model is rounded as if to describe this many points.
_MODEL_SAMPLES = 400
# White noise of this share of the blotches' variance keeps their spectrum positive.
_WHITE_SHARE = 0.02
# Besides colour, channels that hold these lose their blotches where patches must meet.
_EVENED = "height", "roughness", "gloss", "occlusion"


@dataclass(frozen=True)
class Blotches:
    """Hold what the plane puts back: its strength in red, green and blue, and its model."""

    variation: tuple[int, ...] = (0, 0, 0)
    model: LevelModel | None = None


def is_varied(item: Map) -> bool:
    """Tell whether the plane changes this map's colours."""
    meaning = item.meaning
    return bool(
        meaning and meaning.role == "colour" and meaning.is_srgb and not meaning.is_premultiplied
    )


def without_blotches(surface: Surface) -> np.ndarray:
    """Return the pixels with colour divided by its blotches, and other maps' subtracted."""
    result, seen = surface.pixels.copy(), with_hidden_filled(surface.pixels, surface.maps)
    for item, span in zip(surface.maps, spans_of(surface.maps), strict=True):
        peak, meaning = 2**item.depth - 1, item.meaning
        if meaning is None or meaning.is_premultiplied or item.transfer.is_float:
            continue
        for channel, content in enumerate(meaning.colours, span.start):
            if content in _EVENED:
                cells = resized(seen[..., channel], (_CELLS, _CELLS))
                change = enlarged(_blotches(cells[None], surface.fixed_axis)[0], surface.shape)
                result[..., channel] = np.rint(result[..., channel] - change).clip(0, peak)
        factors = _factors(seen[..., span], item, surface.fixed_axis) if is_varied(item) else ()
        for channel, factor in enumerate(factors, span.start):
            lift = np.float32(SRGB_OFFSET * peak)
            evened = (result[..., channel] + lift) / enlarged(factor, surface.shape) - lift
            result[..., channel] = np.rint(evened).clip(0, peak)
    return result


def fit_blotches(surface: Surface, is_evened: bool) -> Blotches:
    """Return the blotches of the base colour. They are faint if the picture keeps its own."""
    seen = with_hidden_filled(surface.pixels, surface.maps)
    for item, span in zip(surface.maps, spans_of(surface.maps), strict=True):
        if item.meaning and not item.meaning.is_spare and is_varied(item):
            factors = _factors(seen[..., span], item, surface.fixed_axis)
            changes = np.broadcast_to(factors - 1, (3, _CELLS, _CELLS))
            variances, axes = np.linalg.eigh(np.cov(changes.reshape(3, -1)))
            direction = axes[:, -1] * np.copysign(1, axes[:, -1].sum())
            deviations = is_evened * direction * np.sqrt(max(variances[-1], 0)) + _MIN_DEVIATION
            codes = np.rint(VARIATION_ONE * deviations / _PLANE_DEVIATION)
            variation = codes.clip(-MAX_VARIATION, MAX_VARIATION).astype(int).tolist()
            return Blotches(tuple(variation), _model_of(np.tensordot(direction, changes, 1)))
    return Blotches()


def _blotches(cells: np.ndarray, fixed_axis: int | None) -> np.ndarray:
    """Return the blotches of (channel, y, x) cells, about a mean of zero.

    Large objects of even tone, such as the tiles of a chequer, blur into blotches too, and taking
    those out would stain the objects. So only that share is returned which leaves the
    cells smoothest.
    """
    axes = (1, 2) if fixed_axis is None else 2 - fixed_axis
    found = band_of(cells - cells.mean(axes, keepdims=True), _WIDTH * _CELLS)
    trials = cells.mean(0) - _SHARES[:, None, None] * found.mean(0)
    steps = np.abs([trials - np.roll(trials, 1, axis) for axis in (1, 2)])
    # The logarithm lets the many small steps inside objects outweigh the few at their edges.
    roughness = np.log(steps + _SMALL_STEP * steps.mean() + 1e-9).mean((0, 2, 3))
    return float(_SHARES[roughness <= roughness.min() + _AS_SMOOTH].max()) * found


def _factors(pixels: np.ndarray, item: Map, fixed_axis: int | None) -> np.ndarray:
    """Return each colour channel's blotches, as factors."""
    colours = np.moveaxis(pixels[..., : item.channels - item.has_alpha], -1, 0)
    cells = np.array([resized(each, (_CELLS, _CELLS)) for each in colours])
    logarithms = _blotches(np.log(cells + SRGB_OFFSET * (2**item.depth - 1)), fixed_axis)
    shared = logarithms.mean(0)
    return np.exp(shared + (logarithms - shared).clip(-_MAX_TINT, _MAX_TINT)).clip(*_FACTOR_RANGE)


def _model_of(field: np.ndarray) -> LevelModel:
    """Return the maximum-entropy model of the field, with the deviation of one of two layers."""
    points = resized(field, (BLOTCH_POINTS, BLOTCH_POINTS))
    if points.std() < _MIN_DEVIATION / 10:
        points = band_of(np.random.default_rng(0).normal(size=points.shape).astype(np.float32), 1)
    variance = _PLANE_DEVIATION**2 / 2
    scaled = (points - points.mean()) * np.float32(np.sqrt(variance) / points.std())
    repeated = np.tile(scaled, (1, *(2 * _TORUS // BLOTCH_POINTS,) * 2))
    moments = measure(repeated, grid=(_TORUS, _TORUS), floor=_WHITE_SHARE * variance)
    return LevelModel((_TORUS, _TORUS), fit_stationary(moments, _MODEL_SAMPLES, 1, "me")[0])
