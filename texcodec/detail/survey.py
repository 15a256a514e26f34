"""Cheap estimates from a sample of the picture: bytes and error at a step, and the block shape."""

import functools
from dataclasses import dataclass

import numpy as np

from ..model.curves import subsample
from ..model.filters import NO_WRAP, Wraps, split_band
from .transform import Axis, Lapping, fitting_sides

_CROP = 512
_MOVES = (1, 1), (2, 2), (0.5, 0.5), (2, 1), (0.5, 1), (1, 2), (1, 0.5)
# The longest blocks need 511 passes, so they must save this share of the bits to be worth the time.
_LONGEST_PRICE = 0.02


def lapping_for(shape: tuple[int, ...], sides: tuple[int, int], wraps: Wraps) -> Lapping:
    return Lapping(Axis(shape[0], sides[0], wraps[0]), Axis(shape[1], sides[1], wraps[1]))


def rough_lapping(shape: tuple[int, ...]) -> Lapping:
    down, across = (min(16, fitting_sides(side)[-1]) for side in shape)
    return lapping_for(shape, (down, across), NO_WRAP)


def central_crop(plane: np.ndarray) -> np.ndarray:
    top, left = (max(0, side - _CROP) // 64 * 32 for side in plane.shape)
    return plane[top : top + _CROP, left : left + _CROP]


def band_contrasts(plane: np.ndarray, count: int) -> list[float]:
    """The deviation of each of the finest octaves."""
    rest = central_crop(plane).copy()
    return [float(split_band(rest, level).std()) + 1e-3 for level in range(count)]


@dataclass(frozen=True)
class Survey:
    """Squares of some coefficients, each of which stands for `weight` of the picture's."""

    squares: np.ndarray
    weight: float

    @classmethod
    def of(cls, coefficients: list[np.ndarray], total: int) -> "Survey":
        values = np.concatenate(
            [subsample(c.reshape(-1, c.shape[-1]), 1 << 15) for c in coefficients]
        )
        return cls(np.square(values, dtype=float), total / len(values))

    @classmethod
    def rough(cls, planes: np.ndarray) -> "Survey":
        """Before the block shape is known."""
        crops = [central_crop(plane) for plane in planes]
        lapping = rough_lapping(crops[0].shape)
        return cls.of([lapping.forward(crop) for crop in crops], planes.size)

    def size(self, step: float) -> float:
        """About the bytes of the stream."""
        z = (self.squares / (1.5 * step) ** 2) ** 2
        return self.weight * float((np.log2(1 + z) / 4 + 2.6 * z / (1 + z)).sum()) / 8

    def error(self, step: float) -> float:
        """About the mean squared error of a plane."""
        return float((self.squares / (1 + self.squares / (0.5 * step**2))).mean())


def choose_lapping(
    leads: list[np.ndarray], wraps: Wraps, step: float, block_price: float
) -> Lapping:
    """Walk downhill in estimated bits over block heights and widths."""
    crops = [central_crop(plane) for plane in leads]
    lead, crop = leads[0], crops[0]
    crop_wraps = (wraps[0] and len(crop) == len(lead), wraps[1] and crop.shape[1] == lead.shape[1])
    heights, widths = (fitting_sides(side) for side in crop.shape)

    @functools.cache
    def cost(sides: tuple[int, int]) -> float:
        lapping = lapping_for(crop.shape, sides, crop_wraps)
        values = np.array([lapping.forward(plane) for plane in crops]) / np.float32(1.5 * step)
        # Padding costs bits too, and the picture's is not the crop's.
        bits = float(np.log1p(values * values).mean()) * np.prod(
            lapping_for(lead.shape, sides, wraps).shape
        )
        price = block_price * np.log2(sides[0] * sides[1]) + _LONGEST_PRICE * (max(sides) > 128)
        return bits * np.exp(price)

    # A periodic pattern can favour long blocks although middling ones are bad.
    best = min(((min(side, heights[-1]), min(side, widths[-1])) for side in (16, 128)), key=cost)
    sides = None
    while best != sides:
        sides = best
        near = [(int(sides[0] * down), int(sides[1] * across)) for down, across in _MOVES]
        best = min((s for s in near if s[0] in heights and s[1] in widths), key=cost)
    return lapping_for(lead.shape, best, wraps)
