"""Find a surface's joints: the mortar, cracks and shadows between its objects."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from ... import fft
from ...system.threads import thread_map
from .filters import blurred

# Joints are looked for at these shares of the picture's side, against surroundings this much wider.
_WIDTHS = (1 / 1024, 1 / 512, 1 / 256, 1 / 128)
_SURROUNDINGS = 5
_NARROWEST = 0.7
# Joints are shadows unless the light features stand out by this much more.
_LIGHT_HANDICAP = 0.6
# Thin lines are courses from this correlation between the profiles of the picture's thirds.
_STRAIGHT = 0.2


@dataclass(frozen=True)
class Joints:
    """Hold the joints' `strength`, which runs from 0 to 1 at each pixel.

    `width` is about half that of a joint.
    `prominence` says how much a thin minority of pixels stands out.
    """

    strength: np.ndarray
    width: float
    prominence: float
    are_regular: bool = False

    def transposed(self) -> "Joints":
        return replace(self, strength=self.strength.T)


def find_joints(planes: list[np.ndarray]) -> list[Joints]:
    """Return the joints at each width, from whichever plane they stand out most."""
    shape, spectra = planes[0].shape, [fft.forward_real(plane) for plane in planes]
    widths = sorted({max(share * min(shape), _NARROWEST) for share in _WIDTHS})
    return thread_map(
        lambda width: max((_joints(s, shape, width) for s in spectra), key=lambda j: j.prominence),
        widths,
    )


def _joints(spectrum: np.ndarray, shape: tuple[int, ...], width: float) -> Joints:
    band = blurred(spectrum, shape, width, _SURROUNDINGS * width)
    spread = float(band[::3, ::3].std()) + 1e-6
    # Limited, so that a few specks do not pass for joints.
    skew = float(np.mean((band[::3, ::3] / spread).clip(-3, 3) ** 3))
    merit, sign = max((1 - skew, -1), (1 + skew - _LIGHT_HANDICAP, 1))
    return Joints((band * (sign / spread / 2)).clip(0, 1), width, merit * spread)


def _line_profiles(by_width: list[Joints]) -> list[np.ndarray]:
    """Return the profile of any thin lines that cross the picture, as between planks."""
    thin, found = by_width[:2], []
    for axis in 0, 1:
        if np.mean([_straightness(each, axis) for each in thin]) >= _STRAIGHT:
            profile = thin[-1].strength.mean(axis, keepdims=True) ** 2
            found.append(profile / (profile.std() + 1e-6))
    return found


def _straightness(joints: Joints, axis: int) -> float:
    thirds = np.array([part.mean(axis) for part in np.array_split(joints.strength, 3, axis)])
    thirds -= ndimage.gaussian_filter1d(thirds, _SURROUNDINGS * joints.width, 1, mode="wrap")
    thirds /= thirds.std(1, keepdims=True) + 1e-6
    return float(np.mean(thirds * np.roll(thirds, 1, 0)))


def guide_of(by_width: list[Joints], chosen: int) -> np.ndarray:
    """Return what a patch must match: the joints, with as much weight again on any courses."""
    strength = by_width[chosen].strength
    return strength + strength.std() * sum(_line_profiles(by_width))
