"""Coding one picture's detail to a quality, a size or a PSNR."""

from dataclasses import replace

import numpy as np

from ..container.contents import Contents, write
from ..detail.encoder import DetailEncoder
from ..detail.layer import COARSEST_BASE
from ..detail.style import PLAIN, look_style
from ..detail.survey import Survey
from ..errors import InputError
from ..model.channels import Channels
from ..model.integer_math import OCTAVE
from ..threads import row_chunks
from .options import DEFAULT_QUALITY, Options
from .quality import base_for_quality
from .search import search, solve

_SIZE_SLACK = 0.028
_ERROR_SLACK = 0.03
_NEAR_LOSSLESS_PSNR = 46
# From here up so little is lost that grain has nothing to replace.
_GRAINLESS_QUALITY = 95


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
        step = 2 ** (self._base / OCTAVE)
        plain = options.tune == "psnr" or self._quality >= _GRAINLESS_QUALITY
        style = PLAIN if plain else look_style(planes[0], step)
        alpha_planes = contents.channels.axes[contents.channels.alpha].any(0)
        self._encoder = DetailEncoder(planes, contents.model, style, step, alpha_planes)

    def smallest(self) -> bytes:
        """The file with no coefficients at all."""
        return write(replace(self._contents, detail=self._encoder.empty(COARSEST_BASE)))

    def by_quality(self) -> bytes:
        data, planes = self._attempt(self._base)
        if self._quality == 100 and self._error(planes) > _error_at(_NEAR_LOSSLESS_PSNR):
            return self.by_psnr(_NEAR_LOSSLESS_PSNR)
        return data

    def by_size(self, budget: int) -> bytes:
        smallest, survey = self.smallest(), self._encoder.survey()
        room = budget - len(smallest)

        def attempt(base: int) -> tuple[float, bytes]:
            data = self._attempt(base, room)[0]
            return len(data), data

        # One probe, without the finishing stages, calibrates the estimate.
        probe = sum(map(len, self._encoder.code(self._base)[0].streams))
        scale = (probe + 10) / (survey.size(2 ** (self._base / OCTAVE)) + 10)
        overhead = len(smallest) + min(room / 2, 130)

        def estimate(step: float) -> float:
            return overhead + scale * survey.size(step)

        start = solve(estimate, budget * (1 - _SIZE_SLACK / 2), rising=False)
        return search(attempt, estimate, start, budget, _SIZE_SLACK, rising=False) or smallest

    def by_psnr(self, psnr: float) -> bytes:
        def attempt(base: int) -> tuple[float, bytes]:
            data, planes = self._attempt(base)
            return self._error(planes), data

        estimate = self._encoder.survey().error
        data = search(attempt, estimate, self._base, _error_at(psnr), _ERROR_SLACK, rising=True)
        if data is None:
            raise InputError(f"{psnr:g} dB is out of reach for this image")
        return data

    def _attempt(self, base: int, room: float = np.inf) -> tuple[bytes, np.ndarray]:
        detail, decoded = self._encoder.code(base)
        finish, planes = self._encoder.finish(detail, decoded, room)
        return write(replace(self._contents, detail=detail, finish=finish)), planes

    def _error(self, planes: np.ndarray) -> float:
        """The worst map's mean squared error, in units in which the peak is 255."""
        channels: Channels = self._contents.channels
        decoded, total = channels.to_pixels(planes), np.zeros(len(channels.unit))
        for rows in row_chunks(*planes.shape[1:]):
            difference = decoded[rows].astype(np.float32) - self._pixels[rows]
            total += np.einsum("ijk,ijk->k", difference, difference)
        total[channels.masked] = 0
        errors = total / channels.unit**2 / planes[0].size
        return max(float(errors[span].mean()) for span in channels.spans)


def _error_at(psnr: float) -> float:
    return 255**2 / 10 ** (psnr / 10)
