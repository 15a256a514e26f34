"""The spec's "Noise", its integer functions, and the helpers of "Appearance"."""

import cmath
import math

import numpy as np
from scipy.stats import norm


def philox(counter, key):
    (a, b, c, d), (k0, k1) = counter, key
    for _ in range(10):
        high0, low0 = divmod(0xD2E7470EE14C6C93 * a, 2**64)
        high1, low1 = divmod(0xCA5A826395121157 * c, 2**64)
        a, b, c, d = high1 ^ b ^ k0, low1, high0 ^ d ^ k1, low0
        k0, k1 = (k0 + 0x9E3779B97F4A7C15) % 2**64, (k1 + 0xBB67AE8584CAA73B) % 2**64
    return a, b, c, d


def z(seed, stream, count):
    words = [w for n in range(count // 4 + 1) for w in philox((n + 1, 0, 0, 0), (seed, stream))]
    return np.array(
        [
            math.sqrt(-2 * math.log(((w % 2**32 >> 8) + 1) / 2**24))
            * cmath.exp(2j * math.pi * (w >> 40) / 2**24)
            for w in words[:count]
        ]
    )


def normals(seed, stream, shape):
    return z(seed, stream, math.prod(shape) // 2 + 1).view(float)[: math.prod(shape)].reshape(shape)


def white(seed, stream, height, width):
    half = width // 2 + 1
    return z(seed, stream, height * half).reshape(height, half) * math.sqrt(height * width / 2)


def frequency(y, x, height, width):
    return y / height - (y / height >= 0.5), x / width


def field(spectrum, width):
    spectrum, height = spectrum.copy(), len(spectrum)
    for x in [0] if width % 2 else [0, width // 2]:
        spectrum[:, x] = (spectrum[:, x] + spectrum[-np.arange(height), x].conj()) / math.sqrt(2)
    return np.fft.irfft2(spectrum, (height, width))


def lg(x):
    e = x.bit_length() - 1
    return 256 * e + (256 * x >> e) - 256


def ex(log):
    return ((256 + log % 256) << (log // 256)) >> 8


def cosine_sum(c, phases):
    cosines = [round(2**24 * math.cos(2 * math.pi * j / 2048)) for j in phases]
    return c[0] * 2**24 + 2 * sum(a * b for a, b in zip(c[1:], cosines[1:], strict=True))


def sample(a, n):
    k = math.ceil(a.size / n)
    while math.gcd(k, a.shape[1]) != 1:
        k += 1
    return a.ravel()[::k]


def quantiles(a):
    return np.quantile(sample(a, 2**17), norm.cdf(np.linspace(-4, 4, 11)))


def curve(a, xs, ys):
    n = len(xs)
    return np.interp(a, xs + (np.arange(n) - (n - 1) / 2) * 1e-5 * (1 + np.abs(xs).max()), ys)


def blur(a, d):
    for axis in 0, 1:
        a = np.roll(a, d, axis) / 4 + a / 2 + np.roll(a, -d, axis) / 4
    return a


def smooth(a):
    return blur(blur(a, 1), 2)
