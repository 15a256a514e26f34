"""Turns coded detail into planes: the picture itself, or a new canvas made from it."""

import numpy as np

from .coefficients import decode_coefficients
from .edge_filter import apply_filter
from .grain import add_grain, restore_tones, sample_grain
from .layer import BAND_COUNT, GRAIN_STRENGTH_ONE, Detail, Finish
from .spectrum import Spectrum


def sent_planes(
    spectrum: Spectrum, detail: Detail, finish: Finish
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return the filtered picture without grain, and which of its coefficients were
    sent as zero.
    """
    decoded = decode_coefficients(detail, spectrum)
    planes = decoded.picture.planes()
    for plane, filters in zip(planes, finish.filters, strict=False):
        for edge_filter in filters:
            plane[:] = apply_filter(plane, edge_filter, detail.lapping.wraps)
    return planes, decoded.zeros


def add_unsent(
    planes: np.ndarray,
    zeros: list[np.ndarray],
    spectrum: Spectrum,
    detail: Detail,
    finish: Finish,
    grain_strength: float | None,
    seed: int,
) -> None:
    """Add grain and restore the histograms, in place. A `grain_strength` overrides the
    stored one.
    """
    grain, lapping = finish.grain, detail.lapping
    if grain is None and not grain_strength:
        return

    if grain is None:
        gains, activity = np.zeros((len(planes), BAND_COUNT)), np.zeros(6, int)
    else:
        gains, activity = grain.gains, grain.activity
        grain_strength = (
            grain.strength / GRAIN_STRENGTH_ONE if grain_strength is None else grain_strength
        )
    if grain_strength:
        noise = sample_grain(spectrum, detail, gains, grain_strength, zeros, seed)
        add_grain(planes, noise, activity, lapping.wraps)
    if grain is not None:
        restore_tones(planes, grain, grain_strength or 0, lapping.wraps)
