"""The format 2 spec's "Pixel layers". A colour is a tuple of four values."""

from collections import defaultdict
from types import SimpleNamespace

import numpy as np

from .helpers import ex, lg
from .networks import first_index, raw_bits, read_index

BLACK = (0, 0, 0, 0)


def read_layers(fields, channels, shape):
    layers, end = [], 0
    for _ in range(fields.u("count")):
        first = end + fields.u("channel")
        end = first + fields.u("channel") + 1
        own, layer = channels[first:end], SimpleNamespace(targets=slice(first, end), lists={})
        layer.plateaus = [[fields.bits(c.depth) for c in own] for _ in range(fields.u("count"))]
        if layer.plateaus:
            layer.ranges, layer.weights = [(0, len(layer.plateaus))], [[0] * 7]
        else:
            layer.ranges = [(c.low, c.high) for c in own]
            layer.weights = [fields.many("weight", 8 * c + 7) for c in range(len(own))]
        layer.values = np.zeros((*shape, len(layer.ranges)), int)
        layers.append(layer)
    return layers


def read_lists(fields, layers):
    """Each layer gets `lists`, and its ranges become places in them."""
    values = []
    for layer in (layer for layer in layers if not layer.plateaus):
        for c, ends in enumerate(layer.ranges):
            if fields.bits(1):
                values = (np.cumsum(fields.sums("gap", fields.u("count"))) - 1).tolist()
            if values:
                layer.lists[c], layer.ranges[c] = np.array(values), tuple(map(values.index, ends))


