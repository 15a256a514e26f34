"""Solve the paper's covariance extension at each level of the pyramid."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ... import fft
from ...container.sample_fields import pack_models
from ...model.levels import MAX_PERIOD, MAX_PERIOD_AREA, MIN_PERIOD, LevelModel
from ...model.moments import NOISE_FLOOR, Moments, measure, taper
from ...model.stationary_fit import fit_stationary
from ...system.threads import thread_map

# Pixels a side, of the torus of a level with no long streaks.
_DEFAULT_PERIOD = 32
# Pixels a side, of the piece in which streaks are looked for.
_CROP = 512
# A period doubles while this much correlation is left between a quarter and a half of it.
_LINGERING_CORRELATION = 0.04
# Below this frequency the coarser levels carry everything.
_CROSSOVER = 0.135
# A model is chosen as if to describe at least this many pixels, or it would have no terms.
_MIN_SAMPLES = 50
# With no budget it describes this many. Fewer give fewer and coarser terms.
_DEFAULT_SAMPLES = 3000
# With each such number go about these bytes, for one plane at one level.
_MODEL_BYTES = {12000: 45, _DEFAULT_SAMPLES: 16, 700: 10, 150: 6, 0: 0}
DEFAULT_MODEL_BYTES = _MODEL_BYTES[_DEFAULT_SAMPLES]
# About what the coarsest model of one plane takes.
MIN_MODEL_BYTES = 12


@dataclass(frozen=True)
class Measured:
    moments: Moments
    pixel_count: int
    is_coarsest: bool

    def solve(self, samples: float, order: int | None, method: str | None) -> LevelModel:
        """Return the model that describes `samples` pixels, and itself, in the fewest bits."""
        samples = max(min(samples, self.pixel_count / 2), _MIN_SAMPLES)
        model, _ = fit_stationary(self.moments, samples, order, method, self.is_coarsest)
        down, across = self.moments.torus.shape
        return LevelModel((down, across), model)


def measure_levels(pyramid: list[np.ndarray], has_coarsest: bool = True) -> list[Measured]:
    measured = []
    for level, planes in enumerate(pyramid):
        is_coarsest = has_coarsest and level == len(pyramid) - 1
        moments = measure(
            planes,
            grid=_period(planes[0]),
            floor=NOISE_FLOOR / 4**level,
            emphasis=None if is_coarsest else _without_low_peak,
        )
        measured.append(Measured(moments, planes[0].size, is_coarsest))
    return measured


def models_within(
    measured: list[Measured], room: float, order: int | None, method: str | None
) -> list[LevelModel]:
    """Return the finest models that fit, or else the coarsest."""
    each = room / len(measured) / measured[0].moments.periodogram.shape[-1]
    # The finest choice is slow, so it is made only for a budget that has room for it.
    affordable = (samples for samples, size in _MODEL_BYTES.items() if size <= max(each, 0))
    for samples in [_DEFAULT_SAMPLES] if room == np.inf else affordable:
        models = thread_map(
            partial(Measured.solve, samples=samples, order=order, method=method), measured
        )
        if len(pack_models(models)) <= 1.2 * room:
            break
    return models


def _without_low_peak(down: np.ndarray, across: np.ndarray) -> np.ndarray:
    """Return weights that flatten the lowest frequencies, which would cost terms and
    are not used.
    """
    return np.minimum(np.hypot(down, across) / _CROSSOVER, 1)


def _period(plane: np.ndarray) -> tuple[int, int]:
    """Return a torus long enough for the level's streaks, as in wood, along each axis."""
    top, left = (max(0, side - _CROP) // 2 for side in plane.shape)
    crop = plane[top : top + _CROP, left : left + _CROP]
    spectrum = fft.forward_real((crop - crop.mean()) * np.outer(*map(taper, crop.shape)))
    down, across = fft.frequencies(crop.shape)
    level_band = np.maximum(np.abs(down)[:, None], across) > 1.5 * _CROSSOVER
    covariance = fft.inverse_real(np.abs(spectrum) ** 2 * level_band, crop.shape)
    periods = []
    for line in covariance[:, 0], covariance[0]:
        period = _DEFAULT_PERIOD
        while (
            2 * period <= min(MAX_PERIOD, len(line) // 2)
            and line[period // 4 : period // 2].mean() > _LINGERING_CORRELATION * line[0]
        ):
            period *= 2
        periods.append(period)
    longer = int(periods[1] > periods[0])
    if periods[1 - longer] > _DEFAULT_PERIOD:
        return 2 * _DEFAULT_PERIOD, 2 * _DEFAULT_PERIOD
    # A smaller torus is quicker to solve on, and streaks need little room across them.
    if periods[longer] * _DEFAULT_PERIOD >= MAX_PERIOD_AREA:
        periods[1 - longer] = MIN_PERIOD
    return periods[0], periods[1]
