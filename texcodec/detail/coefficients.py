"""Coding and decoding all the transform coefficients under the model."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.integer_math import TURN
from ..model.kinds import Model
from ..model.stationary import StationaryModel
from ..threads import thread_map
from . import context_fit, trellis
from .block_means import mean_features, transform_means
from .contexts import Neighbourhood, diagonal, expected_magnitudes, remember, to_context
from .layer import Detail, PlaneCoding, Steps, slabs
from .passes import PassReader, PassWriter
from .transform import Lapping

_FIT_COEFFICIENTS = 1 << 19


@dataclass(frozen=True)
class Spectrum:
    """The model, seen at the frequencies of a transform."""

    model: Model
    lapping: Lapping

    @cached_property
    def log_variances(self) -> list[np.ndarray]:
        down, across = self.lapping.down.frequencies, self.lapping.across.frequencies
        return [self.model.log_variance(j, down, across) for j in range(self.model.planes)]

    @cached_property
    def _predictors(self) -> dict[tuple[int, int], np.ndarray]:
        if not isinstance(self.model, StationaryModel):
            return {}
        down, across = self.lapping.down.frequencies / TURN, self.lapping.across.frequencies / TURN
        first, second = (self.model.factors(down, sign * across)[0] for sign in (1, -1))
        return {
            pair: (-(first[pair] + second[pair]).real / 2).clip(-4, 4).astype(np.float32)[..., None]
            for pair in first
        }

    def expected(self, steps: Steps, plane: int) -> np.ndarray:
        log_steps = steps.log_steps(self.lapping, plane)
        return expected_magnitudes((self.log_variances[plane] >> 1) - log_steps)

    def add_prediction(self, target: np.ndarray, earlier: list[np.ndarray], sign: int = 1) -> None:
        """Add what the model infers about the next plane from the `earlier` ones."""
        for index, values in enumerate(earlier):
            if (len(earlier), index) in self._predictors:
                weights = sign * self._predictors[len(earlier), index]
                for row, weight, source in zip(target, weights, values, strict=True):
                    row += weight * source


@dataclass
class Decoded:
    """Each plane's coefficients, and which of them were sent as zero."""

    values: list[np.ndarray]
    zeros: list[np.ndarray]

    @classmethod
    def empty(cls, spectrum: Spectrum) -> "Decoded":
        planes, shape = range(spectrum.model.planes), spectrum.lapping.shape
        return cls(
            [np.empty(shape, np.float32) for _ in planes], [np.empty(shape, bool) for _ in planes]
        )


def encode_coefficients(
    sources: list[np.ndarray], spectrum: Spectrum, steps: Steps, bit_price: float
) -> tuple[Detail, Decoded]:
    codings, decoded = _choose_codings(sources, spectrum, steps), Decoded.empty(spectrum)

    def encode_slab(blocks: slice) -> bytes:
        writer = PassWriter(bit_price)

        def coder_for(plane: int) -> Callable[[int, np.ndarray], np.ndarray]:
            earlier = [values[..., blocks] for values in decoded.values[:plane]]
            values = _residual(sources[plane][..., blocks], earlier, spectrum, steps)
            return lambda index, contexts: writer.write(diagonal(values, index), contexts)

        _run_slab(spectrum, steps, codings, blocks, coder_for, decoded)
        return writer.finish()

    streams = thread_map(encode_slab, slabs(spectrum.lapping))
    return Detail(spectrum.lapping, steps, codings, tuple(streams)), decoded


def decode_coefficients(detail: Detail, spectrum: Spectrum) -> Decoded:
    decoded = Decoded.empty(spectrum)

    def decode_slab(slab: tuple[slice, bytes]) -> None:
        reader = PassReader(slab[1])

        def read(_index: int, contexts: np.ndarray) -> np.ndarray:
            return reader.read(contexts)

        _run_slab(spectrum, detail.steps, detail.planes, slab[0], lambda _plane: read, decoded)

    thread_map(decode_slab, zip(slabs(detail.lapping), detail.streams, strict=True))
    return decoded


def _run_slab(
    spectrum: Spectrum,
    steps: Steps,
    codings: tuple[PlaneCoding, ...],
    blocks: slice,
    coder_for: Callable[[int], Callable[[int, np.ndarray], np.ndarray]],
    decoded: Decoded,
) -> None:
    """The loop that encoder and decoder share: contexts go to a coder, and levels come back."""
    lapping, count, earlier = spectrum.lapping, blocks.stop - blocks.start, None
    across, shape = lapping.across.blocks, (*lapping.shape[:2], count)
    for plane, coding in enumerate(codings):
        expected, code = spectrum.expected(steps, plane), coder_for(plane)
        neighbourhood = Neighbourhood(expected, count, across, earlier)
        levels, values = np.zeros(shape, np.int32), np.zeros(shape, np.float32)
        for index in range(coding.passes):
            if index:
                neighbourhood.advance()
                contexts = neighbourhood.contexts(coding.weights)
            else:
                contexts = to_context(coding.first_weights @ mean_features(count, across) >> 5)[
                    None
                ]
            diagonal(levels, index)[:] = signed = code(index, contexts)
            diagonal(values, index)[:] = trellis.reconstruct(signed, contexts)
            if index:
                neighbourhood.update(np.abs(signed))
        if any(later.passes > 1 for later in codings[plane + 1 :]):
            earlier = remember(earlier, levels, expected)
        transform_means(values, across, inverse=True)
        values *= steps.sizes(lapping, plane)
        spectrum.add_prediction(values, [done[..., blocks] for done in decoded.values[:plane]])
        decoded.values[plane][..., blocks] = values
        np.equal(levels, 0, out=decoded.zeros[plane][..., blocks])
        decoded.zeros[plane][0, 0, blocks] = not coding.passes


def _residual(
    source: np.ndarray, earlier: list[np.ndarray], spectrum: Spectrum, steps: Steps
) -> np.ndarray:
    """What is left to quantise, in steps."""
    values = source.copy()
    spectrum.add_prediction(values, earlier, sign=-1)
    values /= steps.sizes(spectrum.lapping, len(earlier))
    transform_means(values, spectrum.lapping.across.blocks, inverse=False)
    return values


def _choose_codings(
    sources: list[np.ndarray], spectrum: Spectrum, steps: Steps
) -> tuple[PlaneCoding, ...]:
    """Count passes on the whole picture, and fit the weights on a band across its middle."""
    lapping = spectrum.lapping
    across, rows = lapping.across.blocks, lapping.down.blocks
    kept = min(rows, max(2, _FIT_COEFFICIENTS * rows // sources[0].size))
    band = slice((rows - kept) // 2 * across, (rows + kept) // 2 * across)

    def residual(plane: int, blocks: slice) -> np.ndarray:
        *earlier, own = (source[..., blocks] for source in sources[: plane + 1])
        return _residual(own, earlier, spectrum, steps)

    def passes(plane: int) -> int:
        worth = [context_fit.pass_worth(residual(plane, blocks)) for blocks in slabs(lapping)]
        return context_fit.passes_needed(np.sum(worth, axis=0))

    codings, earlier = [], None
    for plane, count in enumerate(thread_map(passes, range(len(sources)))):
        expected = spectrum.expected(steps, plane)
        levels = context_fit.rough_levels(residual(plane, band))
        neighbourhood = Neighbourhood(expected, levels.shape[-1], across, earlier)
        codings.append(context_fit.fit_coding(levels, count, across, neighbourhood))
        earlier = remember(earlier, levels, expected)
    return tuple(codings)
