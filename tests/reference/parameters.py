"""The spec's "Decoding without detail"."""

import math

import numpy as np

from .fields import Fields
from .helpers import blur, curve, field, frequency, quantiles, sample, smooth, white


def decode(found, model, height, width, seed):
    planes = model.sample(height, width, seed)
    if 8 in found:
        add_lines(Fields(found[8][0]), planes)
    if 6 in found:
        apply_appearance(Fields(found[6][0]), planes, seed)
    return planes


def add_lines(fields, planes):
    down, across, count = (fields.u("size") for _ in range(3))
    exponent, cy, cx, cycles, amplitudes = fields.s("exponent"), 0, 0, [], []
    for _ in range(count):
        d = fields.s("down")
        cy, cx = cy + d, fields.s("across") if d else cx + fields.s("along")
        cycles.append((cy, cx))
        amplitudes.append([fields.many(f"amplitude {j}", 2) for j in range(len(planes))])
    energies = [int(np.sum(np.square(line))) for line in amplitudes]
    e = [1 + 255 * energy // max(*energies, 1) for energy in energies]

    def fitted(c, t, n):
        def cost(length):
            slips = [64 * ((length * ci + t // 2) % t - t // 2) // t for ci in c]
            return np.dot(e, np.square(slips)) + (100 * (length - n)) ** 2 * sum(e) // (2 * n * n)

        r = min(n // 6, t // 2)
        length = min(range(n - r, n + r + 1), key=cost)
        return [(2 * ci * length + t) // (2 * t) for ci in c]

    _, height, width = planes.shape
    y, x = np.indices((height, width))
    kys, kxs = map(fitted, zip(*cycles, strict=True), (down, across), (height, width))
    for ky, kx, line in zip(kys, kxs, amplitudes, strict=True):
        if ky % height or kx % width:
            wave = 2 ** (exponent / 2) * np.exp(2j * np.pi * (ky * y / height + kx * x / width))
            planes += [(complex(*parts) * wave).real for parts in line]


def contrast_gain(lead, spread, slope, bend, reach, seed):
    u = smooth(lead)
    u = np.clip(u / (sample(u, 2**17).std() + 0.001), -2.5, 2.5)
    spectrum = white(seed, 32, *lead.shape)
    for y, x in np.ndindex(spectrum.shape):
        for f, s in zip(frequency(y, x, *lead.shape), 2 ** (np.array(reach) / 2), strict=True):
            spectrum[y, x] *= math.sqrt(2 * math.sqrt(math.pi) * s) * math.exp(
                -2 * (math.pi * s * f) ** 2
            )
    return np.exp(
        np.clip((spread * field(spectrum, lead.shape[1]) + slope * u + bend * u**2) / 32, -4, 4)
    )


def match(a, ys):
    return curve(a, quantiles(a), ys)


def apply_appearance(fields, planes, seed):
    spread, slope, bend, *reach = fields.many("contrast", 5)
    gain = contrast_gain(planes[0], spread, slope, bend, reach, seed)
    for j, a in enumerate(planes):
        t = 0
        for level in range(fields.u("bands")):
            c = blur(a, 2**level)
            t += match((a - c) * (gain if level < 2 else 1), fields.knots("band", 11, True))
            a = c
        a = a + t
        histogram = fields.knots("histogram", 11, True)
        if j == 0:
            planes[0] = match(a, histogram)
            continue
        guides = [(g, quantiles(g)[2:9]) for g in planes[: min(j, 2)]]
        means = sum(curve(g, xs, fields.knots("mean", 7)) for g, xs in guides)
        scale = curve(*guides[0], fields.knots("scale", 7))
        rows = np.array(
            [curve(sample(g, 2**15), xs, unit) for g, xs in guides for unit in np.eye(7)]
        )
        w = np.linalg.solve(rows @ rows.T + np.eye(len(rows)), rows @ sample(a, 2**15))
        a = a - sum(curve(g, xs, w[7 * i : 7 * i + 7]) for i, (g, xs) in enumerate(guides))
        planes[j] = match(a, histogram) * scale + means
