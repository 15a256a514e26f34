"""The format 2 spec's "Blocks" and "Lapping": one layer of one tile."""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy.fft import dct, idctn

from . import spectra
from .coefficients import Plane
from .sampler import extend, words


def overlap(most, *extents):
    return min(most, 2 ** (min(extents) // 2).bit_length() // 2) if min(extents) >= 4 else 0


@functools.cache
def unlapping(size):
    second, fourth = (dct(np.eye(size), kind, axis=0, norm="ortho") for kind in (2, 4))
    return (fourth.T @ np.diag([1 / 1.25] + [1] * (size - 1)) @ second)[::-1, ::-1]


def unlap(lines, edge, size):
    if size:
        before, after = edge - 1 - np.arange(size), edge + np.arange(size)
        differences = lines[before] - lines[after]
        change = (unlapping(size) @ differences - differences) / 2
        lines[before] += change
        lines[after] -= change


@dataclass
class Block:
    start: tuple
    sides: tuple
    extents: tuple
    is_lapped: bool = True
    step: int = 0

    def __post_init__(self):
        self.magnitudes, self.diagonals, self.slopes = (
            np.zeros((3, *self.sides), int),
            [0] * 3,
            [0] * 3,
        )


class Tile:
    def __init__(self, layer, shape, fields, grain_strength, key):
        self.layer, self.shape, self.fields, self.grain_strength, self.key = (
            layer,
            shape,
            fields,
            grain_strength,
            key,
        )
        self.values, self.owners = np.zeros((layer.count, 512, 512)), np.zeros((512, 512), int)
        self.blocks, self.regions, self.state, self.usual_means = [], {}, 0, [0] * 3
        self.edges = np.zeros((3, 2, 128))

    def read(self):
        self.step = self.fields.s("tile step")
        for start in itertools.product((0, 256), repeat=2):
            self.read_node(start, (256, 256))
        for axis in 0, 1:
            for block in self.blocks:
                self.unlap_edge(block, axis)
        return self.values[:, : self.shape[0], : self.shape[1]]

    def read_node(self, start, sides):
        room = np.subtract(self.shape, start).tolist()
        if min(room) <= 0:
            return
        sides = tuple(
            min(side, max(4, 2 ** (n - 1).bit_length()))
            for side, n in zip(sides, room, strict=True)
        )
        if sides == (4, 4) or not self.fields.flag(("split", sides)):
            self.read_block(Block(start, sides, tuple(map(min, sides, room))))
            return
        halves_height = sides[0] > 4 and (sides[1] == 4 or self.fields.flag(("height", sides)))
        half = (sides[0] // 2, 0) if halves_height else (0, sides[1] // 2)
        for n in 0, 1:
            self.read_node(
                (start[0] + n * half[0], start[1] + n * half[1]),
                (sides[0] - half[0], sides[1] - half[1]),
            )

    def before(self, block, axis, offset):
        place = np.add(block.start, (-1, offset) if axis == 0 else (offset, -1))
        return self.blocks[self.owners[*place]] if block.start[axis] else None

    def neighbours(self, block):
        return [self.before(block, axis, block.extents[1 - axis] // 2) for axis in (0, 1)]

    def region(self, name, block, side):
        place = name, block.start[0] // side, block.start[1] // side
        if place not in self.regions:
            self.regions[name] = self.regions[place] = self.regions.get(name, 0) + self.fields.s(
                name
            )
        return self.regions[place]

    def read_block(self, block):
        layer, fields, others = self.layer, self.fields, [b for b in self.neighbours(block) if b]
        if layer.lapping_varies:
            block.is_lapped = fields.flag(("lapped", sum(other.is_lapped for other in others)))
        block.step = self.step + (32 * self.region("step", block, 64) if layer.step_varies else 0)
        grain = self.region("grain", block, 32) if layer.grain_varies else 0
        tables = {
            name: spectra.on_block(t, block.sides)
            for name, t in vars(spectra.tables(layer)).items()
        }
        steps, done, has_slopes = tables["steps"] * 2 ** (block.step / 256), [], False
        for k in range(layer.count):
            block.slopes[k] = int(sum(other.slopes[k] for other in others) / 2)
            block.slopes[k] += fields.s(f"slope {k}") if has_slopes else 0
            plane = Plane(self, block, k, tables["expected"][k])
            values = plane.read() * steps[k]
            has_slopes |= k == 0 and layer.slopes_vary and plane.nonzeros >= 2
            if grain > -12:
                spread = 1 / (2.0**grain * tables["variances"][k]) + 1.7 / steps[k] ** 2
                values += (
                    self.noise(block, k)
                    * self.grain_strength
                    * tables["gains"][k]
                    / np.sqrt(spread)
                )
            for i, earlier in enumerate(done):
                values += earlier * (tables["slopes"][k, i] + (i == 0) * block.slopes[k] / 16)
            values[0, 0] = (
                self.predicted_mean(block, k, values) + 1.5 * steps[k, 0, 0] * plane.read_mean()
            )
            self.remember_edges(block, k, values)
            done.append(values)
        area = tuple(slice(a, a + n) for a, n in zip(block.start, block.sides, strict=True))
        self.values[:, *area], self.owners[area] = (
            idctn(done, axes=(1, 2), norm="ortho"),
            len(self.blocks),
        )
        self.blocks.append(block)

    def noise(self, block, k):
        u, v = np.indices(block.sides)
        counters = 512 * (block.start[0] + u) + block.start[1] + v
        noise = (words(extend(self.key, k), counters) // 2**16 - 32767.5) * math.sqrt(12) / 2**16
        return noise * (block.magnitudes[k] == 0) * ((u * v > 0) | (u + v > 2))

    def predicted_mean(self, block, k, values):
        guesses = []
        for axis, own in enumerate((values[:, 0], values[0])):
            first, count = block.start[1 - axis] // 4, math.ceil(block.extents[1 - axis] / 4)
            edge = self.edges[k, axis, first : first + count * (block.start[axis] > 0)]
            guesses += list(edge * math.sqrt(values.size) - own[1] - 0.6 * own[2])
        return np.mean(guesses) if guesses else 0

    def remember_edges(self, block, k, values):
        for axis, (own, along) in enumerate(((values[:, 0], values[0]), (values[0], values[:, 0]))):
            side, first = len(along), block.start[1 - axis] // 4
            edge = np.full(side // 4, own[0] - own[1] + 0.6 * own[2])
            for term, n in itertools.product((1, 2), (1.5, 2.5)) if side > 4 else ():
                edge += (
                    along[term]
                    * np.cos(np.pi * term * (np.arange(0, side, 4) + n) / side)
                    / math.sqrt(2)
                )
            self.edges[k, axis, first : first + side // 4] = edge / math.sqrt(values.size)

    def unlap_edge(self, block, axis):
        for offset in range(0, block.extents[1 - axis], 4) if block.start[axis] else ():
            other, place = self.before(block, axis, offset), block.start[1 - axis] + offset
            size = overlap(self.layer.overlap, block.extents[axis], other.sides[axis])
            for plane in self.values if block.is_lapped and other.is_lapped else ():
                unlap((plane.T if axis else plane)[:, place : place + 4], block.start[axis], size)
