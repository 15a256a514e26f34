"""Fit what the decoder does besides the inverse transform: edge filters, grain and shaping."""

from dataclasses import replace

import numpy as np

from ... import fft
from ...container.sample_fields import ShapingWriter
from ...model.layers import (
    GRAIN_BANDS,
    GRAIN_STRENGTH_ONE,
    MAX_GRAIN_GAIN,
    MAX_TAP,
    Layer,
    LayerPlane,
    step_size,
)
from ...model.levels import FilterBank, Shaping, ToneCurve, from_half_octaves, to_half_octaves
from ...model.moments import taper
from ...system.threads import thread_map
from ..parameters.bank_fit import Target, fit_bank
from ..parameters.mosaic import SampledPlanes
from ..parameters.tone_fit import histogram_curve
from .draft import Area, Draft
from .filter_fit import clipping_limit, fit_filter
from .tiles import LayerCoder

# About what one edge filter takes in the file.
_FILTER_BITS = 130
# A filter must remove this share of the layer's error to be worth the decoder's time.
_MIN_FILTER_GAIN = 0.004
# A plane gets a second filter only if its first gained this many times its price.
_WORTH_ANOTHER = 5
# Squared frequencies, in 64ths of a cycle, at which the grain's bands meet.
_BAND_EDGES = (8, 32, 128, 256, 512)
# The least factor on the variance of a band's grain, which is as good as none.
_WEAKEST_GRAIN = 2.0**-8
# The greatest such factor. A band that has lost more has lost edges, which noise cannot mend.
_STRONGEST_GRAIN = 8
# Filters in a bank. Twice as many look no better, and would be a fifth of the decoding time.
_BANK_FILTERS = 5
# The step of a bank's curves, in half octaves below their scale.
_BANK_PRECISION = 11
# The step of a tone curve, in the same unit.
_TONE_PRECISION = 10
# Pixels whose histogram stands for the plane's.
_TONE_PIXELS = 1 << 15
# In squared deviations: the mismatch that a tone curve must remove to be worth its bytes.
_MIN_TONE_BENEFIT = 1e-3
# Shaping may multiply the squared error by this. More means flat art, whose histograms are all
# spikes that smooth curves can only spoil.
_MAX_ADDED_ERROR = 1.6
# Pixels a side. A smaller picture has too few patches to fit shaping to.
_MIN_SHAPED = 48
# Pixels from a tile's side within which decoding may need its neighbour.
_TILE_BORDER = 40


def within_tile(draft: Draft, area: Area) -> Area:
    """Return most of a tile's area, which can be decoded without decoding its neighbours."""
    rows, columns = (
        slice(span.start + _TILE_BORDER, span.stop - _TILE_BORDER)
        if side > span.stop - span.start > 6 * _TILE_BORDER
        else span
        for span, side in zip(area, draft.shape, strict=True)
    )
    return rows, columns


def with_filters(draft: Draft, coders: list[LayerCoder], area: Area) -> Draft:
    """Return the draft with the edge filters that pay.

    A second filter is tried only on the planes that gained much from their first.
    """
    everything = range(draft.planes_of(coders[-1].index).stop)
    promising = {n for c in coders if c.tuning.filter_strength for n in draft.planes_of(c.index)}
    for turn in range(coders[0].effort.filters):
        if not promising:
            break
        decoded = draft.decoded(area, everything, grain=0)
        for coder in coders:
            indices, layer = draft.planes_of(coder.index), draft.detail.layers[coder.index]
            tried = [n in promising for n in indices]
            layer, worths = _filtered(
                layer, coder, decoded[indices.start : indices.stop], area, tried, turn
            )
            promising -= {
                n for n, worth in zip(indices, worths, strict=True) if worth < _WORTH_ANOTHER
            }
            draft = draft.with_layer(coder.index, layer)
    return draft


def _filtered(
    layer: Layer,
    coder: LayerCoder,
    decoded: np.ndarray,
    area: Area,
    tried: list[bool],
    turn: int,
) -> tuple[Layer, list[float]]:
    """Return the layer with the filters that pay, and how many times over each plane's does."""
    source, step = coder.planes[:, *area], step_size(layer.step)
    errors = [float(np.mean((a - b) ** 2)) for a, b in zip(decoded, source, strict=True)]
    price = _FILTER_BITS * coder.tuning.bit_price * step**2 / coder.planes[0].size
    least = max(price, _MIN_FILTER_GAIN * sum(errors))

    def fitted(k: int) -> tuple[LayerPlane, float]:
        plane = layer.planes[k]
        if not tried[k] or errors[k] < 10 * least:
            return plane, 0
        edge_filter, gain = fit_filter(
            decoded[k], source[k], clipping_limit(step, errors[k]) - 2 * turn
        )
        taps = np.rint(coder.tuning.filter_strength * edge_filter.taps).clip(-MAX_TAP, MAX_TAP)
        filters = (*plane.filters, replace(edge_filter, taps=taps.astype(np.int64)))
        return replace(plane, filters=filters) if gain > least else plane, gain / least

    planes, worths = zip(*thread_map(fitted, range(len(decoded))), strict=True)
    return replace(layer, planes=planes), list(worths)


