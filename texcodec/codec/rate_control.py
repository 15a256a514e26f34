"""Coding one picture's detail to a quality, a size or a PSNR."""

from dataclasses import replace

import numpy as np

from ..container.contents import Contents, write
from ..detail.encoder import DetailEncoder
from ..detail.layer import COARSEST_BASE, step_size
from ..detail.style import PLAIN, look_style
from ..detail.survey import Survey
from ..errors import InputError
from ..threads import row_chunks
from .options import DEFAULT_QUALITY, Options
from .quality import base_for_quality
from .search import search, solve

_SIZE_SLACK = 0.028
_ERROR_SLACK = 0.03
_NEAR_LOSSLESS_PSNR = 46
# Between these qualities grain fades out, as ever less is lost for it to replace.
_GRAIN_FADE = 80, 95


class RateControl:
    def __init__(
        self, pixels: np.ndarray, planes: np.ndarray, contents: Contents, options: Options
    ) -> None:
        assert contents.model is not None
        self._pixels, self._contents = pixels, contents
        self._quality = DEFAULT_QUALITY if options.quality is None else options.quality
        survey, budget = Survey.rough(planes), options.budget(planes[0].size)
        if budget is not None:
            self._base = solve(survey.size, max(budget - 150, budget / 4), rising=False)
        elif options.psnr is not None:
            self._base = solve(survey.error, _error_at(options.psnr), rising=True)
        else:
            self._base = base_for_quality(self._quality, planes[0], survey)
        # Each map of a material gets the step that it would get alone, in 16ths of an octave.
        self._offsets = np.zeros(len(planes), np.int64)
        if len(leads := contents.channels.leading_planes) > 1 and options.psnr is None:
            bases = {j: base_for_quality(self._quality, planes[j], survey) for j in leads}
            for own in filter(None, contents.channels.planes_by_map):
                self._offsets[own] = (bases[own[0]] - bases[0]) // 16
        step = step_size(self._base)
        strength = float(np.interp(self._quality, _GRAIN_FADE, (1, 0)))
        rate = 8 * survey.size(step) / planes[0].size
        style = PLAIN if options.tune == "psnr" else look_style(planes, step, rate, strength)
        self._encoder = DetailEncoder(
            planes, contents.model, style, step, self._offsets, contents.channels
        )

    def smallest(self) -> bytes:
        """The file with no coefficients at all."""
        return write(replace(self._contents, detail=self._encoder.empty(COARSEST_BASE)))

    def by_quality(self) -> bytes:
        if self._quality < 100:
            return self._attempt(self._base, last=True)[0]
        data, planes = self._attempt(self._base)
        if max(self._errors(planes)) > _error_at(_NEAR_LOSSLESS_PSNR):
            return self.by_psnr(_NEAR_LOSSLESS_PSNR)
        return data

    def by_size(self, budget: int) -> bytes:
        smallest, survey = self.smallest(), self._encoder.survey(range(len(self._offsets)))
        room = budget - len(smallest)

        def attempt(base: int) -> tuple[float, bytes]:
            data = self._attempt(base, room)[0]
            return len(data), data

        # One probe, without the finishing stages, calibrates the estimate.
        probe = sum(map(len, self._encoder.code(self._base, self._offsets)[0].streams))
        scale = (probe + 10) / (survey.size(step_size(self._base)) + 10)
        overhead = len(smallest) + min(room / 2, 130)

        def estimate(step: float) -> float:
            return overhead + scale * survey.size(step)

        start = solve(estimate, budget * (1 - _SIZE_SLACK / 2), rising=False)
        return search(attempt, estimate, start, budget, _SIZE_SLACK, rising=False) or smallest

    def by_psnr(self, psnr: float) -> bytes:
        def attempt(base: int) -> tuple[float, bytes]:
            data, planes = self._attempt(base)
            return max(self._errors(planes)), data

        if len(self._contents.channels.leading_planes) > 1:
            for _ in range(3):
                self._even_out(_error_at(psnr))
        estimate = self._encoder.survey(range(len(self._offsets))).error
        data = search(attempt, estimate, self._base, _error_at(psnr), _ERROR_SLACK, rising=True)
        if data is None:
            raise InputError(f"{psnr:g} dB is out of reach for this image")
        return data

    def _even_out(self, wanted: float) -> None:
        """Move each map's step toward the one at which it has the `wanted` error."""
        errors = self._errors(self._attempt(self._base)[1])
        for own, error in zip(self._contents.channels.planes_by_map, errors, strict=True):
            if own:
                estimate = self._encoder.survey(own).error
                now = estimate(step_size(self._base + 16 * self._offsets[own[0]]))
                base = solve(estimate, now * wanted / (error + 1e-9), rising=True)
                self._offsets[own] = np.clip((base - self._base) // 16, -100, 100)

    def _attempt(
        self, base: int, room: float = np.inf, last: bool = False
    ) -> tuple[bytes, np.ndarray]:
        detail, decoded = self._encoder.code(base, self._offsets)
        if last:
            self._encoder.let_go()
        finish, planes = self._encoder.finish(detail, decoded, room)
        return write(replace(self._contents, detail=detail, finish=finish)), planes

    def _errors(self, planes: np.ndarray) -> list[float]:
        """Each map's mean squared error, in units in which the peak is 255."""
        channels = self._contents.channels
        decoded, total = channels.to_pixels(planes), np.zeros(len(channels.unit))
        for rows in row_chunks(*planes.shape[1:]):
            difference = decoded[rows].astype(np.float32) - self._pixels[rows]
            total += np.einsum("ijk,ijk->k", difference, difference)
        total[channels.masked] = 0
        errors = total / channels.unit**2 / planes[0].size
        return [float(errors[span].mean()) for span in channels.spans]


def _error_at(psnr: float) -> float:
    return 255**2 / 10 ** (psnr / 10)
