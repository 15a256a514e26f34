"""Choose a layer's tuning for the look, by coding a piece of it in several ways and
scoring each.
"""

import functools
from dataclasses import replace

import numpy as np

from ...model.filters import split_band
from ...model.layers import Layer
from ...system.threads import thread_map
from . import finishing, look_weights
from .draft import Draft
from .layers_fit import trial_draft, with_tuning
from .look_measure import MIN_SIDE, LookMetric
from .tiles import LayerCoder
from .tuning import PSNR_TUNING, Effort, LayerTuning

DEFAULT_TUNING = LayerTuning(
    bit_price=0.3,
    tilt=5,
    chroma=-5,
    masking=0.25,
    grain_strength=0.5,
    colour_grain_strength=0.65,
    banks=1,
    bank_strength=0.65,
    tones=True,
)
_LOW_RATE_TUNING = replace(DEFAULT_TUNING, tilt=6, chroma=-8)
# The strength of grain, by the median size of fine detail over that of noise of the same power.
_LOW_RATE_GRAIN = ((0.7, 0.95), (0.15, 0.5))
# The median size of Gaussian noise, in deviations.
_MEDIAN_OF_NOISE = 0.6745
# Pixels a side, of the piece that the trials code.
_TRIED_SIDE = 256
# The values to try for each setting, in the order in which efforts get to try them.
_ALTERNATIVES: tuple[dict[str, tuple[float, ...]], ...] = (
    {"grain_strength": (0.25, 0.75), "tilt": (2, 7), "chroma": (-10, 0)},
    {"masking": (0, 0.5), "bit_price": (0.22, 0.4), "colour_grain_strength": (0.3, 1)},
    {"grain_strength": (0.1, 0.4, 0.6, 0.9), "tilt": (0, 4, 6, 10)},
)
# The metric is rough, so a change must seem to save this share of the bytes by both its measures.
_MIN_SAVING = 0.02
# From this rate down, in bits a pixel, the picture turns into a sample of its model.
_NEARLY_EMPTY = 0.06
# The strength of grain in such a picture.
_FULL_GRAIN = 0.95


def choose_tuning(
    planes: np.ndarray, layer: Layer, effort: Effort, strength: float, rate: float
) -> LayerTuning:
    """Return the tuning that looks best for its bytes.

    As `strength` falls to 0, the look gives way to fidelity. `rate` is in bits a pixel.
    """
    tuning = replace(DEFAULT_TUNING, banks=min(effort.filters, 1))
    emptiness = float(np.clip(np.log10(_NEARLY_EMPTY / (rate + 1e-6)), 0, 1))
    if effort.look_rounds and strength == 1 and not emptiness and min(planes.shape[1:]) >= MIN_SIDE:
        tuning = _Trials(planes, layer, effort).improved(tuning)
    return replace(
        tuning,
        bit_price=PSNR_TUNING.bit_price + strength * (tuning.bit_price - PSNR_TUNING.bit_price),
        tilt=round(strength * tuning.tilt),
        chroma=round(strength * tuning.chroma),
        masking=strength * tuning.masking,
        grain_strength=strength
        * (tuning.grain_strength + emptiness * (_FULL_GRAIN - tuning.grain_strength)),
        colour_grain_strength=strength * tuning.colour_grain_strength,
        bank_strength=strength * tuning.bank_strength,
    )


def low_rate_tuning(planes: np.ndarray) -> LayerTuning:
    """Return the tuning for few bytes, where filter banks make up the lost contrast.

    They make it from the edges and specks that were sent, which grain would only veil. A surface
    that is like noise has none, and needs the grain.
    """
    band = np.abs(split_band(planes[0].copy(), 0))
    evenness = np.median(band) / (_MEDIAN_OF_NOISE * np.sqrt(np.mean(band**2)) + 1e-6)
    return replace(_LOW_RATE_TUNING, grain_strength=float(np.interp(evenness, *_LOW_RATE_GRAIN)))


def look_cost(source: np.ndarray, decoded: np.ndarray) -> float:
    """Return how unlike its source a decoded picture looks, on a logarithmic scale."""
    return float(_log_distances(LookMetric(source), decoded).sum())


def _log_distances(metric: LookMetric, decoded: np.ndarray) -> np.ndarray:
    """Return the logarithms of two distances: one like DISTS, and one like Wasserstein
    distortion.
    """
    relative, absolute = metric.differences(decoded)
    sums = relative @ look_weights.RELATIVE_WEIGHTS, absolute @ look_weights.ABSOLUTE_WEIGHTS
    return np.log(np.array(sums) + 1e-12)


class _Trials:
    def __init__(self, planes: np.ndarray, layer: Layer, effort: Effort) -> None:
        top, left = (max(side - _TRIED_SIDE, 0) // 2 for side in planes.shape[1:])
        self._planes = np.ascontiguousarray(
            planes[:, top : top + _TRIED_SIDE, left : left + _TRIED_SIDE]
        )
        self._layer, self._effort = layer, replace(effort, leaf_prices=effort.leaf_prices[:1])
        self._metric, self._cost = LookMetric(self._planes), functools.cache(self._log_bytes)

    def improved(self, tuning: LayerTuning) -> LayerTuning:
        """Return the tuning after one setting after another has taken its best value."""
        for alternatives in _ALTERNATIVES[: self._effort.look_rounds]:
            for name, values in alternatives.items():
                if name in ("chroma", "colour_grain_strength") and len(self._planes) == 1:
                    continue
                others = [replace(tuning, **{name: value}) for value in values]  # type: ignore[arg-type]
                *costs, present = thread_map(self._cost, [*others, tuning])
                savings = (present - np.array(costs)).min(1)
                if savings.max() > _MIN_SAVING:
                    tuning = others[savings.argmax()]
        return tuning

    def _log_bytes(self, tuning: LayerTuning) -> np.ndarray:
        """Return the logarithm of the bytes that this tuning needs for a fixed look, by each
        measure.
        """
        coder = LayerCoder(0, self._planes, tuning, self._effort)
        draft: Draft = coder.code(trial_draft(self._planes, with_tuning(self._layer, tuning)), [0])
        draft = finishing.with_grain(draft, [coder], draft.whole)
        distances = _log_distances(
            self._metric, draft.decoded(draft.whole, range(len(self._planes)))
        )
        worths = look_weights.RELATIVE_WORTH, look_weights.ABSOLUTE_WORTH
        return np.log(len(draft.tiles[0][0].stream)) + worths * distances
