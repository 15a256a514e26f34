"""Fit how a level's noise follows the coarser level, and how its planes follow each other."""

from collections.abc import Callable

import numpy as np

from ...model.appearance_fit import fit_log_energy
from ...model.filters import binomial, inner
from ...model.levels import (
    CALM_GAIN_ONE,
    GAIN_INPUT_LIMIT,
    GAIN_ONE,
    GAIN_PLANES,
    LINK_ONE,
    LINK_SIDE,
    LOG_GAIN_RANGE,
    MAX_LINK_TAP,
    MAX_LINKS,
    Activity,
    Link,
    to_half_octaves,
)
from .mosaic import SampledPlanes

# Pixels that each regression uses.
_POINTS = 1 << 14
_FINEST_BAND = (np.eye(9)[4] - np.outer([1, 2, 1], [1, 2, 1]).ravel() / 16).astype(np.float32)
# The banks add unevenness of their own, so the gain gives only a part of what is measured.
_GAIN_TRUST = 0.75
# Octaves of gain for one deviation of the coarser level, either way.
_MAX_GAIN = 2
# A floor under the factors of activity, so that calm pixels do not rule the fit.
_FAINTEST_FACTOR = 0.2
# The share of the measured dependence on activity that is used, for the same reason as the gain's.
_ACTIVITY_TRUST = 0.85
# A link must explain this share of its target's fine detail.
_MIN_LINK_SHARE = 0.15


def fit_gains(
    source: SampledPlanes,
    coarse_colour: Callable[[np.ndarray], np.ndarray],
    sample: SampledPlanes,
    units: np.ndarray,
    factors: np.ndarray | None = None,
) -> np.ndarray:
    """Regress the energy of each plane's finest band on the coarser level's colour.

    `coarse_colour` gives that colour at positions of the source. `factors` already vary the noise.
    """
    positions = source.positions(_POINTS, radius=1)
    features, sample_features = (
        _features(coarse_colour(positions), units),
        _features(sample.pixels(_POINTS), units),
    )
    design, gains = np.vstack([np.ones(_POINTS), features]), []
    for plane in range(len(units)):
        energy = (source.patches_at(plane, 3, positions) @ _FINEST_BAND) ** 2
        energy /= 1 if factors is None else factors[*positions] ** 2 + _FAINTEST_FACTOR**2
        slopes = _GAIN_TRUST * fit_log_energy(design, energy)[1:] / (2 * np.log(2))
        weights = np.fix(GAIN_ONE * slopes.clip(-_MAX_GAIN, _MAX_GAIN) + 0.3 * np.sign(slopes))
        # The constant keeps the band's power as the model has it.
        power = np.exp2(2 * (weights @ sample_features / GAIN_ONE).clip(*LOG_GAIN_RANGE)).mean()
        gains.append([np.rint(-GAIN_ONE * np.log2(power) / 2), *weights])
    return np.array(gains, np.int64)


def activity_of(plane: np.ndarray) -> np.ndarray:
    """Return the activity round each pixel, as native/decoder/synthesis_activity.c finds it."""
    padded = np.pad(plane, 3, "edge")
    return binomial(binomial(np.abs(inner(padded, 1) - binomial(padded, 1)), 1), 1)


def fit_activity(source: SampledPlanes, activity: np.ndarray) -> Activity | None:
    """Regress the size of the first plane's finest band on the coarser level's `activity`."""
    positions = source.positions(_POINTS, radius=1)
    sizes, busy = np.abs(source.patches_at(0, 3, positions) @ _FINEST_BAND), activity[*positions]
    # Calm places count as much as busy ones, whose errors are far larger.
    weights = 1 / (busy + busy.mean() / 2 + 1e-6)
    design = np.stack([weights, busy * weights], axis=1)
    calm, slope = np.linalg.lstsq(design, sizes * weights)[0].clip(0)
    calm, slope = calm + (1 - _ACTIVITY_TRUST) * slope * busy.mean(), _ACTIVITY_TRUST * slope
    if not slope * busy.mean() > calm / CALM_GAIN_ONE:
        return None
    # The model has the band's whole power, so the factors' mean square is one.
    whole = np.sqrt(np.mean((calm + slope * busy) ** 2))
    return Activity(round(CALM_GAIN_ONE * calm / whole), int(to_half_octaves(whole / slope)))


def _features(pixels: np.ndarray, units: np.ndarray) -> np.ndarray:
    inputs = (pixels / units[:, None])[:GAIN_PLANES].clip(-GAIN_INPUT_LIMIT, GAIN_INPUT_LIMIT)
    return np.vstack([inputs[0] ** 2 / 2, inputs])


def fit_links(source: SampledPlanes, shaped: list[int], units: np.ndarray) -> tuple[Link, ...]:
    """Return small filters that predict the other planes' fine detail from each
    `shaped` plane's.
    """
    side = LINK_SIDE + 2
    positions = source.positions(_POINTS // 4, radius=side // 2)
    details = []
    for plane, unit in enumerate(units):
        patches = source.patches_at(plane, side, positions).reshape(-1, side, side) / unit
        around = np.lib.stride_tricks.sliding_window_view(patches, (3, 3), axis=(1, 2))
        details.append(around.reshape(len(patches), LINK_SIDE**2, -1) @ _FINEST_BAND)
    links = []
    for plane in shaped:
        gram = details[plane].T @ details[plane]
        gram += (0.02 * gram[0, 0] + 1e-9) * np.eye(len(gram))
        for target in (k for k in range(len(units)) if k != plane):
            wanted = details[target][:, LINK_SIDE**2 // 2]
            taps = np.rint(LINK_ONE * np.linalg.solve(gram, details[plane].T @ wanted))
            taps = taps.clip(-MAX_LINK_TAP, MAX_LINK_TAP)
            left = wanted - details[plane] @ taps / LINK_ONE
            if left @ left < (1 - _MIN_LINK_SHARE) * (wanted @ wanted):
                links.append(Link(plane, target, taps.astype(np.int64)))
    return tuple(links[:MAX_LINKS])
