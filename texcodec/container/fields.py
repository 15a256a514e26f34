"""Write and read integer fields with an adaptive binary range coder.

A number n is Elias's gamma code of n + 1: its bit length in unary, then its lower bits. The unary
bits adapt, separately for each field name; the lower bits and signs have even odds.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from .frame import corrupt

# The longest unary prefix.
_MAX_FIELD_BITS = 32
# A reader supplies the zeros that a writer trims, but not without end.
_MAX_TRIMMED = 8


def _fresh_counts() -> defaultdict[tuple[str, int], list[int]]:
    return defaultdict(lambda: [1, 1])


def _split(width: int, counts: list[int] | None) -> int:
    return width >> 1 if counts is None else width * counts[0] // (counts[0] + counts[1])


def _update_counts(counts: list[int] | None, bit: int) -> None:
    if counts is not None:
        counts[bit] += 2
        if counts[0] + counts[1] > 120:
            counts[:] = (counts[0] + 1) >> 1, (counts[1] + 1) >> 1


class FieldWriter:
    def __init__(self) -> None:
        self._output, self._low, self._width = bytearray(), 0, 1 << 32
        self._counts = _fresh_counts()

    def copy(self) -> "FieldWriter":
        other = FieldWriter()
        other._output, other._low, other._width = bytearray(self._output), self._low, self._width
        other._counts.update({name: list(counts) for name, counts in self._counts.items()})
        return other

    def bits(self, value: int, count: int) -> None:
        for place in reversed(range(count)):
            self._bit(int(value) >> place & 1, None)

    def flag(self, name: str, value: bool) -> None:
        self._bit(int(value), self._counts[name, 0])

    def unsigned(self, name: str, value: int) -> None:
        length = (int(value) + 1).bit_length() - 1
        for place in range(length + 1):
            self._bit(int(place < length), self._counts[name, place])
        self.bits(int(value) + 1, length)

    def signed(self, name: str, value: int) -> None:
        self.unsigned(name, abs(value))
        if value:
            self.bits(int(value < 0), 1)

    def array(self, name: str, values: Iterable[int] | np.ndarray) -> None:
        for value in np.ravel(np.asarray(values)).tolist():
            self.signed(name, value)

    def finish(self) -> bytes:
        """End on the value in the interval that has the most zero bytes, and trim them."""
        for multiple in 1 << 32, 1 << 24:
            if -self._low % multiple < self._width:
                self._add(-self._low % multiple)
                break
        return bytes(self._output) + self._low.to_bytes(4, "big").rstrip(b"\0")

    def _bit(self, bit: int, counts: list[int] | None) -> None:
        split = _split(self._width, counts)
        if bit:
            self._add(split)
        self._width = self._width - split if bit else split
        _update_counts(counts, bit)
        while self._width < 1 << 24:
            self._output.append(self._low >> 24)
            self._low, self._width = (self._low & 0xFFFFFF) << 8, self._width << 8

    def _add(self, amount: int) -> None:
        carry, self._low = divmod(self._low + amount, 1 << 32)
        place = len(self._output)
        while carry:
            place -= 1
            carry, self._output[place] = divmod(self._output[place] + 1, 256)


class FieldReader:
    """Read fields. Every read takes the field's allowed range, and refuses a value outside it."""

    def __init__(self, data: bytes) -> None:
        self._data = data + bytes(_MAX_TRIMMED)
        self._value, self._position, self._width = int.from_bytes(self._data[:4], "big"), 4, 1 << 32
        self._counts = _fresh_counts()

    def bits(self, count: int) -> int:
        value = 0
        for _ in range(count):
            value = 2 * value + self._bit(None)
        return value

    def unsigned(self, name: str, most: int, least: int = 0) -> int:
        length = 0
        while length < _MAX_FIELD_BITS and self._bit(self._counts[name, length]):
            length += 1
        value = (1 << length) + self.bits(length) - 1
        require(least <= value <= most, name)
        return value

    def signed(self, name: str, most: int) -> int:
        size = self.unsigned(name, most)
        return -size if size and self.bits(1) else size

    def array(self, name: str, shape: int | tuple[int, ...], most: int) -> np.ndarray:
        values = [self.signed(name, most) for _ in range(int(np.prod(shape)))]
        return np.array(values, np.int64).reshape(shape)

    def _bit(self, counts: list[int] | None) -> int:
        split = _split(self._width, counts)
        bit = int(self._value >= split)
        self._value -= bit * split
        self._width = self._width - split if bit else split
        _update_counts(counts, bit)
        while self._width < 1 << 24:
            if self._position == len(self._data):
                raise corrupt("a section ends before its fields do")
            self._value = self._value << 8 | self._data[self._position]
            self._position, self._width = self._position + 1, self._width << 8
        return bit


def require(condition: bool | np.bool_, name: str) -> None:
    if not condition:
        raise corrupt(f"{name} out of range")
