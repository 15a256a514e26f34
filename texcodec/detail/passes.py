"""The entropy-coded stream: writer and reader of passes."""

import numpy as np

from ..native.range_coder import RangeDecoder, RangeEncoder
from . import trellis
from .tables import EXTRA_BITS, FIRST_INDEX, PRECISION, Tables, levels, tokens_of


class PassWriter:
    """Quantises and codes passes. A bit is worth `bit_price` of squared error, in steps."""

    def __init__(self, bit_price: float) -> None:
        self._coder = RangeEncoder()
        self._tables, self._bit_price = Tables(), bit_price

    def write(self, values: np.ndarray, contexts: np.ndarray) -> np.ndarray:
        """Returns the signed levels that a reader will get."""
        order = np.argsort(contexts, axis=None, kind="stable")
        shape, values, contexts = values.shape, values.ravel()[order], contexts.ravel()[order]
        plain, steps, lanes = trellis.schedule(contexts)
        sizes, split = np.abs(values), plain[-1].end if plain else 0
        costs = self._bit_price * self._tables.bits(slice(int(contexts[-1]) + 1))
        indices, quantisers = np.zeros((2, len(values)), np.int32)
        indices[:split] = trellis.choose_plain(sizes[:split], contexts[:split], costs)
        if steps:
            indices[split:], quantisers[split:] = trellis.choose_path(
                sizes, contexts, costs, steps, lanes
            )
        tokens = tokens_of(indices)
        # Within a step of the lanes, quantiser 0 goes first.
        step_of = np.zeros(len(values), np.int32)
        step_of[[run.start for run in steps]] = 2
        turn = np.argsort(step_of.cumsum() + quantisers, kind="stable")
        cells = contexts[turn], quantisers[turn], tokens[turn]
        self._coder.write(self._tables.edges[cells], self._tables.frequencies[cells])
        coded = np.flatnonzero(tokens)
        negative = values[coded] < 0
        raw = indices[coded] - FIRST_INDEX.take(tokens[coded]) + negative
        share = 1 << PRECISION - 1 - EXTRA_BITS.take(tokens[coded])
        self._coder.write(raw * share, share)
        self._tables.learn(contexts, quantisers, tokens)
        return _unsorted(indices[coded], quantisers[coded], negative, order[coded], shape)

    def finish(self) -> bytes:
        return self._coder.finish()


class PassReader:
    def __init__(self, stream: bytes) -> None:
        self._coder, self._tables = RangeDecoder(stream), Tables()

    def read(self, contexts: np.ndarray) -> np.ndarray:
        """Signed levels, shaped like `contexts`."""
        order = np.argsort(contexts, axis=None, kind="stable")
        shape, contexts = contexts.shape, contexts.ravel()[order]
        lanes = trellis.lane_count(contexts)
        tokens, odd, raw = self._coder.read_pass(self._tables.edges, contexts, lanes)
        coded = np.flatnonzero(tokens)
        raw = raw[coded]
        self._tables.learn(contexts, odd, tokens)
        indices = FIRST_INDEX.take(tokens[coded]) + (raw & ~1)
        return _unsorted(indices, odd[coded], raw & 1, order[coded], shape)


def _unsorted(
    indices: np.ndarray,
    quantisers: np.ndarray,
    negative: np.ndarray,
    places: np.ndarray,
    shape: tuple,
) -> np.ndarray:
    signed = np.zeros(shape, np.int32)
    signed.ravel()[places] = levels(indices, quantisers) * (1 - 2 * negative.astype(np.int32))
    return signed
