"""Decodes the transform coefficients of one plane after another."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..system.threads import thread_map
from . import trellis
from .block_means import mean_features, transform_means
from .contexts import Neighbourhood, diagonal, limited, remember, to_context
from .layer import Detail, PlaneCoding, Steps, slabs
from .passes import PassReader
from .prediction import Reconstruction
from .spectrum import Spectrum

# Given a slab's number, a pass's number and its contexts, this returns the signed multiples.
PassCoder = Callable[[int, int, np.ndarray], np.ndarray]


@dataclass
class Decoded:
    """The planes so far, and which of their coefficients were sent as zero."""

    picture: Reconstruction
    zeros: list[np.ndarray]


class _Sweeper:
    """Decodes a plane in passes, giving contexts to a reader and taking quantised values back."""

    def __init__(self, spectrum: Spectrum, steps: Steps) -> None:
        self._spectrum, self._steps = spectrum, steps
        self.slabs = slabs(spectrum.lapping)
        self._earlier: list[np.ndarray | None] = [None] * len(self.slabs)

    def run(
        self, plane: int, coding: PlaneCoding, code: PassCoder, coefficients: np.ndarray
    ) -> np.ndarray:
        """Overwrite `own` pass by pass with the plane's coefficients. Returns which are zero."""
        lapping, expected = self._spectrum.lapping, self._spectrum.expected(self._steps, plane)
        across, zeros = lapping.across.blocks, np.empty(lapping.shape, bool)

        def run_slab(slab: int) -> None:
            blocks = self.slabs[slab]
            count = blocks.stop - blocks.start
            neighbourhood = Neighbourhood(expected, count, across, self._earlier[slab])
            magnitudes = np.zeros((*expected.shape, count), np.int16)
            for index in range(coding.passes):
                if index:
                    neighbourhood.advance()
                    contexts = neighbourhood.contexts(coding.weights)
                else:
                    contexts = to_context(coding.first_weights @ mean_features(count, across) >> 5)[
                        None
                    ]
                multiples = code(slab, index, contexts)
                diagonal(coefficients, index)[:, blocks] = trellis.reconstruct(multiples, contexts)
                diagonal(magnitudes, index)[:] = latest = limited(multiples)
                if index:
                    neighbourhood.update(latest)
            last = plane == self._spectrum.model.planes - 1
            self._earlier[slab] = (
                None if last else remember(self._earlier[slab], magnitudes, expected)
            )
            np.equal(magnitudes, 0, out=zeros[..., blocks])
            if coding.passes:
                transform_means(coefficients[..., blocks], across)

        thread_map(run_slab, range(len(self.slabs)))
        coefficients[np.add.outer(*map(np.arange, expected.shape)) >= coding.passes] = 0
        coefficients *= self._steps.sizes(lapping, plane)
        zeros[0, 0] = not coding.passes
        return zeros


def decode_coefficients(detail: Detail, spectrum: Spectrum) -> Decoded:
    sweeper, readers = _Sweeper(spectrum, detail.steps), [PassReader(s) for s in detail.streams]
    decoded = Decoded(Reconstruction(spectrum, detail.links), [])

    def read(slab: int, _index: int, contexts: np.ndarray) -> np.ndarray:
        return readers[slab].read(contexts)

    for plane, coding in enumerate(detail.planes):
        coefficients = np.empty(detail.lapping.shape, np.float32)
        decoded.zeros.append(sweeper.run(plane, coding, read, coefficients))
        decoded.picture.add(coefficients)
    return decoded