class ErrorTable:
    def __init__(self, error_class):
        usual, self.counts, self.interval = ex(128 * (error_class + 2)), [], 4
        for token in range(42):
            first, span = 8 * first_index(token), 8 << raw_bits(token)
            self.counts.append(256 * usual * span // ((usual + first) * (usual + first + span)))
        self.update()

    def update(self):
        total = 1 + sum(self.counts)
        self.shares = [1 + (count * ((32726 << 32) // total) >> 32) for count in self.counts]
        self.counts = [count >> (total > 2**19) for count in self.counts]
        self.interval += self.interval // 4 * (self.interval < 512)
        self.wait = self.interval

    def read(self, fields):
        index = read_index(fields, self.shares)
        self.counts[max(t for t in range(42) if first_index(t) <= index)] += 32
        self.wait -= 1
        if not self.wait:
            self.update()
        return index


def stirred(value, *colours):
    for colour in colours:
        packed = sum(part << 16 * c for c, part in enumerate(colour))
        value = (value ^ value >> 32 ^ packed) * 0x9E3779B97F4A7C15 % 2**64
    return value


class Tile:
    """`colours` is the bordered tile in row order, and `at` the place of the pixel being read."""

    def __init__(self, layer, shape, fields):
        self.layer, self.shape, self.fields, self.stride = layer, shape, fields, shape[1] + 4
        self.colours = [BLACK] * (self.stride * (shape[0] + 2))
        self.errors, self.spelt, self.tables = defaultdict(int), defaultdict(bool), {}
        self.chances, self.places, self.palette = {}, {}, []

    def near(self, y, x):
        return self.colours[self.at + y * self.stride + x]

    def chance(self, *name):
        share, count = self.chances.get(name, (32768, 0))
        bit, shift = (
            self.fields.chance(min(max(share >> 1, 1), 32767)),
            (count + 2).bit_length() - 1,
        )
        share += -(share >> shift) if bit else -(-(65535 - share) >> shift)
        self.chances[name] = share, min(count + 1, 254)
        return bit

    def recall(self, name, value):
        last, self.places[name, value >> 49] = self.places.get((name, value >> 49)), self.at
        agrees = last and all(
            self.colours[last - n] == self.colours[self.at - n] for n in (1, self.stride)
        )
        return self.at - last if agrees else 0

    def offers(self, history):
        near = self.near
        w, n, nw, ne, ww, nn = (
            near(0, -1),
            near(-1, 0),
            near(-1, -1),
            near(-1, 1),
            near(0, -2),
            near(-2, 0),
        )
        wide = self.recall("wide", stirred(0, w, n, nw, ne, ww, nn, near(-1, 2)))
        narrow = self.recall("narrow", stirred(0, w, n, nw))
        self.distance = self.distance or wide
        follower, pattern = (
            narrow and near(0, -narrow),
            (w == n, w == nw, n == nw, n == ne, w == ww, n == nn),
        )
        listed = {}
        for kind, colour in enumerate(
            (self.distance and near(0, -self.distance), follower, w, n, ne)
        ):
            if colour and colour not in listed:
                agreement = colour == w, colour == n, bool(listed) if kind else colour == follower
                listed[colour] = (
                    kind,
                    pattern,
                    agreement,
                    history if kind else (self.length > 2) + (self.length > 16),
                )
        return listed

    def read_known(self, tools, history):
        near, west = self.near, self.near(0, -1)
        is_flat = west == near(-1, 0) == near(-1, -1) == near(-1, 1)
        match = self.distance and (1 if near(0, -self.distance) == west else 2 + (self.length > 16))
        if is_flat and not self.chance(
            "flat", match, west == near(0, -2), west == near(-2, 0) == near(-1, 2)
        ):
            return west
        for colour, context in self.offers(history).items():
            if not (is_flat and colour == west) and not self.chance(*context):
                return colour
        if tools < 2 or self.chance("in palette", history):
            return None
        node = 1
        while node < 1024:
            node = 2 * node + self.chance("palette", node)
        return self.palette[node - 1024]

    def read_spelt(self, y, x):
        colour, inputs, hint = list(BLACK), [], 0
        for c, ((low, high), weights) in enumerate(
            zip(self.layer.ranges, self.layer.weights, strict=True)
        ):
            north = self.near(-1, 0)[c]
            own = [
                self.near(*o)[c] - north
                for o in ((0, -1), (-1, -1), (-1, 1), (0, -2), (-2, 0), (-2, 1))
            ]
            inputs += [*own, sorted((0, own[0], own[0] - own[1]))[1]]
            exact = min(max(64 * north + int(np.dot(weights, inputs)), 64 * low), 64 * high)
            nearby = (0, -1), (0, -1), (-1, 0), (-1, 0), (-1, -1), (-1, 1), (0, -2), (-2, 0)
            around = sum(self.errors[y + dy, x + dx, c] for dy, dx in nearby)
            name = c, min(lg(around + 2) // 128 - 2, 35), hint
            self.tables[name] = self.tables.get(name) or ErrorTable(name[1])
            index, nearest = self.tables[name].read(self.fields), (exact + 32) // 64
            error = ((index + 1) // 2 if index % 2 else -index // 2) * (
                1 if exact >= 64 * nearest else -1
            )
            colour[c] = min(max(nearest + error, low), high)
            inputs.append(colour[c] - north)
            self.errors[y, x, c], hint = (
                min(index, 65535),
                (16 * index > around) + (4 * index > around + 4),
            )
        return tuple(colour)

    def read(self):
        tools, (height, width), colours = self.fields.u("tools"), self.shape, self.colours
        for y in range(height):
            start = (y + 2) * self.stride + 2
            colours[start - 2 : start] = [colours[start - self.stride]] * 2
            colours[start - 4 : start - 2] = [colours[start - 5]] * 2
            self.distance = self.length = 0
            for x in range(width):
                self.at = start + x
                known = tools and self.read_known(
                    tools, self.spelt[y, x - 1] + self.spelt[y - 1, x]
                )
                colours[self.at], self.spelt[y, x] = known or self.read_spelt(y, x), not known
                if not known:
                    self.palette.append(colours[self.at])
                matches = self.distance and self.near(0, -self.distance) == colours[self.at]
                self.distance, self.length = (self.distance, self.length + 1) if matches else (0, 0)
        return np.reshape(colours, (height + 2, self.stride, 4))[2:, 2:-2, : len(self.layer.ranges)]
