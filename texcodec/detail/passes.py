"""The entropy-coded stream: writer and reader of passes."""

import constriction
import numpy as np

from ..errors import CorruptError
from . import trellis
from .tables import EXTRA_BITS, FIRST_INDEX, Tables, levels, tokens_of


class PassWriter:
    """Quantises and codes passes. A bit is worth `bit_price` of squared error, in steps."""

    def __init__(self, bit_price: float) -> None:
        self._coder = constriction.stream.queue.RangeEncoder()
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
        encode, model = self._coder.encode, self._tables.model
        for context, start, end in plain:
            encode(tokens[start:end], model(context, 0))
        odd = quantisers.astype(bool)
        even = ~odd
        for context, start, end in steps:
            encode(tokens[start:end][even[start:end]], model(context, 0))
            encode(tokens[start:end][odd[start:end]], model(context, 1))
        coded = np.flatnonzero(tokens)
        negative = values[coded] < 0
        raw = indices[coded] - FIRST_INDEX.take(tokens[coded]) + negative
        encode(raw, constriction.stream.model.Uniform(), 2 << EXTRA_BITS.take(tokens[coded]))
        self._tables.learn(contexts, quantisers, tokens)
        return _unsorted(indices[coded], quantisers[coded], negative, order[coded], shape)

    def finish(self) -> bytes:
        return self._coder.get_compressed().astype(">u4").tobytes().rstrip(b"\0")


class PassReader:
    def __init__(self, stream: bytes) -> None:
        words = np.frombuffer(stream + bytes(-len(stream) % 4), ">u4").astype(np.uint32)
        self._coder = constriction.stream.queue.RangeDecoder(words)
        self._tables = Tables()

    def read(self, contexts: np.ndarray) -> np.ndarray:
        """Signed levels, shaped like `contexts`."""
        order = np.argsort(contexts, axis=None, kind="stable")
        shape, contexts = contexts.shape, contexts.ravel()[order]
        plain, steps, lanes = trellis.schedule(contexts)
        tokens, odd = np.empty(len(order), np.int32), np.zeros(len(order), bool)
        decode, model = self._coder.decode, self._tables.model
        state = np.zeros(lanes, np.intp)
        try:
            for context, start, end in plain:
                tokens[start:end] = decode(model(context, 0), end - start)
            for context, start, end in steps:
                live, run = state[: end - start], tokens[start:end]
                odd[start:end] = is_odd = (live & 1).astype(bool)
                count = np.count_nonzero(is_odd)
                run[~is_odd] = decode(model(context, 0), end - start - count)
                run[is_odd] = decode(model(context, 1), count)
                live[:] = trellis.NEXT_STATE[live, run & 1]
            coded = np.flatnonzero(tokens)
            raw = decode(constriction.stream.model.Uniform(), 2 << EXTRA_BITS.take(tokens[coded]))
        except AssertionError:
            raise CorruptError("corrupt file: the detail stream does not decode") from None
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
