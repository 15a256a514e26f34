"""Keeps the adaptive probability tables of the tokens, in integers."""

import functools

import numpy as np

from ..model.integer_math import exp2

# The number of contexts, three to an octave of expected magnitude.
CONTEXTS = 60
# Contexts from here up go through the trellis. Below, nearly all is zero and a trellis hurts.
FIRST_TRELLIS_CONTEXT = 18
# The number of symbols that the entropy coder knows.
TOKENS = 72
# Bits of each probability.
PRECISION = 24
_TOTAL = 1 << PRECISION
# The fixed-point count of one token seen.
_COUNT_ONE = 1 << 10
# The starting table weighs as much as this many tokens.
_PRIOR_COUNT = 256

_half = np.arange(TOKENS) >> 1
# Token t stands for the indices FIRST_INDEX[t] + 2 * (EXTRA_BITS[t] raw bits), all of one parity.
EXTRA_BITS = np.maximum((_half >> 1) - 1, 0).astype(np.int32)
FIRST_INDEX = (2 * ((_half - 2 * EXTRA_BITS) << EXTRA_BITS) + np.arange(TOKENS) % 2).astype(
    np.int32
)


def multiples(indices: np.ndarray, quantisers: np.ndarray | int) -> np.ndarray:
    """Return the multiples of the step that these indices stand for."""
    return np.maximum(2 * indices - quantisers, 0)


@functools.cache
def _prior() -> np.ndarray:
    """Return starting counts from a Student t shape, fitted to what the trellis does
    with textures.
    """
    context = np.arange(CONTEXTS)
    spreads = 10 + exp2(64 * context) + (3 * exp2(512 * context // 3) >> 14)
    middles = multiples(FIRST_INDEX + (1 << EXTRA_BITS) - 1, np.arange(2)[:, None]).astype(object)
    spread = spreads.astype(object)[:, None, None]
    weights = (2 << 40 + EXTRA_BITS.astype(object)) * spread**6 // (spread + 16 * middles**2) ** 6
    weights[:, 0, 0] //= 2
    weights[:, 1, 0] = weights[:, 1, 1] * 7650 // exp2(154 * context).astype(object)
    return (weights * _PRIOR_COUNT * _COUNT_ONE // weights.sum(-1, keepdims=True)).astype(np.int64)


class Tables:
    """Token counts for each context and quantiser. They take effect at the end of a pass."""

    def __init__(self) -> None:
        self.counts = _prior().copy()
        self.edges = np.zeros((CONTEXTS, 2, TOKENS + 1), np.uint32)
        self._refresh(slice(None))

    def learn(self, contexts: np.ndarray, quantisers: np.ndarray, tokens: np.ndarray) -> None:
        """Count a pass's tokens, which are sorted by context."""
        first, end = int(contexts[0]), int(contexts[-1]) + 1
        cells = ((contexts.astype(np.int32) - first) * 2 + quantisers) * TOKENS + tokens
        seen = np.bincount(cells, minlength=(end - first) * 2 * TOKENS)
        self.counts[first:end] += _COUNT_ONE * seen.reshape(-1, 2, TOKENS)
        self._refresh(slice(first, end))

    def _refresh(self, contexts: slice) -> None:
        counts = self.counts[contexts]
        frequencies = 1 + counts * (_TOTAL - TOKENS) // counts.sum(-1, keepdims=True)
        frequencies[..., 0] += _TOTAL - frequencies.sum(-1)
        self.edges[contexts, :, 1:] = frequencies.cumsum(-1)
