"""Coding and decoding one plane's transform coefficients after another, under the model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..threads import thread_map
from . import trellis
from .block_means import mean_features, transform_means
from .context_fit import CodingChooser
from .contexts import Neighbourhood, diagonal, remember, to_context
from .layer import Detail, Links, PlaneCoding, Steps, slabs
from .passes import PassReader, PassWriter
from .prediction import Reconstruction
from .spectrum import Spectrum

# Given a slab's number, a pass's number and its contexts, this returns the signed levels.
PassCoder = Callable[[int, int, np.ndarray], np.ndarray]


@dataclass
class Decoded:
    """The planes so far, and which of their coefficients were sent as zero.

    The encoder adds `lost`: for each plane, the energy that quantising took from each frequency.
    """

    picture: Reconstruction
    zeros: list[np.ndarray]
    lost: list[np.ndarray]


class _Sweeper:
    """The loop that encoder and decoder share: contexts go to a coder, and levels come back."""

    def __init__(self, spectrum: Spectrum, steps: Steps) -> None:
        self._spectrum, self._steps = spectrum, steps
        self.slabs = slabs(spectrum.lapping)
        self._earlier: list[np.ndarray | None] = [None] * len(self.slabs)

    def run(
        self, plane: int, coding: PlaneCoding, code: PassCoder
    ) -> tuple[np.ndarray, np.ndarray]:
        """A plane's own coefficients, and which are zero."""
        lapping = self._spectrum.lapping
        expected, sizes = (
            self._spectrum.expected(self._steps, plane),
            self._steps.sizes(lapping, plane),
        )
        own, zeros = np.empty(lapping.shape, np.float32), np.empty(lapping.shape, bool)

        def run_slab(slab: int) -> None:
            blocks = self.slabs[slab]
            levels, values = self._passes(slab, coding, expected, code)
            last = plane == self._spectrum.model.planes - 1
            self._earlier[slab] = None if last else remember(self._earlier[slab], levels, expected)
            transform_means(values, lapping.across.blocks, inverse=True)
            np.multiply(values, sizes, out=own[..., blocks])
            np.equal(levels, 0, out=zeros[..., blocks])

        thread_map(run_slab, range(len(self.slabs)))
        zeros[0, 0] = not coding.passes
        return own, zeros

    def _passes(
        self, slab: int, coding: PlaneCoding, expected: np.ndarray, code: PassCoder
    ) -> tuple[np.ndarray, np.ndarray]:
        count, across = (
            self.slabs[slab].stop - self.slabs[slab].start,
            self._spectrum.lapping.across.blocks,
        )
        neighbourhood = Neighbourhood(expected, count, across, self._earlier[slab])
        levels, values = (
            np.zeros((*expected.shape, count), kind) for kind in (np.int32, np.float32)
        )
        for index in range(coding.passes):
            if index:
                neighbourhood.advance()
                contexts = neighbourhood.contexts(coding.weights)
            else:
                contexts = to_context(coding.first_weights @ mean_features(count, across) >> 5)[
                    None
                ]
            diagonal(levels, index)[:] = signed = code(slab, index, contexts)
            diagonal(values, index)[:] = trellis.reconstruct(signed, contexts)
            if index:
                neighbourhood.update(np.abs(signed))
        return levels, values


def encode_coefficients(
    sources: list[np.ndarray], spectrum: Spectrum, steps: Steps, links: Links, bit_price: float
) -> tuple[Detail, Decoded]:
    lapping, sweeper = spectrum.lapping, _Sweeper(spectrum, steps)
    decoded, chooser = Decoded(Reconstruction(spectrum, links), [], []), CodingChooser(lapping)
    writers = [PassWriter(bit_price) for _ in sweeper.slabs]

    def encode_plane(plane: int) -> PlaneCoding:
        values = decoded.picture.unpredicted(sources[plane])
        energy = _energy(values)
        values /= steps.sizes(lapping, plane)
        for blocks in sweeper.slabs:
            transform_means(values[..., blocks], lapping.across.blocks, inverse=False)
        coding = chooser.choose(values, spectrum.expected(steps, plane))

        def write(slab: int, index: int, contexts: np.ndarray) -> np.ndarray:
            return writers[slab].write(diagonal(values, index)[:, sweeper.slabs[slab]], contexts)

        own, zeros = sweeper.run(plane, coding, write)
        decoded.lost.append(energy - _energy(own))
        decoded.zeros.append(zeros)
        decoded.picture.add(own)
        return coding

    codings = tuple(encode_plane(plane) for plane in range(len(sources)))
    return Detail(
        lapping, steps, links, codings, tuple(writer.finish() for writer in writers)
    ), decoded


def decode_coefficients(detail: Detail, spectrum: Spectrum) -> Decoded:
    sweeper, readers = _Sweeper(spectrum, detail.steps), [PassReader(s) for s in detail.streams]
    decoded = Decoded(Reconstruction(spectrum, detail.links), [], [])
    for plane, coding in enumerate(detail.planes):
        own, zeros = sweeper.run(
            plane, coding, lambda slab, _, contexts: readers[slab].read(contexts)
        )
        decoded.zeros.append(zeros)
        decoded.picture.add(own)
    return decoded


def _energy(values: np.ndarray) -> np.ndarray:
    return np.einsum("uvb,uvb->uv", values, values)
