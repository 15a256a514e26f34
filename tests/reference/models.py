"""The spec's "Stationary model" and "Column model"."""

import itertools
import math
from collections import defaultdict

import numpy as np
from scipy.fft import idct

from .fields import Fields
from .helpers import cosine_sum, field, frequency, lg, normals, white

LAGS = sorted(
    (lag for lag in itertools.product(range(9), range(-8, 9)) if lag >= (0, 0)),
    key=lambda lag: (max(lag[0], abs(lag[1])), lag[0] ** 2 + lag[1] ** 2, lag),
)


def symbol(blocks, waves):
    return blocks[0] + sum(
        b * w + b.T * w.conj() for b, w in zip(blocks[1:], waves[1:], strict=False)
    )


class Stationary:
    def __init__(self, fields, planes, before=None):
        """In format 2, floors and first exponents are changes from the level `before`."""
        self.planes = planes
        lead, rest, cross, numerator = (fields.u("lags") for _ in range(4))
        self.first, self.last_floors = (
            (dict(before.first), dict(before.last_floors)) if before else ({}, {})
        )
        for pivot in *range(planes), "P":
            self.last_floors[pivot] = self.last_floors.get(pivot, 0) + fields.s("floor")
        self.floors = [self.last_floors[pivot] for pivot in (*range(planes), "P")]
        self.terms = defaultdict(list)

        def term(entry, lag, kind):
            own = self.terms[entry]
            if not own:
                self.first[entry] = self.first.get(entry, -8) + fields.s("exponent")
            exponent = own[-1][1] + fields.s("change") if own else self.first[entry]
            own.append((fields.s(f"{'near' if lag < 5 else 'far'} {kind}"), exponent))
            return own[-1][0] * 2.0**exponent

        self.q = np.zeros((max(lead, rest, cross), planes, planes))
        for lag, i, j in np.ndindex(self.q.shape):
            count = (rest if i else lead) if i == j else cross if max(i, j) < 8 else 0
            if lag < count and (lag or i <= j):
                self.q[lag, i, j] = term((i, j), lag, "own" if i == j else "cross")
        self.q[0] += np.triu(self.q[0], 1).T
        self.p = np.array([term("P", lag, "own") for lag in range(numerator)])

    def factor(self, f):
        waves = np.exp(-2j * np.pi * (np.array(LAGS) @ f))
        q = symbol(self.q, waves).astype(complex)
        p = max(symbol(self.p, waves).real, 2.0 ** self.floors[-1])
        variance, weight = np.zeros(self.planes), np.zeros_like(q)
        for k in reversed(range(self.planes)):
            d = max(abs(q[k, k]), 2.0 ** self.floors[k])
            variance[k], weight[k, :k] = p / d, q[k, :k] / d
            q[:k, :k] -= np.outer(q[k, :k].conj(), weight[k, :k])
        return variance, weight

    def sample(self, height, width, seed):
        spectra = np.array([white(seed, k, height, width) for k in range(self.planes)])
        for y, x in np.ndindex(spectra.shape[1:]):
            variance, weight = self.factor(frequency(y, x, height, width))
            own = spectra[:, y, x]
            for k in range(self.planes):
                own[k] = math.sqrt(variance[k]) * own[k] - weight[k, :k] @ own[:k]
        spectra[:, 0, 0] = 0
        return np.array([field(spectrum, width) for spectrum in spectra])

    def beta(self, fy, fx):
        both = [self.factor((fy / 2048, sign * fx / 2048))[1] for sign in (1, -1)]
        return np.clip(-np.mean(both, axis=0).real, -4, 4)

    def log_variance(self, j, fy, fx):
        def s(entry, floor, fx):
            least = min(exponent for _, exponent in self.terms[entry])
            c = [mantissa << exponent - least for mantissa, exponent in self.terms[entry]]
            total = cosine_sum(c, [y * fy + x * fx for y, x in LAGS[: len(c)]])
            return max(lg(max(total, 1)) + 256 * (least - 24), 256 * floor)

        both = [s("P", self.floors[-1], f) - s((j, j), self.floors[j], f) for f in (fx, -fx)]
        return (3 * max(both) + min(both)) >> 2


class Columns:
    def __init__(self, data, planes):
        fields, self.planes = Fields(data), planes
        self.h, _, n = (fields.u("size") for _ in range(3))
        m = planes * self.h
        self.p = np.array([4096, *fields.many("p", n)])
        self.coupled = np.flatnonzero(fields.sums("coupled", m))
        self.exponents = fields.sums("exponent", m)
        self.q = np.array([np.diag(fields.sums(f"diagonal {k}", m)) for k in range(n + 1)])
        for k, i, j in itertools.product(range(n + 1), self.coupled, self.coupled):
            if j > i or (k and j != i):
                self.q[k, i, j] = fields.s("between")
        self.q[0] += np.triu(self.q[0], 1).T

    def sample(self, height, width, seed):
        h = self.h
        count = 1 if height == h else min(height, math.ceil(2 * height / h))
        spectra = np.fft.rfft(normals(seed, 0, (count, self.planes * h, width)))
        block = np.ix_(self.coupled, self.coupled)
        for x in range(spectra.shape[2]):
            waves = np.exp(-2j * np.pi * np.arange(len(self.p)) * x / width)
            q, p = symbol(self.q, waves), symbol(self.p, waves).real
            matrix = np.diag(np.maximum(q.diagonal().real, 1 / 4) ** -0.5).astype(complex)
            root = np.linalg.cholesky(q[block])
            matrix[block] = math.sqrt(max(p, 1) / 4096) * np.linalg.inv(root.conj().T)
            spectra[..., x] = spectra[..., x] @ matrix.T * 2 ** (-np.array(self.exponents) / 4)
        series = np.fft.irfft(spectra, width).reshape(count, self.planes, h, width)
        strips = idct(series, axis=2, norm="ortho")
        planes, power = np.zeros((self.planes, height, width)), np.zeros((height, 1))
        for s, r in np.ndindex(count, h):
            g, row = math.sin(math.pi * (r + 0.5) / h), (s * height // count + r) % height
            planes[:, row] += g * strips[s, :, r]
            power[row] += g * g
        return planes / np.sqrt(power)

    def beta(self, fy, fx):
        return np.zeros((self.planes, self.planes))

    def log_variance(self, j, fy, fx):
        i, phases = j * self.h + 2 * self.h * fy // 2048, [k * fx for k in range(len(self.p))]
        n = (
            lg(max(cosine_sum(self.p.tolist(), phases), 2**24) // 4096)
            if i in self.coupled
            else 6144
        )
        return (
            n
            - lg(max(cosine_sum(self.q[:, i, i].tolist(), phases), 2**22))
            - 128 * self.exponents[i]
        )
