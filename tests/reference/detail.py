"""The spec's "Detail", from its fields to the planes with grain."""

import math

import numpy as np
from scipy.fft import idctn

from .contexts import read_plane
from .fields import Fields
from .helpers import blur, curve, ex, lg, normals, smooth
from .tokens import Stream

OFFSETS = (0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0), (2, 2), (2, -2), (0, 4), (4, 0)


def synthesis_matrix(length, side, wraps):
    """(sample, block, coefficient)."""
    blocks = math.ceil((length + (8 if wraps and length % side else 0)) / side)
    matrix = np.zeros((blocks * side, blocks, side))
    for b, k in np.ndindex(blocks, side):
        first, last = not wraps and b == 0, not wraps and b == blocks - 1
        for n in range(-side // 2, 3 * side // 2):
            t = n + 0.5
            a = t / side + 0.5
            w = math.sin(math.pi * a / 2 - math.sin(2 * math.pi * a) / 12)
            if (first and t < side / 2) or (last and t > side / 2):
                w = 0 < t < side
            scale = math.sqrt((1 if last and k == 0 else 2) / side)
            wave = math.cos(math.pi * (k if last else k + 0.5) * t / side)
            matrix[(b * side + n) % (blocks * side), b, k] += scale * w * wave
    fade = min(8, length, blocks * side - length) if wraps else 0
    for i in range(fade):
        matrix[i] += (fade - i) / (fade + 1) * (matrix[length + i] - matrix[i])
    return matrix[:length]


class Layer:
    def __init__(self, data, links, model, height, width):
        fields = Fields(data)
        axes = [(length, 4 * 2 ** fields.u("side"), fields.bits(1)) for length in (height, width)]
        self.wraps = [wraps for *_, wraps in axes]
        self.matrices = [synthesis_matrix(*axis) for axis in axes]
        (self.by, rows), (self.bx, columns) = (matrix.shape[1:] for matrix in self.matrices)
        base, tilt = fields.bits(13) - 1024, fields.s("steps")
        offsets = fields.many("steps", model.planes)
        self.links = links
        self.codings = []
        for _ in range(model.planes):
            passes = fields.u("passes")
            first = fields.many("first", 2 if passes else 0)
            self.codings.append((passes, first, fields.many("weight", 10 if passes > 1 else 0)))
        self.lv, self.ls, self.expected, self.band = np.zeros((4, model.planes, rows, columns), int)
        self.beta = np.zeros((rows, columns, model.planes, model.planes))
        for j, u, v in np.ndindex(self.lv.shape):
            fy, fx = (2 * u + 1) * 512 // rows, (2 * v + 1) * 512 // columns
            band = sum(edge <= lg(fy**2 + fx**2) / 256 for edge in (13, 15, 17, 18, 19))
            self.band[j, u, v] = band
            self.beta[u, v] = 0 if links else model.beta(fy, fx)
            self.lv[j, u, v] = lv = model.log_variance(j, fy, fx)
            ls = base + 16 * offsets[j] + (tilt * (lg(max(fy**2 + fx**2, 2048)) - 4224) >> 5)
            s = ex(min(max((lv >> 1) - ls + 2560, 0), 5119))
            self.ls[j, u, v], self.expected[j, u, v] = ls, max(s**3 // (s**2 + 2**20), 2)
        self.step = 2 ** (self.ls / 256)

    def read_slab(self, data, block_rows):
        stream, count = Stream(data), block_rows * self.bx
        earlier = np.zeros((*self.lv.shape[1:], count + 1), int)
        pairs = zip(self.codings, self.expected, strict=True)
        multiples, c = np.array(
            [read_plane(stream, *pair, earlier, self.bx) for pair in pairs]
        ).swapaxes(0, 1)
        shift = (abs(multiples) == 1) * (c < 22) * 3
        shift += (abs(multiples) == 2) * np.select([c < 20, c < 26, c < 28], [0, -6, -4], -1)
        values = np.sign(multiples) * (abs(multiples) + shift / 16)
        for plane in values:
            grid = plane[0, 0].reshape(block_rows, self.bx)
            for y, x in np.ndindex(math.ceil(block_rows / 32), math.ceil(self.bx / 32)):
                run = grid[32 * y : 32 * y + 32, 32 * x : 32 * x + 32]
                run[:] = idctn(run, norm="ortho")
        return values * self.step[..., None], multiples

    def planes(self, values):
        for k in range(len(values)):
            for i in range(k):
                values[k] += self.beta[:, :, k, i, None] * values[i]
        values = values.reshape(*self.lv.shape, self.by, self.bx)
        planes = np.einsum("juvab,yau,xbv->jyx", values, *self.matrices, optimize=True)
        if self.links:
            fields = Fields(self.links[0])
            for k in range(len(planes)):
                for i in range(k):
                    planes[k] += self.extended(planes[i], lambda a: link(a, fields))
        return planes

    def extended(self, a, formula):
        modes = ["wrap" if wraps else "edge" for wraps in self.wraps]
        a = np.pad(np.pad(a, ((8, 8), (0, 0)), modes[0]), ((0, 0), (8, 8)), modes[1])
        return formula(a)[8:-8, 8:-8]


def decode(found, model, height, width, seed):
    layer = Layer(found[10][0], found.get(20), model, height, width)
    n = min(layer.by, math.ceil(layer.lv[0].size * layer.by * layer.bx / 2**20))
    slabs = [
        layer.read_slab(found[12][i], layer.by * (i + 1) // n - layer.by * i // n) for i in range(n)
    ]
    values, multiples = (np.concatenate(parts, axis=-1) for parts in zip(*slabs, strict=True))
    planes = layer.planes(values)
    if 14 in found:
        fields = Fields(found[14][0])
        for plane in planes:
            for _ in range(fields.u("filters")):
                plane += layer.extended(plane, lambda a: filter_change(a, fields))
    if 16 in found:
        add_grain(Fields(found[16][0]), layer, planes, multiples, seed)
    return planes


def link(a, fields):
    r, total = fields.u("radius") - 1, np.zeros_like(a)
    for y in range(-r, r + 1):
        for x in range(-r, r + 1):
            total += fields.s("tap") / 256 * np.roll(a, (-y, -x), (0, 1))
    return total


def filter_change(a, fields):
    limit, change = 2 ** (fields.s("limit") / 2), 0
    for y, x in OFFSETS:
        differences = np.array([np.roll(a, (s * y, s * x), (0, 1)) - a for s in (1, -1)])
        change += fields.s("tap") / 256 * differences.sum(0)
        change += fields.s("tap") / 256 * differences.clip(-limit, limit).sum(0)
    return change


def add_grain(fields, layer, planes, multiples, seed):
    strength, noise = fields.u("dose") / 32, []
    for k, (passes, *_) in enumerate(layer.codings):
        band = layer.band[k]
        scale = (math.sqrt(strength) if k else strength) * 2 ** (
            np.array(fields.sums("gain", 6))[band] / 4
        )
        scale /= np.sqrt(2 ** -np.clip(layer.lv[k] / 256, -40, 40) + 5 / (3 * layer.step[k] ** 2))
        kept = multiples[k] == 0
        kept[0, 0] = passes == 0
        noise.append(normals(seed, k, kept.shape) * scale[..., None] * kept)
    floor, level_scale, a0, a1, a2, a3 = fields.many("activity", 6)

    def strength(a):
        m = smooth(a)
        e = np.log(1 + smooth((a - m) ** 2) / 2**floor)
        u = np.clip(m / 2 ** (level_scale / 2), -2.5, 2.5)
        return np.exp(np.clip((a0 + a1 * e + a2 * u + a3 * u**2) / 32, -4, 1.5))

    def tone(a):
        return curve(a, fields.knots("input", 9, True), fields.knots("shift", 9))

    planes += layer.planes(np.array(noise)) * layer.extended(planes[0], strength)
    planes[0] += tone(layer.extended(planes[0], lambda a: a - blur(a, 1)))
    for plane in planes:
        plane += tone(plane)
