"""The format 2 spec's "Drawing a sample". A level is worked out over two ranges of pixels."""

import itertools
import math

import numpy as np

from .fields import Fields
from .models import Stationary
from .shaping import Shaping


def extend(key, *values):
    for value in values:
        word = (key + value + 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        key = word ^ word >> 31
    return key


def words(key, counters):
    word = (counters.astype(np.uint64) + key % 2**32) % 2**32
    word = (word ^ word >> 16) * 0x7FEB352D % 2**32 ^ key >> 32
    word = (word ^ word >> 15) * 0x846CA68B % 2**32
    return word ^ word >> 16


def handed_over(frequency):
    t = min(max((abs(frequency) - 0.135) / 0.135, 0), 1)
    return 1 - t * t * (3 - 2 * t)


def windows(period, torus, pixels):
    """For each draw that touches these pixels: its number, and its weight from each of its rows."""
    length, count = (torus, -(-torus // (period // 2))) if torus else (period // 2, 1)
    for i in range(pixels[0] * count // length - 3, pixels[-1] * count // length + 3):
        start, peak, end = ((i + n) * length // count for n in range(3))
        weights = np.zeros((len(pixels), period))
        for p in range(max(start, pixels[0]), min(end, pixels[-1] + 1)):
            rising = math.sin(math.pi / 2 * (p + 0.5 - start) / (peak - start))
            falling = math.cos(math.pi / 2 * (p + 0.5 - peak) / (end - peak))
            weights[p - pixels[0], p - start] = rising if p < peak else falling
        if weights.any():
            yield i % count if torus else i, weights


def band(model, period, is_coarsest, key, torus, ranges):
    planes, (height, width) = model.planes, period
    deviations, weights = np.zeros((planes, *period)), np.zeros((planes, planes, *period), complex)
    for u, v in itertools.islice(np.ndindex(period), 1, None):
        f = np.fft.fftfreq(height)[u], np.fft.fftfreq(width)[v]
        variance, weight = model.factor(f)
        share = 1 if is_coarsest else 1 - handed_over(f[0]) * handed_over(f[1])
        deviations[:, u, v] = np.sqrt(share * np.minimum(variance, 1e12))
        weights[..., u, v] = weight.real.clip(-1e4, 1e4) + 1j * weight.imag.clip(-1e4, 1e4)
    total = np.zeros((planes, *map(len, ranges)))
    for (i, down), (j, across) in itertools.product(*map(windows, period, torus, ranges)):
        spectra = np.zeros((planes, *period), complex)
        for k in range(planes):
            word = (
                words(extend(key, i, j // 2, k), np.arange(height * width)).reshape(width, height).T
            )
            noise = (
                (word % 2**16 - 32767.5 + 1j * (word // 2**16 - 32767.5)) * math.sqrt(12) / 2**16
            )
            spectra[k] = deviations[k] * noise - (weights[k] * spectra).sum(0)
        field = np.fft.ifft2(spectra, norm="ortho")
        total += down @ (field.imag if j % 2 else field.real) @ across.T
    return total


def enlarging(torus, pixels, coarse=None):
    """The coarser level's pixels that these need, and the matrix from those to these."""
    fine, coarse = (torus, coarse or (torus + 1) // 2) if torus else (2, 1)
    first = ((2 * pixels[0] + 1) * coarse - fine) // (2 * fine) - 2
    centres = np.array(
        [((2 * p + 1) * coarse - fine - 2 * fine * first) / (2 * fine) for p in pixels]
    )
    distances = centres[:, None] - np.arange(int(centres[-1]) + 4)
    weights = np.sinc(distances) * np.sinc(distances / 3) * (abs(distances) < 3)
    return range(first, first + weights.shape[1]), weights / weights.sum(1, keepdims=True)


class Lines:
    def __init__(self, data, planes):
        fields = Fields(data)
        self.level, *self.period, count = (fields.u("size") for _ in range(4))
        self.unit, self.lines, down, across = 2 ** (fields.s("exponent") / 2), [], 0, 0
        for _ in range(count):
            step = fields.u("across")
            down, across = fields.s("down") if step else down + fields.s("along"), across + step
            parts = [fields.many(f"amplitude {k}", 2) for k in range(planes)]
            self.lines.append(((down, across), [complex(*pair) for pair in parts]))

    def cycles(self, axis, side):
        period, own = self.period[axis], [cycles[axis] for cycles, _ in self.lines]
        powers = [int(a[0].real ** 2 + a[0].imag ** 2) for _, a in self.lines]
        weights = [1 + 4095 * power // max(*powers, 1) for power in powers]

        def cost(length):
            slips = (
                64 * ((length * c + period // 2) % period - period // 2) // period for c in own
            )
            stretch = (100 * (length - side)) ** 2 * sum(weights) // (2 * side**2)
            return stretch + sum(w * slip**2 for w, slip in zip(weights, slips, strict=True))

        slack = min(side // 6, period // 2)
        length = min(range(side - slack, side + slack + 1), key=cost)
        return [(2 * c * length + period) // (2 * period) for c in own]

    def draw(self, torus, ranges):
        period, cycles = self.period, [cycles for cycles, _ in self.lines]
        if torus[0]:
            period, cycles = torus, zip(*map(self.cycles, (0, 1), torus), strict=True)
        total = 0
        for own, (_, amplitudes) in zip(cycles, self.lines, strict=True):
            if own[0] % period[0] or own[1] % period[1]:
                turns = [
                    c * np.array(r) % n / n for c, r, n in zip(own, ranges, period, strict=True)
                ]
                wave = np.exp(2j * np.pi * np.add.outer(*turns))
                total += self.unit * np.multiply.outer(amplitudes, wave).real
        return total


def read_models(data, planes):
    fields, models, periods = Fields(data), [], []
    for _ in range(fields.u("levels")):
        periods.append((16 << fields.u("period"), 16 << fields.u("period")))
        models.append(Stationary(fields, planes, models[-1] if models else None))
    return models, periods


def decode(found, planes, shape, origin, seed):
    models, periods = read_models(found[2][0], planes)
    fields, state = 6 in found and Fields(found[6][0]), {}
    shapings = [Shaping(fields, planes, state) for _ in models][::-1]
    lines = 8 in found and Lines(found[8][0], planes)

    def level(n, torus, inner):
        margin, is_coarsest = shapings[n].margin + 1, n == len(models) - 1
        ranges = [range(r[0] - margin, r[-1] + margin + 1) for r in inner]
        values = np.zeros((planes, *map(len, ranges)))
        if not is_coarsest:
            (rows, down), (columns, across) = map(enlarging, torus, ranges)
            values = down @ level(n + 1, [(t + 1) // 2 for t in torus], (rows, columns)) @ across.T
        if lines and lines.level == n:
            values += lines.draw(torus, ranges)
        if not 0 < max(torus) < 4:
            noise = band(models[n], periods[n], is_coarsest, extend(seed, 0, n), torus, ranges)
            values += [shapings[n].gain(values, k) * noise[k] for k in range(planes)]
        shapings[n].run(values)
        return values[:, margin:-margin, margin:-margin]

    starts = origin or (0, 0)
    ranges = [range(start, start + size) for start, size in zip(starts, shape, strict=True)]
    return level(0, (0, 0) if origin else shape, ranges)
