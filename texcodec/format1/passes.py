"""Reads the entropy-coded stream, one pass at a time."""

import numpy as np

from ..native.range_coder import RangeDecoder
from . import trellis
from .tables import FIRST_INDEX, Tables, multiples


class PassReader:
    def __init__(self, stream: bytes) -> None:
        self._coder, self._tables = RangeDecoder(stream), Tables()

    def read(self, contexts: np.ndarray) -> np.ndarray:
        """Return signed multiples, shaped like `contexts`."""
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
    signed.ravel()[places] = multiples(indices, quantisers) * (1 - 2 * negative.astype(np.int32))
    return signed
