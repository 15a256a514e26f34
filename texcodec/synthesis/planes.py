"""Patch a picture's planes, each in the way that suits what it holds."""

from dataclasses import dataclass

import numpy as np

from .. import fft
from ..model.channels import Channels
from ..model.filters import Wraps, wrapping_axes
from .patches import cell_side, patched
from .request import Request
from .seams import PlaneRules

# A grey picture this much wider in range than in its steps shows every seam, as heights do.
_SMOOTH = 6
# A height map's mismatch at a seam is spread over this share of a patch, either way.
_RAMP_SHARE = 0.3
# To make a picture tile, its whole tilt must go, so the ramp is this share of its side.
_TILING_RAMP_SHARE = 0.25
# The weight of a height's slopes in a patch's mismatch, against the height's own.
_SLOPE_WEIGHT = 0.3


@dataclass(frozen=True)
class PlaneKinds:
    """Sort the planes' indices by kind.

    Alpha is cut, not blended, and `unshifted` planes keep their tones.
    """

    alphas: list[int]
    heights: list[int]
    unshifted: list[int]

    @classmethod
    def of(cls, channels: Channels, planes: np.ndarray) -> "PlaneKinds":
        alphas = np.flatnonzero(channels.axes[channels.alpha].any(0)).tolist()
        heights, unshifted = [], []
        for item, indices in zip(channels.maps, channels.planes_by_map, strict=True):
            solid = [index for index in indices if index not in alphas]
            if item.role == "height" or (
                len(indices) == 1 and solid and is_smooth(planes[solid[0]])
            ):
                heights += solid
            if item.role == "normal" or solid != indices:
                unshifted += indices
        return cls(alphas, heights, unshifted + heights)

    def rules(self, planes: np.ndarray, slope_count: int = 0) -> PlaneRules:
        """Return the rules for `planes` that end in this many planes of slopes."""
        index, spreads = np.arange(len(planes)), planes[:, ::2, ::2].std((1, 2)) + 1e-3
        is_slope, shapes = index >= len(planes) - slope_count, self.alphas + self.heights
        # Outlines and relief count as much as the most detailed plane, whatever their range.
        weights = np.where(np.isin(index, shapes) | is_slope, spreads[0] / spreads, 1)
        weights[is_slope] *= _SLOPE_WEIGHT
        return PlaneRules(
            weights.astype(np.float32),
            matched=list(dict.fromkeys([0, *shapes[:2], *index[1:2].tolist()]))[: 2 + bool(shapes)],
            is_shifted=~np.isin(index, self.unshifted) & ~is_slope,
            is_cut=np.isin(index, self.alphas),
        )


def is_smooth(plane: np.ndarray) -> bool:
    steps = max(np.diff(plane[::4]).std(), np.diff(plane[:, ::4], axis=0).std())
    return bool(plane.std() > _SMOOTH * steps)


def patched_pixels(pixels: np.ndarray, channels: Channels, request: Request) -> np.ndarray:
    """Return a canvas of patches.

    Heights are patched as slopes, like the normals beside them, and then summed up again.
    """
    planes = channels.to_planes(pixels)
    kinds = PlaneKinds.of(channels, planes)
    down, across = np.all(
        [wrapping_axes(planes[n]) for n in {0, *kinds.heights, *kinds.alphas}], axis=0
    )
    wraps = request.known_wraps or (bool(down), bool(across))
    slopes = [slope for n in kinds.heights for slope in _slopes(planes[n], wraps)]
    source = np.concatenate([planes, slopes]) if slopes else planes
    canvas = patched(source, wraps, request, kinds.rules(source, len(slopes)))
    radius = (
        _TILING_RAMP_SHARE * min(request.shape) if request.tile else _RAMP_SHARE * cell_side(planes)
    )
    for place, index in enumerate(kinds.heights if not (request.tile and all(wraps)) else ()):
        wanted = canvas[len(planes) + 2 * place :][:2]
        canvas[index] = _integrated(wanted, canvas[index], radius)
    return channels.to_pixels(canvas[: len(planes)])


def _slopes(plane: np.ndarray, wraps: Wraps) -> list[np.ndarray]:
    """Return the step to the next pixel down, and across."""
    slopes = [np.roll(plane, -1, axis) - plane for axis in (0, 1)]
    for lines, is_wrapped in zip((slopes[0], slopes[1].T), wraps, strict=True):
        lines[-1] = lines[-1 if is_wrapped else -2]
    return slopes


def _integrated(slopes: np.ndarray, rough: np.ndarray, radius: float) -> np.ndarray:
    """Return the surface on a torus that has these slopes, and follows `rough` at scales above
    `radius`.

    This is the screened Poisson equation, solved for the correction to `rough`.
    """
    misfits = slopes - _slopes(rough, (True, True))
    divergence = np.roll(misfits[0], 1, 0) + np.roll(misfits[1], 1, 1) - misfits.sum(0)
    down, across = (4 * np.sin(np.pi * f) ** 2 for f in fft.frequencies(rough.shape))
    stiffness = (down[:, None] + across + radius**-2).astype(np.float32)
    return rough + fft.inverse_real(fft.forward_real(divergence) / stiffness, rough.shape)
