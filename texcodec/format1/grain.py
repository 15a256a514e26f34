"""Synthesises grain in place of detail that was not coded, from the model's spectrum."""

from collections.abc import Iterator

import numpy as np

from ..model.curves import interpolate
from ..model.filters import SMOOTH_MARGIN, Wraps, binomial, inner, map_rows, smooth, update_rows
from ..model.integer_math import OCTAVE
from ..synthesis.noise import normal
from .layer import GRAIN_STRENGTH_ONE, Detail, Grain, Steps, ToneCurve, bands
from .prediction import Reconstruction
from .spectrum import Spectrum

ACTIVITY_MARGIN = 2 * SMOOTH_MARGIN
# The stored value of an activity weight of 1.
ACTIVITY_ONE = 32


def unsent_deviation(spectrum: Spectrum, steps: Steps, plane: int) -> np.ndarray:
    """Estimate the deviation of a coefficient that was quantised to zero."""
    variance = np.exp2(np.clip(spectrum.log_variances[plane] / OCTAVE, -40, 40))
    return (1 / variance + 5 / 3 / steps.sizes(spectrum.lapping, plane)[..., 0] ** 2) ** -0.5


def sample_grain(
    spectrum: Spectrum,
    detail: Detail,
    gains: np.ndarray,
    grain_strength: float,
    zeros: list[np.ndarray],
    seed: int,
) -> Iterator[np.ndarray]:
    """Yield planes of grain. `zeros` says which coefficients get it, or how much of it they get.

    Colour grain is far less visible than it is missed, so its dose is the square root.
    """
    lapping = spectrum.lapping

    def innovation(plane: int) -> np.ndarray:
        scale = (
            unsent_deviation(spectrum, detail.steps, plane)
            * np.exp2(gains[plane] / 4)[bands(lapping)]
        )
        noise = normal(seed, plane, lapping.shape)
        noise *= (scale * (grain_strength**0.5 if plane else grain_strength)).astype(np.float32)[
            ..., None
        ]
        noise *= zeros[plane]
        return noise

    reconstruction = Reconstruction(spectrum, detail.links)
    for plane in range(len(gains)):
        reconstruction.add(innovation(plane))
    return reconstruction.each_plane()


def activity_features(padded: np.ndarray, floor: int, scale: int) -> list[np.ndarray]:
    """Return the log of the local energy of fine detail, the local brightness and its square."""
    brightness = smooth(padded)
    fine = inner(padded, SMOOTH_MARGIN) - brightness
    energy = smooth(fine * fine) * np.float32(2.0**-floor)
    brightness = (inner(brightness, SMOOTH_MARGIN) * np.float32(2 ** (-scale / 2))).clip(-2.5, 2.5)
    return [np.log1p(energy), brightness, brightness * brightness]


def activity_gain(lead: np.ndarray, activity: np.ndarray, wraps: Wraps) -> np.ndarray:
    """Return how strong the grain is at each pixel of a picture whose first plane is `lead`."""
    floor, scale = activity[:2].tolist()
    offset, *weights = (activity[2:] / ACTIVITY_ONE).tolist()

    def gain(padded: np.ndarray) -> np.ndarray:
        a, b, c = activity_features(padded, floor, scale)
        return np.exp((offset + weights[0] * a + weights[1] * b + weights[2] * c).clip(-4, 1.5))

    return map_rows(lead, ACTIVITY_MARGIN, wraps, gain)


def add_grain(
    planes: np.ndarray, noise: Iterator[np.ndarray], activity: np.ndarray, wraps: Wraps
) -> None:
    gain = activity_gain(planes[0], activity, wraps)
    for plane in planes:
        plane += np.multiply(plane_noise := next(noise), gain, out=plane_noise)
        del plane_noise


def finest_band(padded: np.ndarray) -> np.ndarray:
    return inner(padded, 1) - binomial(padded, 1)


def _shift(values: np.ndarray, curve: ToneCurve, strength: float) -> np.ndarray:
    return interpolate(values, curve.inputs.values, strength * curve.shifts.values)


def sharpen(lead: np.ndarray, curve: ToneCurve, wraps: Wraps, strength: float = 1) -> None:
    lead += map_rows(lead, 1, wraps, lambda padded: _shift(finest_band(padded), curve, strength))


def tone(plane: np.ndarray, curve: ToneCurve, strength: float = 1) -> None:
    update_rows(plane, lambda rows: plane[rows] + _shift(plane[rows], curve, strength))


def restore_tones(planes: np.ndarray, grain: Grain, grain_strength: float, wraps: Wraps) -> None:
    """Bring back the source's histograms, which quantising narrows.

    The curves make up for what the stored dose lacks, so they fade as the dose rises above it.
    """
    stored = grain.strength / GRAIN_STRENGTH_ONE
    strength = (1 - grain_strength**2) / (1 - stored**2) if grain_strength > stored else 1
    sharpen(planes[0], grain.sharpen, wraps, strength)
    for plane, curve in zip(planes, grain.tones, strict=True):
        tone(plane, curve, strength)
