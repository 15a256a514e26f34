"""Measuring what quantisation lost, so that the decoder can put the like of it back."""

import numpy as np

from ..model.curves import Knots, quantiles, subsample
from ..model.filters import Wraps, fit_log_energy, with_margin
from . import grain
from .coefficients import Decoded
from .layer import BAND_COUNT, DOSE_ONE, Detail, Grain, Steps, ToneCurve, bands
from .source import Source, stacked_finest, stacked_rows
from .spectrum import Spectrum
from .style import Style


def band_gains(decoded: Decoded, spectrum: Spectrum, steps: Steps) -> np.ndarray:
    """Gains at which a full dose of grain restores each band's energy."""
    band, gains = bands(spectrum.lapping).ravel(), []
    for plane, (lost, zeros) in enumerate(zip(decoded.lost, decoded.zeros, strict=True)):
        offered = grain.unsent_deviation(spectrum, steps, plane) ** 2 * np.count_nonzero(
            zeros, axis=-1
        )
        wanted, given = (
            np.bincount(band, energy.ravel(), BAND_COUNT) for energy in (lost, offered)
        )
        gains.append(2 * np.log2(np.clip(wanted / (given + 1e-9), 2**-5, 8)))
    return np.rint(gains).astype(np.int64)


def fit_activity(lead: np.ndarray, source: Source, wraps: Wraps, strength: float) -> np.ndarray:
    """Regress the local energy of the error on what the decoder can see."""
    fine = stacked_finest(lead, source.runs, wraps)
    floor = round(np.log2(0.1 * fine.var() + 1e-4))
    scale = round(2 * np.log2(subsample(lead).std() + 1e-2))
    parts = [
        grain.activity_features(with_margin(lead, rows, grain.ACTIVITY_MARGIN, wraps), floor, scale)
        for rows in source.runs
    ]
    features = np.array([subsample(feature, 1 << 15) for feature in np.concatenate(parts, axis=1)])
    features = np.vstack([np.ones(features.shape[1]), features])
    error = subsample(source.finest - fine, 1 << 15) ** 2
    weights = strength / 2 * fit_log_energy(features, error).clip(-4, 4)
    weights[0] = -np.log(np.mean(np.exp(2 * (weights[1:] @ features[1:]).clip(-20, 20)))) / 2
    return np.r_[floor, scale, np.rint(weights * grain.ACTIVITY_ONE)].astype(np.int64)


def fit_grain(
    planes: np.ndarray,
    zeros: list[np.ndarray],
    source: Source,
    spectrum: Spectrum,
    detail: Detail,
    gains: np.ndarray,
    style: Style,
) -> Grain:
    """Finish `planes` as a decoder would with seed 0, fitting each stage on the way."""
    wraps, dose = spectrum.lapping.wraps, round(style.dose * DOSE_ONE)
    activity = fit_activity(planes[0], source, wraps, style.activity)
    noise = grain.sample_grain(spectrum, detail, gains, dose / DOSE_ONE, zeros, seed=0)
    grain.add_grain(planes, noise, activity, wraps)
    sharpen = _matching(stacked_finest(planes[0], source.runs, wraps), source.finest, style.sharpen)
    grain.sharpen(planes[0], sharpen, wraps)
    tones = []
    for plane, wanted in zip(planes, source.planes, strict=True):
        own = stacked_rows(plane, source.runs)
        tones.append(_matching(own, wanted, style.tone))
        grain.tone(plane, tones[-1])
    return Grain(dose, gains, activity, sharpen, tuple(tones))


def _matching(own: np.ndarray, wanted: np.ndarray, strength: float) -> ToneCurve:
    """The curve that moves one histogram toward another. The outermost knots are too noisy."""
    deviation = float(subsample(own).std())
    inputs, outputs = quantiles(own)[1:-1], quantiles(wanted)[1:-1]
    shifts = strength * (outputs - inputs)
    return ToneCurve(Knots.rounded(inputs, deviation / 6), Knots.rounded(shifts, deviation / 48))
