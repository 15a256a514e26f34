"""Evaluate piecewise-linear curves, and find the quantiles that histograms are stored as."""

import math
from dataclasses import dataclass

import numpy as np

# Quantiles are taken where a normal distribution has these scores.
SCORES = np.array([-4, -3.2, -2.4, -1.6, -0.8, 0, 0.8, 1.6, 2.4, 3.2, 4])
_PROBABILITIES = np.array([math.erfc(-score / math.sqrt(2)) / 2 for score in SCORES])
# Values of a plane that stand for its histogram.
_SAMPLES = 1 << 17
# Values that are interpolated at a time, so that they stay in the cache.
_RAMP_CHUNK = 1 << 15


@dataclass(frozen=True)
class Knots:
    """Hold values on a grid: `integers` times 2^(exponent / 2)."""

    exponent: int
    integers: np.ndarray

    @classmethod
    def rounded(cls, values: np.ndarray, step: float) -> "Knots":
        step = max(step, np.abs(values).max() / 4000, 2.0**-12)
        exponent = math.ceil(2 * math.log2(step))
        return cls(exponent, np.rint(values / 2 ** (exponent / 2)).astype(np.int64))

    @property
    def values(self) -> np.ndarray:
        return self.integers * 2 ** (self.exponent / 2)


def subsample(plane: np.ndarray, most: int = _SAMPLES) -> np.ndarray:
    """Return every k-th value, with k prime to the width so that all columns take part."""
    stride = -(-plane.size // most)
    while math.gcd(stride, plane.shape[-1]) > 1:
        stride += 1
    return plane.reshape(-1)[::stride]


def quantiles(values: np.ndarray) -> np.ndarray:
    ordered = np.sort(subsample(values))
    return np.interp(_PROBABILITIES * (len(ordered) - 1), np.arange(len(ordered)), ordered)


def separated(inputs: np.ndarray) -> np.ndarray:
    """Return the knots moved a hair apart, so that a flat signal maps to the middle of a curve."""
    offsets = np.arange(len(inputs)) - (len(inputs) - 1) / 2
    return inputs + offsets * 1e-5 * (1 + np.abs(inputs).max())


def interpolate(x: np.ndarray, inputs: np.ndarray, outputs: np.ndarray) -> np.ndarray:
    """Do what `np.interp` does, as a sum of ramps: faster for few knots, and in float32."""
    inputs = separated(inputs)
    starts, widths = inputs[:-1].astype(np.float32), np.diff(inputs).astype(np.float32)
    slopes = (np.diff(outputs) / widths).astype(np.float32)
    flat, result = x.reshape(-1), np.empty(x.size, np.float32)
    for start in range(0, x.size, _RAMP_CHUNK):
        ramps = flat[start : start + _RAMP_CHUNK] - starts[:, None]
        np.matmul(
            slopes,
            ramps.clip(0, widths[:, None], out=ramps),
            out=result[start : start + _RAMP_CHUNK],
        )
    result += np.float32(outputs[0])
    return result.reshape(x.shape)
