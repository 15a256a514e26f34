"""The small functions of the spec's "The plane"."""

import numpy as np


def stir(word):
    word = np.asarray(word, np.int64) % 2**32
    word = (word ^ word >> 16).astype(np.uint64) * np.uint64(0x7FEB352D) % np.uint64(2**32)
    word = (word ^ word >> np.uint64(15)) * np.uint64(0x846CA68B) % np.uint64(2**32)
    return (word ^ word >> np.uint64(16)).astype(np.int64)


def hasher(seed):
    key = seed % 2**32 ^ int(stir(seed >> 32))
    return lambda octave, row, column: stir(stir(stir(key) + 2 * row + octave) + column)


def pick(hashes, count):
    return hashes % 65536 % count


def ease(t):
    t = np.clip(t, 0, 1)
    return t * t * (3 - 2 * t)
