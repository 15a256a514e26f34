"""The spec's "Frame" and "Fields"."""

import bisect
import itertools
import zlib

import numpy as np


def varint(data, at):
    value = 0
    for shift in itertools.count(0, 7):
        value, at = value + (data[at] % 128 << shift), at + 1
        if data[at - 1] < 128:
            return value, at


def sections(data):
    assert data[:3] == bytes([0x89, 0x54, 0x58])
    length, at = varint(data, 4)
    remainder = int.from_bytes(data[: at + 1], "big")
    while remainder > 255:
        remainder ^= 0x107 << remainder.bit_length() - 9
    assert remainder == 0
    assert len(data) == at + 1 + length + 4
    assert zlib.crc32(data[:-4]) == int.from_bytes(data[-4:], "big")
    found, at = {}, at + 1
    while at < len(data) - 4:
        tag, at = varint(data, at)
        length, at = varint(data, at)
        found.setdefault(tag, []).append(data[at : at + length])
        at += length
    return found


class Fields:
    def __init__(self, data):
        self.bytes = iter(data + bytes(8))
        self.value = int.from_bytes(bytes(next(self.bytes) for _ in range(4)), "big")
        self.width, self.counts = 2**32, {}

    def narrow(self, edges):
        """The part of the width, cut at these edges, in which the value lies."""
        part = bisect.bisect(edges, self.value)
        start, end = [0, *edges, self.width][part : part + 2]
        self.value, self.width = self.value - start, end - start
        while self.width < 2**24:
            self.value, self.width = self.value * 256 + next(self.bytes), self.width * 256
        return part

    def bit(self, counts=None):
        b = self.narrow([self.width * counts[0] // sum(counts) if counts else self.width >> 1])
        if counts:
            counts[b] += 2
            if sum(counts) > 120:
                counts[:] = [(count + 1) >> 1 for count in counts]
        return b

    def flag(self, name):
        return self.bit(self.counts.setdefault(name, [1, 1]))

    def symbol(self, shares):
        return self.narrow([(self.width >> 15) * end for end in itertools.accumulate(shares[:-1])])

    def chance(self, zero_share):
        return self.symbol([zero_share, 32768 - zero_share])

    def bits(self, n):
        return sum(self.bit() << n - 1 - i for i in range(n))

    def u(self, name):
        n = 0
        while self.flag((name, n)):
            n += 1
        return 2**n + self.bits(n) - 1

    def s(self, name):
        value = self.u(name)
        return -value if value and self.bits(1) else value

    def many(self, name, n):
        return [self.s(name) for _ in range(n)]

    def sums(self, name, n):
        return list(itertools.accumulate(self.many(name, n)))

    def knots(self, name, n, rising=False):
        exponent, middle = self.s("exponent"), self.s(f"{name} middle")
        knots = np.cumsum([0] + [self.u(name) if rising else self.s(name) for _ in range(n - 1)])
        return (knots - knots[n // 2] + middle) * 2 ** (exponent / 2)
