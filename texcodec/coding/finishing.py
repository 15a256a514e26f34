"""Fitting what the decoder does besides the inverse transform: filters, grain and shaping."""

from dataclasses import replace

import numpy as np

from .. import fft
from ..container.sample_fields import ShapingWriter
from ..fitting.bank_fit import Target, fit_bank
from ..fitting.mosaic import Picture
from ..fitting.tone_fit import histogram_tone
from ..model.layers import DOSE_ONE, GRAIN_BANDS, LARGEST_GRAIN_GAIN, LARGEST_TAP, step_size
from ..model.levels import Bank, Shaping, Tone, from_half_octaves, to_half_octaves
from ..model.moments import taper
from .draft import Draft, Window
from .filter_fit import fit_filter
from .tiles import LayerCoder

_FILTER_BITS = 130
# A filter must remove this share of the layer's error to be worth the decoder's time.
_LEAST_FILTER_GAIN = 0.004
# Squared frequencies, in 64ths of a cycle, at which the grain's bands meet.
_BAND_EDGES = (8, 32, 128, 256, 512)
_WEAKEST_GRAIN, _STRONGEST_GRAIN = 2.0**-8, 8
_BANK_FILTERS, _BANK_PRECISION, _TONE_PRECISION, _TONE_PIXELS = 10, 11, 10, 1 << 15
_SMALLEST_SHAPED = 48


def with_filters(draft: Draft, coder: LayerCoder, window: Window) -> Draft:
    source, layer = coder.planes[:, *window], draft.detail.layers[coder.index]
    step, planes = step_size(layer.step), list(layer.planes)
    price = _FILTER_BITS * coder.style.bit_price * step**2 / coder.planes[0].size
    hopeful = list(range(len(planes)))
    for turn in range(coder.effort.filters * (coder.style.filter_strength > 0)):
        decoded = draft.decoded(window, draft.planes_of(coder.index), grain=0)
        errors = np.array([np.mean((a - b) ** 2) for a, b in zip(decoded, source, strict=True)])
        least, gains = max(price, _LEAST_FILTER_GAIN * errors.sum()), {}
        for k in (k for k in hopeful if errors[k] > 10 * least):
            limit = round(np.log2(step * np.sqrt(errors[k] + 1e-6))) + 1 - 2 * turn
            edge_filter, gains[k] = fit_filter(decoded[k], source[k], limit)
            if gains[k] > least:
                taps = np.rint(coder.style.filter_strength * edge_filter.taps).clip(
                    -LARGEST_TAP, LARGEST_TAP
                )
                edge_filter = replace(edge_filter, taps=taps.astype(np.int64))
                planes[k] = replace(planes[k], filters=(*planes[k].filters, edge_filter))
        draft = draft.with_layer(coder.index, replace(layer, planes=tuple(planes)))
        if not (hopeful := [k for k, gain in gains.items() if gain > 5 * least]):
            break
    return draft


def with_grain(draft: Draft, coders: list[LayerCoder], window: Window) -> Draft:
    """Gains at which each layer's grain is its style's share of what each band has lost."""
    strongest = max(coder.style.dose for coder in coders)
    dose = round(DOSE_ONE * strongest)
    if not dose:
        return draft
    everything = range(draft.planes_of(coders[-1].index).stop)
    plain, grainy = (draft.decoded(window, everything, grain) for grain in (0, 1))
    draft = replace(draft, detail=replace(draft.detail, dose=dose))
    for coder in coders:
        layer, planes = draft.detail.layers[coder.index], []
        for k, index in enumerate(draft.planes_of(coder.index)):
            source, sent = coder.planes[k][window], plain[index]
            lost = _band_energies(source) - _band_energies(sent)
            wanted = np.clip(
                lost / (_band_energies(grainy[index] - sent) + 1e-9),
                _WEAKEST_GRAIN,
                _STRONGEST_GRAIN,
            )
            share = (coder.style.colour_dose if k else coder.style.dose) / strongest
            gains = np.rint(2 * np.log2(wanted * share**2 + 1e-12)).clip(-LARGEST_GRAIN_GAIN, None)
            planes.append(replace(layer.planes[k], grain_gains=tuple(gains.astype(int).tolist())))
        draft = draft.with_layer(coder.index, replace(layer, planes=tuple(planes)))
    return draft


def _band_energies(plane: np.ndarray) -> np.ndarray:
    spectrum = fft.forward_real((plane - plane.mean()) * np.outer(*map(taper, plane.shape)))
    down, across = fft.frequencies(plane.shape)
    bands = np.searchsorted(_BAND_EDGES, 64**2 * (down[:, None] ** 2 + across**2), side="right")
    return np.bincount(bands.ravel(), np.abs(spectrum.ravel()) ** 2, GRAIN_BANDS)


def with_shaping(draft: Draft, coders: list[LayerCoder], window: Window) -> Draft:
    """Steps that bring the histograms of small filters, and of the planes, back to the source's."""
    source = Picture(np.concatenate([coder.planes[:, *window] for coder in coders]))
    if min(source.planes.shape[1:]) < _SMALLEST_SHAPED or not any(
        c.style.banks or c.style.tones for c in coders
    ):
        return draft
    decoded = Picture(draft.decoded(window, range(len(source.planes))))
    wanted = source.pixels(_TONE_PIXELS)
    shaping = Shaping(to_half_octaves(wanted.std(1) + 1e-3))
    units = from_half_octaves(shaping.scales).astype(np.float32)[:, None]
    steps: list[Tone | Bank] = []
    # A file has room for few banks, and the first layers are the most detailed.
    for coder in [coder for coder in coders if coder.style.banks][:2]:
        target = Target.of(source, draft.planes_of(coder.index).start)
        for _ in range(coder.style.banks):
            if bank := fit_bank(
                target, decoded, _BANK_FILTERS, _BANK_PRECISION, coder.style.bank_strength
            ):
                steps.append(bank)
                decoded.apply(shaping, bank)
    own = Picture(decoded.planes).pixels(_TONE_PIXELS)
    for coder in (coder for coder in coders if coder.style.tones):
        for plane in draft.planes_of(coder.index):
            tone, benefit = histogram_tone(own / units, wanted / units, plane, _TONE_PRECISION)
            steps += [tone] if benefit > 1e-3 else []
    if not steps:
        return draft
    section = ShapingWriter().with_level(replace(shaping, steps=tuple(steps))).section()
    return replace(draft, sections=draft.sections | {"shaping": section})
