"""The format 2 spec's "Shaping"."""

import math

import numpy as np
from scipy.signal import convolve2d, correlate2d

KNOT_POSITIONS = (0.4, 1.2, 2.5, 5)
KNOT_STEPS = (1, 1, 1.75, 3.5)


def dictionary():
    y, x = np.indices((5, 5)) - 2
    for frequency, directions in (0.12, 8), (0.22, 12), (0.33, 16), (0.45, 16):
        for across, along in (1, 3), (1, 1), (2.5, 3):
            for wave in np.cos, np.sin:
                for angle in np.arange(directions) * math.pi / directions:
                    u = x * math.cos(angle) + y * math.sin(angle)
                    v = y * math.cos(angle) - x * math.sin(angle)
                    envelope = np.exp(-((u / across) ** 2 + (v / along) ** 2) / 2)
                    taps = envelope * wave(2 * math.pi * frequency * u)
                    taps -= envelope * taps.sum() / envelope.sum()
                    yield taps / np.linalg.norm(taps)
    for width in 0.45, 0.7, 1, 1.4:
        taps, envelope = (np.exp(-(x**2 + y**2) / (2 * w**2)) for w in (width, 2 * width))
        taps -= envelope * taps.sum() / envelope.sum()
        yield taps / np.linalg.norm(taps)


FILTERS = list(dictionary())


def blurred(plane, *taps):
    return correlate2d(plane, np.outer(taps, taps) / sum(taps) ** 2, "same")


def read_curve(fields, kind, scale, unit):
    points = []
    for i, (place, step) in enumerate(zip(KNOT_POSITIONS, KNOT_STEPS, strict=True)):
        odd = fields.s(f"{kind} odd {i}")
        even = 0 if (kind, i) == ("bank", 0) else fields.s(f"{kind} even {i}")
        points += [(sign * place * scale, unit * step * (even + sign * odd)) for sign in (-1, 1)]
    xs, ys = zip(*sorted(points), strict=True)
    return lambda values: np.interp(values, xs, ys)


class Shaping:
    """One level's. `state` carries the running scales and precisions from level to level."""

    def __init__(self, fields, planes, state, is_drawn_picture=False):
        self.gains, self.activity, self.links, self.steps, self.margin = None, None, [], [], 0
        if not (fields and fields.bits(1)):
            return
        state["scales"] = np.add(state.get("scales", 0), fields.many("scale", planes))
        self.scales = 2 ** (state["scales"] / 2)
        if fields.bits(1):
            self.gains = [
                [fields.s("gain constant"), *fields.many("gain", 1 + min(planes, 3))]
                for _ in range(planes)
            ]
        if is_drawn_picture and fields.bits(1):
            self.activity = fields.u("calm") / 16, 2 ** (fields.s("activity") / 2)
        for _ in range(fields.u("links")):
            source, target = fields.u("plane"), fields.u("plane")
            taps = np.reshape(fields.many("tap", 9), (3, 3)) / 32
            self.links.append((source, target, taps * self.scales[target] / self.scales[source]))
        for _ in range(fields.u("steps")):
            kind, is_wide = (("tone", False), ("bank", False), ("bank", True))[fields.u("kind")]
            state[kind] = state.get(kind, 0) + fields.s("precision")
            unit, target = 2 ** (-state[kind] / 2), fields.u("plane")
            if kind == "tone":
                source = fields.u("plane")
                curve = read_curve(fields, kind, self.scales[source], unit * self.scales[target])
                self.steps.append((self.tone, target, source, curve))
                continue
            index, scale, bank = 0, state["scales"][target], []
            for _ in range(fields.u("filters")):
                index, scale = index + fields.u("gap"), scale + fields.s("filter scale")
                size = 2 ** (scale / 2)
                bank.append((FILTERS[index], read_curve(fields, kind, size, unit * size)))
            self.steps.append((self.wide_bank if is_wide else self.bank, target, bank))
            self.margin += 14 if is_wide else 5

    def factor(self, coarser):
        calm, scale = self.activity
        activity = blurred(np.abs(coarser - blurred(coarser, 1, 2, 1)), 1, 4, 6, 4, 1)
        return np.minimum(calm + activity / scale, 4)

    def gain(self, planes, k):
        if self.gains is None:
            return 1
        constant, square, *slopes = self.gains[k]
        u = np.clip(planes / self.scales[:, None, None], -3, 3)[:3]
        return 2 ** np.clip(
            (constant + square * u[0] ** 2 / 2 + np.tensordot(slopes, u, 1)) / 8, -5, 3
        )

    def tone(self, planes, target, source, curve):
        planes[target] += curve(planes[source])

    def bank(self, planes, target, bank):
        change = sum(
            convolve2d(curve(correlate2d(planes[target], taps, "same")), taps, "same")
            for taps, curve in bank
        )
        planes[target] += change
        for source, follower, taps in self.links:
            if source == target:
                planes[follower] += correlate2d(change, taps, "same")

    def wide_bank(self, planes, target, bank):
        half_band, change = (-1, 0, 9, 16, 9, 0, -1), 0
        smooth = blurred(planes[target], *half_band)
        for taps, curve in bank:
            spaced = np.kron(taps, [[1, 0], [0, 0]])[:-1, :-1]
            change += convolve2d(curve(correlate2d(smooth, spaced, "same")), spaced, "same")
        planes[target] += blurred(change, *half_band)

    def run(self, planes):
        for step, *arguments in self.steps:
            step(planes, *arguments)
