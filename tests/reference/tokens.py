"""The spec's "Tokens"."""

import bisect
import itertools

from .helpers import ex


def extra_bits(token):
    return max((token >> 2) - 1, 0)


def first_index(token):
    x = extra_bits(token)
    return 2 * ((token >> 1) - 2 * x << x) + token % 2


def starting_counts(c, q):
    s = 10 + ex(64 * c) + (3 * ex(512 * c // 3) >> 14)
    w = []
    for token in range(72):
        x = extra_bits(token)
        multiple = max(2 * (first_index(token) + 2**x - 1) - q, 0)
        w.append(2 ** (41 + x) * s**6 // (s + 16 * multiple**2) ** 6)
    w[0] = 7650 * w[1] // ex(154 * c) if q else w[0] // 2
    return [2**18 * weight // sum(w) for weight in w]


class Stream:
    def __init__(self, data):
        self.bytes = itertools.chain(data, itertools.repeat(0))
        self.point, self.range = self.word() << 32 | self.word(), 2**64 - 1
        self.counts = {(c, q): starting_counts(c, q) for c in range(60) for q in (0, 1)}

    def word(self):
        return int.from_bytes(bytes(itertools.islice(self.bytes, 4)), "big")

    def symbol(self, edges):
        scale = self.range >> 24
        symbol = bisect.bisect(edges, self.point // scale) - 1
        self.point -= scale * edges[symbol]
        self.range = scale * (edges[symbol + 1] - edges[symbol])
        if self.range < 2**32:
            self.range, self.point = self.range << 32, self.point << 32 | self.word()
        return symbol

    def edges(self, c, q):
        total = sum(self.counts[c, q])
        frequencies = [1 + count * (2**24 - 72) // total for count in self.counts[c, q]]
        frequencies[0] += 2**24 - sum(frequencies)
        return [0, *itertools.accumulate(frequencies)]

    def read_pass(self, contexts):
        """The signed multiple of each coefficient."""
        order = sorted(range(len(contexts)), key=contexts.__getitem__)
        lanes = max(8, sum(c >= 18 for c in contexts) // 128)
        states, read = [0] * lanes, {}
        for c, members in itertools.groupby(order, contexts.__getitem__):
            group, edges = list(members), [self.edges(c, 0), self.edges(c, 1)]
            if c < 18:
                read |= {i: (self.symbol(edges[0]), 0) for i in group}
                continue
            for start in range(0, len(group), lanes):
                run = group[start : start + lanes]
                for lane in sorted(range(len(run)), key=lambda lane: states[lane] % 2):
                    q = states[lane] % 2
                    token = self.symbol(edges[q])
                    read[run[lane]] = token, q
                    states[lane] = (states[lane] >> 1) ^ 18 * q ^ 4 * (token % 2)
        multiples = [0] * len(contexts)
        for i in order:
            token, q = read[i]
            self.counts[contexts[i], q][token] += 1024
            if token:
                r = self.symbol(range(0, 2**24 + 1, 2 ** (23 - extra_bits(token))))
                multiples[i] = (2 * (first_index(token) + r - r % 2) - q) * (-1) ** r
        return multiples
