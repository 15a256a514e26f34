"""One picture, transformed once, and coded at as many steps as rate control asks for."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..model.channels import Channels
from ..model.filters import tiles
from ..model.kinds import Model
from .coefficients import Decoded, encode_coefficients
from .edge_filter import apply_filter, fit_filter
from .grain_fit import band_gains, fit_grain
from .layer import MAX_FILTERS, Detail, EdgeFilter, Finish, PlaneCoding, Steps, slabs, step_size
from .links import fit_links
from .source import Source, stacked_rows
from .spectrum import Spectrum
from .style import Style
from .survey import Survey, choose_lapping, lapping_for

_FILTER_BITS = 160
# A filter must remove this share of the error to be worth the decoder's time.
_LEAST_FILTER_GAIN = 0.004
_NO_GRAIN = -64


class DetailEncoder:
    """`step` and the planes' `offsets` are a first guess, for choosing blocks and links."""

    def __init__(
        self,
        planes: np.ndarray,
        model: Model,
        style: Style,
        step: float,
        offsets: np.ndarray,
        channels: Channels,
    ) -> None:
        self._style, self._alpha_planes = style, channels.axes[channels.alpha].any(0)
        self._map_mates = np.eye(len(planes))
        for own in channels.planes_by_map:
            self._map_mates[np.ix_(own, own)] = 1
        leads = [planes[index] for index in channels.leading_planes]
        lapping = choose_lapping(leads, tiles(planes[0]), step, style.block_price)
        self._source = Source.sampled(planes, lapping.wraps)
        self._coefficients = [lapping.forward(plane) for plane in planes]
        self._spectrum = Spectrum(model, lapping)
        self._links = fit_links(planes, step * np.exp2(offsets / 16)) if len(leads) > 1 else {}
        self._chroma = np.where(
            np.isin(np.arange(len(planes)), channels.leading_planes), 0, style.chroma
        )

    def survey(self, planes: Iterable[int]) -> Survey:
        chosen = [self._coefficients[plane] for plane in planes]
        return Survey.of(chosen, sum(values.size for values in chosen))

    def empty(self, base: int) -> Detail:
        lapping, nothing = self._spectrum.lapping, PlaneCoding(0, np.zeros(0), np.zeros(0))
        # Fixed block sides, so that this file's size does not depend on the step guessed.
        lapping = lapping_for((lapping.down.length, lapping.across.length), (4, 4), lapping.wraps)
        codings = (nothing,) * len(self._coefficients)
        return Detail(
            lapping, Steps(base, (0,) * len(codings), 0), {}, codings, (b"",) * len(slabs(lapping))
        )

    def code(self, base: int, offsets: np.ndarray) -> tuple[Detail, Decoded]:
        steps = Steps(base, tuple((offsets + self._chroma).tolist()), self._style.tilt)
        return encode_coefficients(
            self._coefficients, self._spectrum, steps, self._links, self._style.bit_price
        )

    def let_go(self) -> None:
        """Free the source's coefficients, once `code` will not be called again."""
        self._coefficients.clear()

    def finish(self, detail: Detail, decoded: Decoded, room: float) -> tuple[Finish, np.ndarray]:
        """Fit what follows the inverse transform, in about `room` bytes. Uses up `decoded`.

        Also returns the planes that a decoder will make with seed 0.
        """
        style, spectrum = self._style, self._spectrum
        grainy = style.dose > 0 and room > 25 + 20 * len(detail.planes)
        gains = band_gains(decoded, spectrum, detail.steps) if grainy else None
        planes = decoded.picture.planes()
        filters = self._filters(planes, detail.steps) if room > 400 else ()
        if gains is None:
            return Finish(filters), planes
        gains[self._alpha_planes] = _NO_GRAIN
        grain = fit_grain(planes, decoded.zeros, self._source, spectrum, detail, gains, style)
        return Finish(filters, grain), planes

    def _filters(self, planes: np.ndarray, steps: Steps) -> tuple[tuple[EdgeFilter, ...], ...]:
        runs, wraps, step = (
            self._source.runs,
            self._spectrum.lapping.wraps,
            step_size(steps.base),
        )
        pairs = list(zip(planes, self._source.planes, strict=True))
        errors = [np.mean((stacked_rows(plane, runs) - source) ** 2) for plane, source in pairs]
        price = _FILTER_BITS * self._style.bit_price * step**2 / planes[0].size
        chosen = []
        for (plane, source), error, own_map in zip(pairs, errors, self._map_mates, strict=True):
            least = max(price, _LEAST_FILTER_GAIN * float(own_map @ errors))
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
