"""Compute exact integer cosines and logarithms, for all that selects a probability table."""

import functools
from math import isqrt

import numpy as np

# Steps of angle in one cycle.
TURN = 2048
# Fraction bits of a cosine.
COSINE_BITS = 24
# Steps of a logarithm in one doubling.
OCTAVE = 256

# Fraction bits while the table is made, enough for every entry to round correctly.
_WORKING_BITS = 100


@functools.cache
def cosine_table() -> np.ndarray:
    """Return the integers nearest to 2^24 cos(2 pi j / 2048), by half angles and a recurrence."""
    one = 1 << _WORKING_BITS
    step = 0
    for _ in range((TURN // 4).bit_length() - 1):
        step = isqrt((one + step) << (_WORKING_BITS - 1))
    values = [one, step]
    while len(values) < TURN:
        values.append((2 * step * values[-1] >> _WORKING_BITS) - values[-2])
    shift = _WORKING_BITS - COSINE_BITS
    return np.array([(value + (1 << shift - 1)) >> shift for value in values])


def small_log2(values: np.ndarray) -> np.ndarray:
    """Return 256 log2 of integers in 1..2^24, linear between powers of two and rounded down.

    Such integers are exact in binary32, whose exponent and top fraction bits are the answer.
    """
    return (values.astype(np.float32).view(np.int32) >> 15) - 127 * OCTAVE


def log2(values: np.ndarray) -> np.ndarray:
    """Return `small_log2` for any positive 64-bit integers."""
    shift = np.zeros(values.shape, np.int64)
    for bits in range(23, 63, 10):
        shift += 10 * (values >> bits > 0)
    return small_log2(values >> shift) + OCTAVE * shift


def cosine_sum(coefficients: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """Return 2^24 (c_0 + 2 sum_k c_k cos(2 pi phase_k / 2048)), with k along the last axis."""
    doubled = np.where(np.arange(coefficients.shape[-1]) == 0, 1, 2) * coefficients
    return (cosine_table()[phases % TURN] * doubled).sum(-1)


def exp2(logs: np.ndarray) -> np.ndarray:
    """Return the inverse of `log2`, rounded down, for logs from 0."""
    return (OCTAVE + logs % OCTAVE).astype(np.int64) << (logs // OCTAVE) >> 8
