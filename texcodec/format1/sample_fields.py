"""Reads format 1's stationary model, lines and masks sections."""

import numpy as np

from ..container.appearance_fields import MAX_KNOT, MAX_KNOT_EXPONENT
from ..container.fields import FieldReader, require
from ..container.image_fields import inflate
from ..container.model_fields import FIRST_EXPONENT, MAX_EXPONENT, term_names
from ..limits import MAX_SIDE
from ..model.columns import MAX_INTEGER
from ..model.lines import MAX_LINES, Lines
from ..model.stationary import LAGS, LagCounts, StationaryModel

# The most terms of Q, which bounds the work that a file can ask for.
_MAX_TERMS = 8192
# The most that a term's exponent differs from the one before it.
_MAX_EXPONENT_CHANGE = 128
# The longest period of a set of lines, in pixels.
_MAX_PERIOD = 4096


def read_stationary(fields: FieldReader, planes: int) -> StationaryModel:
    reach = LagCounts(*(fields.unsigned("lags", len(LAGS), least) for least in (1, 1, 0, 1)))
    floors = fields.array("floor", planes + 1, MAX_EXPONENT)
    names = term_names(reach, planes)
    require(len(names) <= _MAX_TERMS, "number of terms")
    last: dict[int, int] = {}
    exponents, mantissas = [], []
    for entry, name in names:
        last[entry] = last.get(entry, FIRST_EXPONENT) + fields.signed(
            "change" if entry in last else "exponent", _MAX_EXPONENT_CHANGE
        )
        require(abs(last[entry]) <= MAX_EXPONENT, "exponent")
        exponents.append(last[entry])
        mantissas.append(fields.signed(name, MAX_INTEGER))
    model = StationaryModel(planes, reach, np.array(mantissas), np.array(exponents), floors)
    require(model.integers_fit(), "coefficient")
    return model


def read_lines(fields: FieldReader, planes: int) -> Lines:
    height, width, count = (
        fields.unsigned("size", most, 1) for most in (_MAX_PERIOD, _MAX_PERIOD, MAX_LINES)
    )
    exponent = fields.signed("exponent", MAX_KNOT_EXPONENT)
    cycles, amplitudes = [(0, 0)], []
    for _ in range(count):
        down = fields.signed("down", MAX_SIDE)
        across = fields.signed("across" if down else "along", MAX_SIDE)
        cycles.append((cycles[-1][0] + down, across if down else cycles[-1][1] + across))
        require(abs(cycles[-1][0]) <= height and abs(cycles[-1][1]) <= width, "line frequency")
        amplitudes.append([fields.array(f"amplitude {j}", 2, MAX_KNOT) for j in range(planes)])
    return Lines((height, width), exponent, np.array(cycles[1:]), np.array(amplitudes))


def unpack_masks(data: bytes, count: int, height: int, width: int) -> np.ndarray:
    shape = count, height, -(-width // 8)
    size = int(np.prod(shape))
    packed = inflate(data, size)[0] if count else b""
    require(len(packed) == size, "mask size")
    rows = np.bitwise_xor.accumulate(np.frombuffer(packed, np.uint8).reshape(shape), axis=1)
    return np.unpackbits(rows, axis=-1, count=width).view(bool)
