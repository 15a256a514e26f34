"""One picture, transformed once, and coded at as many steps as rate control asks for."""

from dataclasses import replace

import numpy as np

from ..model.filters import tiles
from ..model.integer_math import OCTAVE
from ..model.kinds import Model
from .coefficients import Decoded, Spectrum, encode_coefficients
from .decoder import inverse_planes
from .edge_filter import apply_filter, fit_filter
from .grain_fit import band_gains, fit_grain
from .layer import MAX_FILTERS, Detail, EdgeFilter, Finish, PlaneCoding, Steps, slabs
from .source import Source
from .style import Style
from .survey import Survey, choose_lapping, lapping_for

_FILTER_BITS = 160
# A filter must remove this share of the error to be worth the decoder's time.
_LEAST_FILTER_GAIN = 0.004
_NO_GRAIN = -64


class DetailEncoder:
    """`step` is a first guess, for choosing the block shape. `grainless` planes get no grain."""

    def __init__(
        self, planes: np.ndarray, model: Model, style: Style, step: float, grainless: np.ndarray
    ) -> None:
        self._style, self._grainless = style, grainless
        lapping = choose_lapping(planes[0], tiles(planes[0]), step, style.block_price)
        self._spectrum = Spectrum(model, lapping)
        self._source = Source.sampled(planes, lapping.wraps)
        self._coefficients = [lapping.forward(plane) for plane in planes]

    def survey(self) -> Survey:
        return Survey.of(self._coefficients, sum(c.size for c in self._coefficients))

    def empty(self, base: int) -> Detail:
        lapping, nothing = self._spectrum.lapping, PlaneCoding(0, np.zeros(0), np.zeros(0))
        # Fixed block sides, so that this file's size does not depend on the step guessed.
        lapping = lapping_for((lapping.down.length, lapping.across.length), (4, 4), lapping.wraps)
        codings = (nothing,) * len(self._coefficients)
        return Detail(lapping, Steps(base, 0, 0), codings, (b"",) * len(slabs(lapping)))

    def code(self, base: int) -> tuple[Detail, Decoded]:
        steps = Steps(base, self._style.chroma, self._style.tilt)
        return encode_coefficients(self._coefficients, self._spectrum, steps, self._style.bit_price)

    def finish(self, detail: Detail, decoded: Decoded, room: float) -> tuple[Finish, np.ndarray]:
        """Fit what follows the inverse transform, in about `room` bytes. Uses up `decoded`.

        Also returns the planes that a decoder will make with seed 0.
        """
        style, spectrum = self._style, self._spectrum
        grainy = style.dose > 0 and room > 25 + 20 * len(self._coefficients)
        gains = band_gains(self._coefficients, decoded, spectrum, detail.steps) if grainy else None
        planes = inverse_planes(decoded, detail.lapping)
        filters = self._filters(planes, detail.steps) if room > 400 else ()
        if gains is None:
            return Finish(filters), planes
        gains[self._grainless] = _NO_GRAIN
        grain = fit_grain(planes, decoded.zeros, self._source, spectrum, detail.steps, gains, style)
        return Finish(filters, grain), planes

    def _filters(self, planes: np.ndarray, steps: Steps) -> tuple[tuple[EdgeFilter, ...], ...]:
        runs, wraps, step = (
            self._source.runs,
            self._spectrum.lapping.wraps,
            2 ** (steps.base / OCTAVE),
        )
        pairs = list(zip(planes, self._source.planes, strict=True))
        errors = [
            np.mean((np.vstack([plane[r] for r in runs]) - source) ** 2) for plane, source in pairs
        ]
        price = _FILTER_BITS * self._style.bit_price * step**2 / planes[0].size
        least, chosen = max(price, _LEAST_FILTER_GAIN * sum(errors)), []
        for (plane, source), error in zip(pairs, errors, strict=True):
            filters: list[EdgeFilter] = []
            gain = 0.08 * error
            while len(filters) < MAX_FILTERS and gain > 4 * least:
                limit = round(np.log2(step * np.sqrt(error + 1e-6))) + 1 - 2 * len(filters)
                edge_filter, gain = fit_filter(plane, source, runs, limit, wraps)
                if gain > least:
                    taps = np.rint(edge_filter.taps * self._style.edge).astype(np.int64)
                    filters.append(replace(edge_filter, taps=taps))
                    plane[:] = apply_filter(plane, filters[-1], wraps)
            chosen.append(tuple(filters))
        return tuple(chosen) if any(chosen) else ()
