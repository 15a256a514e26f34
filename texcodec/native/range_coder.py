"""Call the range decoder of format 1's detail streams."""

import ctypes

import numpy as np

from ..errors import CorruptError
from .library import address, call

# The width that the decoder starts with.
_FULL_RANGE = 2**64 - 1


class _State(ctypes.Structure):
    _fields_ = (
        ("point", ctypes.c_uint64),
        ("range", ctypes.c_uint64),
        ("position", ctypes.c_uint64),
        ("word_count", ctypes.c_uint64),
        ("words", ctypes.c_void_p),
    )


class RangeDecoder:
    def __init__(self, stream: bytes) -> None:
        padded = stream + bytes(8 + -len(stream) % 4)
        self._words = np.frombuffer(padded, ">u4").astype(np.uint32)
        point = int.from_bytes(padded[:8], "big")
        self._state = _State(point, _FULL_RANGE, 2, len(self._words), address(self._words))

    def read_pass(
        self, edges: np.ndarray, contexts: np.ndarray, lanes: int
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the tokens, their quantisers and their raw bits, for sorted uint8 `contexts`."""
        tokens, raw = np.zeros((2, len(contexts)), np.int32)
        quantisers, states = np.zeros(len(contexts), np.uint8), np.zeros(lanes, np.uint8)
        known = self._state, edges, contexts, len(contexts), states, lanes
        if not call("txc1_read_pass", *known, tokens, quantisers, raw, result=ctypes.c_bool):
            raise CorruptError("corrupt file: the detail stream does not decode")
        return tokens, quantisers, raw
