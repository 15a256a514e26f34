"""Choosing a layer's style by coding a piece of it in several ways, and judging each."""

import functools
from dataclasses import replace

import numpy as np

from ...model.filters import split_band
from ...model.layers import Layer
from ...system.threads import thread_map
from . import finishing, look_weights
from .draft import Draft
from .layers_fit import trial_draft, with_style
from .look_measure import MIN_SIDE, Judge
from .style import PLAIN, Effort, Style
from .tiles import LayerCoder

USUAL = Style(
    bit_price=0.3,
    tilt=5,
    chroma=-5,
    masking=0.25,
    dose=0.5,
    colour_dose=0.65,
    banks=1,
    bank_strength=0.65,
    tones=True,
)
_LEAN = replace(USUAL, tilt=6, chroma=-8)
# By the median size of fine detail over that of noise of the same power.
_LEAN_DOSES = ((0.7, 0.95), (0.15, 0.5))
_MEDIAN_OF_NOISE = 0.6745
_TRIED_SIDE = 256
# In the order in which efforts get to try them.
_ALTERNATIVES: tuple[dict[str, tuple[float, ...]], ...] = (
    {"dose": (0.25, 0.75), "tilt": (2, 7), "chroma": (-10, 0)},
    {"masking": (0, 0.5), "bit_price": (0.22, 0.4), "colour_dose": (0.3, 1)},
    {"dose": (0.1, 0.4, 0.6, 0.9), "tilt": (0, 4, 6, 10)},
)
# The judge is rough, so a change must seem to save this share of the bytes by both its measures.
_MIN_SAVING = 0.02
# From this rate down, in bits a pixel, the picture turns into a sample of its model.
_NEARLY_EMPTY = 0.06
_FULL_DOSE = 0.95


def choose_look(
    planes: np.ndarray, layer: Layer, effort: Effort, strength: float, rate: float
) -> Style:
    """As `strength` falls to 0, the look gives way to fidelity. `rate` is in bits a pixel."""
    style = replace(USUAL, banks=min(effort.filters, 1))
    emptiness = float(np.clip(np.log10(_NEARLY_EMPTY / (rate + 1e-6)), 0, 1))
    if effort.look_rounds and strength == 1 and not emptiness and min(planes.shape[1:]) >= MIN_SIDE:
        style = _Trials(planes, layer, effort).improved(style)
    return replace(
        style,
        bit_price=PLAIN.bit_price + strength * (style.bit_price - PLAIN.bit_price),
        tilt=round(strength * style.tilt),
        chroma=round(strength * style.chroma),
        masking=strength * style.masking,
        dose=strength * (style.dose + emptiness * (_FULL_DOSE - style.dose)),
        colour_dose=strength * style.colour_dose,
        bank_strength=strength * style.bank_strength,
    )


def lean_look(planes: np.ndarray) -> Style:
    """With few bytes, banks make up the lost contrast from the edges and specks that were sent.

    Grain would only veil those. A surface that is like noise has none, and needs the grain.
    """
    band = np.abs(split_band(planes[0].copy(), 0))
    evenness = np.median(band) / (_MEDIAN_OF_NOISE * np.sqrt(np.mean(band**2)) + 1e-6)
    return replace(_LEAN, dose=float(np.interp(evenness, *_LEAN_DOSES)))


def look_cost(source: np.ndarray, decoded: np.ndarray) -> float:
    return float(_log_distances(Judge(source), decoded).sum())


def _log_distances(judge: Judge, decoded: np.ndarray) -> np.ndarray:
    """One that is like DISTS, and one that is like Wasserstein distortion."""
    relative, absolute = judge.differences(decoded)
    sums = relative @ look_weights.RELATIVE_WEIGHTS, absolute @ look_weights.ABSOLUTE_WEIGHTS
    return np.log(np.array(sums) + 1e-12)


class _Trials:
    def __init__(self, planes: np.ndarray, layer: Layer, effort: Effort) -> None:
        top, left = (max(side - _TRIED_SIDE, 0) // 2 for side in planes.shape[1:])
        self._planes = np.ascontiguousarray(
            planes[:, top : top + _TRIED_SIDE, left : left + _TRIED_SIDE]
        )
        self._layer, self._effort = layer, replace(effort, leaf_prices=effort.leaf_prices[:1])
        self._judge, self._cost = Judge(self._planes), functools.cache(self._log_bytes)

    def improved(self, style: Style) -> Style:
        """One setting after another takes its best value."""
        for alternatives in _ALTERNATIVES[: self._effort.look_rounds]:
            for name, values in alternatives.items():
                if name in ("chroma", "colour_dose") and len(self._planes) == 1:
                    continue
                others = [replace(style, **{name: value}) for value in values]  # type: ignore[arg-type]
                *costs, present = thread_map(self._cost, [*others, style])
                savings = (present - np.array(costs)).min(1)
                if savings.max() > _MIN_SAVING:
                    style = others[savings.argmax()]
        return style

    def _log_bytes(self, style: Style) -> np.ndarray:
        """The logarithm of the bytes that this style needs for a fixed look, by each measure."""
        coder = LayerCoder(0, self._planes, style, self._effort)
        draft: Draft = coder.code(trial_draft(self._planes, with_style(self._layer, style)), [0])
        draft = finishing.with_grain(draft, [coder], draft.whole)
        distances = _log_distances(
            self._judge, draft.decoded(draft.whole, range(len(self._planes)))
        )
        worths = look_weights.RELATIVE_WORTH, look_weights.ABSOLUTE_WORTH
        return np.log(len(draft.tiles[0][0].stream)) + worths * distances
