"""The format 2 spec's "Coefficients": one plane of one block."""

import numpy as np

from . import networks
from .helpers import ex


def reach(block, k):
    return 256 * block.diagonals[k] // (sum(block.sides) - 1)


def as_seen(other, k, sides):
    rows, columns = (np.arange(n) * m // n for n, m in zip(sides, other.sides, strict=True))
    return other.magnitudes[k][rows[:, None], columns]


class Plane:
    """Arrays over the block have a border of two zeros, which stands for what lies outside."""

    def __init__(self, tile, block, k, expected):
        self.tile, self.block, self.k = tile, block, k
        found = [other for other in tile.neighbours(block) if other]
        self.neighbour_count, self.others = len(found), ((found or [block]) * 2)[:2]
        around = 32 * sum(as_seen(other, k, block.sides) for other in self.others)
        earlier = 32 * (block.magnitudes[0] + block.magnitudes[k - 1]) * (k > 0)
        expected = np.minimum(expected * ex(3072 - block.step) >> 12, 64 * 4095)
        self.sources = np.pad([0 * around, expected, around, earlier], ((0, 0), (2, 2), (2, 2)))
        self.wide = np.zeros_like(self.sources[:2])
        self.rows, self.columns = (np.zeros(side, int) for side in block.sides)
        self.means, self.d, self.silence, self.nonzeros, self.latest = np.zeros(4, int), 0, 0, 0, 0

    def places(self, d):
        u = np.arange(max(d - self.block.sides[1] + 1, 0), min(d + 1, self.block.sides[0]))
        return u, d - u

    def on_diagonal(self, d):
        u, v = self.places(d)
        return self.sources[:, u + 2, v + 2]

    def averages(self, d):
        return self.on_diagonal(d).sum(1) // max(len(self.places(d)[0]), 1)

    def common(self):
        area = self.block.sides[0] * self.block.sides[1]
        return [
            area,
            64 << self.k,
            64 << self.neighbour_count,
            64 * (1 + self.d),
            2 + self.means[0],
        ]

    def goes_on(self):
        _, expected, around, earlier = self.averages(self.d + 1)
        position = 256 * (self.d + 1) // (sum(self.block.sides) - 1)
        reaches = sum(reach(other, self.k) for other in self.others)
        before = reach(self.block, self.k - 1) if self.k else 0
        inputs = 64 * (1 + self.latest), 1 + self.nonzeros, 1 + position, 1 + reaches, 1 + before
        output = networks.run(
            "ending", [*self.common(), *inputs, 2 + expected, 2 + around + earlier]
        )
        weight = ex(5120 + int(np.clip(32 * output[0], -2560, 2560)))
        return not self.tile.fields.chance(32768 * weight // (weight + 2**20))

    def inputs(self, u, v):
        def near(array, *offsets):
            return sum(array[..., u + 2 + y, v + 2 + x] for y, x in offsets)

        own, expected, around, earlier = self.sources
        wide = near(self.wide, (-2, 1), (-1, 0), (0, -1), (1, -2)) >> 2
        inputs = [32 + near(own, (-1, 0), (0, -1)), 32 + near(own, (-2, 0), (-1, -1), (0, -2))]
        inputs += [*2 + wide, 2 + self.rows[u], 2 + self.columns[v], 2 + near(expected, (0, 0))]
        inputs.append(16 << np.minimum(u, 2) + np.minimum(v, 2))
        for source in around, earlier:
            inputs += [
                16 + near(source, (0, 0)),
                32 + near(source, (-1, 0), (0, -1), (0, 1), (1, 0)),
            ]
        return np.transpose(inputs), wide

    def read_diagonal(self, values):
        self.d += 1
        tile, (u, v) = self.tile, self.places(self.d)
        pairs = np.transpose([2 + self.means[1:], 2 + self.averages(self.d)[1:]]).ravel()
        inputs, wide = self.inputs(u, v)
        choices = networks.run(
            "coefficient", [*self.common(), *pairs, 64 * (1 + self.silence)], inputs
        )
        for y, x, (scale, shape) in zip(u, v, np.clip(choices, 0, (95, 3)).tolist(), strict=True):
            q = tile.state % 2
            index = networks.read_index(tile.fields, networks.frequencies(scale, shape, q))
            tile.state = tile.state >> 1 ^ 78 * q ^ 43 * (index % 2)
            if index:
                values[y, x] = networks.size_of(2 * index - q, scale) * (-1) ** tile.fields.bits(1)
                self.block.magnitudes[self.k, y, x] = min(2 * index - q, 4095)
        self.sources[0, u + 2, v + 2] = own = 64 * self.block.magnitudes[self.k, u, v]
        self.wide[:, u + 2, v + 2] = (3 * wide + self.on_diagonal(self.d)[:2]) >> 2
        self.rows[u], self.columns[v] = (
            (3 * self.rows[u] + own) >> 2,
            (3 * self.columns[v] + own) >> 2,
        )
        n = min(self.d, 4)
        self.means = ((n - 1) * self.means + self.averages(self.d)) // n
        self.latest = np.count_nonzero(own)
        self.nonzeros += self.latest
        self.silence = 0 if self.latest else self.silence + 1

    def read(self):
        """The coefficients in steps, without the mean."""
        values = np.zeros(self.block.sides)
        while self.d + 2 < sum(self.block.sides) and (self.silence or self.goes_on()):
            self.read_diagonal(values)
        self.block.diagonals[self.k] = self.d + 1
        return values

    def read_mean(self):
        """Its signed index."""
        tile, block, k = self.tile, self.block, self.k
        inputs = [32 + self.on_diagonal(d)[0].sum() for d in (1, 2)]
        inputs.append(32 + 64 * sum(other.magnitudes[k, 0, 0] for other in self.others))
        inputs += [32 + 64 * block.magnitudes[k - 1, 0, 0] * (k > 0), 2 + tile.usual_means[k]]
        inputs += [
            1 + sum(reach(other, k) * (other is not block) for other in self.others),
            2 + self.sources[1, 2, 3],
        ]
        scale = int(np.clip(networks.run("mean", [*self.common(), *inputs])[0], 0, 95))
        index = networks.read_index(tile.fields, networks.frequencies(scale, 1, 0))
        block.magnitudes[k, 0, 0] = magnitude = min(2 * index, 4095)
        tile.usual_means[k] = (7 * tile.usual_means[k] + 64 * magnitude) // 8
        return -index if index and tile.fields.bits(1) else index
