"""The range coder of format 1's detail streams."""

import ctypes

import numpy as np

from ..errors import CorruptError
from .library import address, call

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
        """Tokens, their quantisers and their raw bits, for sorted uint8 `contexts`."""
        tokens, raw = np.zeros((2, len(contexts)), np.int32)
        quantisers, states = np.zeros(len(contexts), np.uint8), np.zeros(lanes, np.uint8)
        known = self._state, edges, contexts, len(contexts), states, lanes
        if not call("txc1_read_pass", *known, tokens, quantisers, raw, result=ctypes.c_bool):
            raise CorruptError("corrupt file: the detail stream does not decode")
        return tokens, quantisers, raw


class RangeEncoder:
    def __init__(self) -> None:
        self._words, self._state = np.zeros(0, np.uint32), _State(0, _FULL_RANGE)

    def write(self, below: np.ndarray, frequencies: np.ndarray) -> None:
        """Code symbols that have these shares of 2^24."""
        needed = self._state.position + len(below)
        if needed > len(self._words):
            self._words = np.resize(self._words, 2 * needed)
        self._state.words = address(self._words)
        shares = below.astype(np.uint32), frequencies.astype(np.uint32)
        call("txc1_write_symbols", self._state, *shares, len(below))

    def finish(self) -> bytes:
        """End on a value in the range whose last word is zero, and trim the zeros."""
        count = self._state.position
        written = int.from_bytes(self._words[:count].astype(">u4").tobytes(), "big")
        value = (written << 32) - (-self._state.point >> 32)
        return value.to_bytes(4 * count + 4, "big").rstrip(b"\0")
