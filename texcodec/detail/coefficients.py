"""Coding and decoding one plane's transform coefficients after another, under the model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..threads import thread_map
from . import trellis
from .block_means import mean_features, transform_means
from .context_fit import CodingChooser
from .contexts import Neighbourhood, diagonal, limited, remember, to_context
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

    def run(self, plane: int, coding: PlaneCoding, code: PassCoder, own: np.ndarray) -> np.ndarray:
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
                levels = code(slab, index, contexts)
                diagonal(own, index)[:, blocks] = trellis.reconstruct(levels, contexts)
                diagonal(magnitudes, index)[:] = latest = limited(levels)
                if index:
                    neighbourhood.update(latest)
            last = plane == self._spectrum.model.planes - 1
            self._earlier[slab] = (
                None if last else remember(self._earlier[slab], magnitudes, expected)
            )
            np.equal(magnitudes, 0, out=zeros[..., blocks])
            if coding.passes:
                transform_means(own[..., blocks], across, inverse=True)

        thread_map(run_slab, range(len(self.slabs)))
        own[np.add.outer(*map(np.arange, expected.shape)) >= coding.passes] = 0
        own *= self._steps.sizes(lapping, plane)
        zeros[0, 0] = not coding.passes
        return zeros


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

        decoded.zeros.append(sweeper.run(plane, coding, write, values))
        decoded.lost.append(energy - _energy(values))
        decoded.picture.add(values)
        return coding

    codings = tuple(encode_plane(plane) for plane in range(len(sources)))
    return Detail(
        lapping, steps, links, codings, tuple(writer.finish() for writer in writers)
    ), decoded


def decode_coefficients(detail: Detail, spectrum: Spectrum) -> Decoded:
    sweeper, readers = _Sweeper(spectrum, detail.steps), [PassReader(s) for s in detail.streams]
    decoded = Decoded(Reconstruction(spectrum, detail.links), [], [])

    def read(slab: int, _index: int, contexts: np.ndarray) -> np.ndarray:
        return readers[slab].read(contexts)

    for plane, coding in enumerate(detail.planes):
        own = np.empty(detail.lapping.shape, np.float32)
        decoded.zeros.append(sweeper.run(plane, coding, read, own))
        decoded.picture.add(own)
    return decoded


def _energy(values: np.ndarray) -> np.ndarray:
    return np.einsum("uvb,uvb->uv", values, values)