def with_grain(draft: Draft, coders: list[LayerCoder], area: Area) -> Draft:
    """Return the draft with grain that puts back its tuning's share of what each band has lost."""
    strongest = max(coder.tuning.grain_strength for coder in coders)
    if not round(GRAIN_STRENGTH_ONE * strongest):
        return draft
    # Shaping makes up the rest of the contrast, so any more grain would be rougher than the source.
    if any(coder.tuning.banks for coder in coders):
        strongest = 1
    grain_strength = round(GRAIN_STRENGTH_ONE * strongest)
    everything = range(draft.planes_of(coders[-1].index).stop)
    plain, grainy = (draft.decoded(area, everything, grain) for grain in (0, 1))
    draft = replace(draft, detail=replace(draft.detail, grain_strength=grain_strength))
    for coder in coders:
        layer, planes = draft.detail.layers[coder.index], []
        for k, index in enumerate(draft.planes_of(coder.index)):
            source, sent = coder.planes[k][area], plain[index]
            whole, kept, added = thread_map(_band_energies, [source, sent, grainy[index] - sent])
            wanted = np.clip(
                (whole - kept) / (added + 1e-9),
                _WEAKEST_GRAIN,
                _STRONGEST_GRAIN,
            )
            share = (
                coder.tuning.colour_grain_strength if k else coder.tuning.grain_strength
            ) / strongest
            gains = np.rint(2 * np.log2(wanted * share**2 + 1e-12)).clip(-MAX_GRAIN_GAIN, None)
            planes.append(replace(layer.planes[k], grain_gains=tuple(gains.astype(int).tolist())))
        draft = draft.with_layer(coder.index, replace(layer, planes=tuple(planes)))
    return draft


def _band_energies(plane: np.ndarray) -> np.ndarray:
    spectrum = fft.forward_real((plane - plane.mean()) * np.outer(*map(taper, plane.shape)))
    down, across = fft.frequencies(plane.shape)
    bands = np.searchsorted(_BAND_EDGES, 64**2 * (down[:, None] ** 2 + across**2), side="right")
    return np.bincount(bands.ravel(), np.abs(spectrum.ravel()) ** 2, GRAIN_BANDS)


def with_shaping(draft: Draft, coders: list[LayerCoder], area: Area) -> Draft:
    """Return the draft with shaping that brings its histograms back to the source's."""
    source = SampledPlanes(np.concatenate([coder.planes[:, *area] for coder in coders]))
    if min(source.planes.shape[1:]) < _MIN_SHAPED or not any(
        c.tuning.banks or c.tuning.tones for c in coders
    ):
        return draft
    decoded = SampledPlanes(draft.decoded(area, range(len(source.planes))))
    error = np.mean((decoded.planes - source.planes) ** 2)
    wanted = source.pixels(_TONE_PIXELS)
    shaping = Shaping(to_half_octaves(wanted.std(1) + 1e-3))
    units = from_half_octaves(shaping.scales).astype(np.float32)[:, None]
    steps: list[ToneCurve | FilterBank] = []
    # A file has room for few banks, and the first layers are the most detailed.
    for coder in [coder for coder in coders if coder.tuning.banks][:2]:
        target = Target.of(source, draft.planes_of(coder.index).start)
        for _ in range(coder.tuning.banks):
            if bank := fit_bank(
                target, decoded, _BANK_FILTERS, _BANK_PRECISION, coder.tuning.bank_strength
            ):
                steps.append(bank)
                decoded.apply(shaping, bank)
    present = SampledPlanes(decoded.planes).pixels(_TONE_PIXELS)
    for coder in (coder for coder in coders if coder.tuning.tones):
        for plane in draft.planes_of(coder.index):
            tone, benefit = histogram_curve(
                present / units, wanted / units, plane, _TONE_PRECISION, False
            )
            if benefit > _MIN_TONE_BENEFIT:
                steps.append(tone)
                decoded.apply(shaping, tone)
    if not steps or np.mean((decoded.planes - source.planes) ** 2) > _MAX_ADDED_ERROR * error:
        return draft
    section = ShapingWriter().with_level(replace(shaping, steps=tuple(steps))).section()
    return replace(draft, sections=draft.sections | {"shaping": section})
