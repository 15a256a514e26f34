"""The format 2 spec's "Spectra"."""

import bisect
import math
from types import SimpleNamespace

import numpy as np

from .helpers import ex, lg
from .models import LAGS


def log_symbol(model, entry, floor, y, x):
    values = [mantissa * 2.0**exponent for mantissa, exponent in model.terms[entry]]
    exponent = (math.frexp(max(map(abs, values)))[1] - 1 if any(values) else 0) - 30
    total = sum(
        int(value / 2.0**exponent)
        * (2 if any(lag) else 1)
        * round(2**22 * math.cos(math.pi * (lag[0] * y + lag[1] * x) / 32))
        for value, lag in zip(values, LAGS, strict=False)
    )
    return max(lg(max(total, 1)) + 256 * (exponent - 22), 256 * floor)


def log_variance(layer, k, y, x):
    if layer.columns:
        return layer.columns.log_variance(layer.first + k, min(32 * y, 1023), min(32 * x, 1023))
    if not (model := layer.model):
        return 2 * layer.step + 1536 - lg(max(y * y + x * x, 2))
    both = [
        log_symbol(model, "P", model.floors[-1], y, own)
        - log_symbol(model, (k, k), model.floors[k], y, own)
        for own in (x, -x)
    ]
    return (3 * max(both) + min(both)) // 4


def tables(layer):
    """Each is indexed by plane, and then by the two frequencies. `slopes` has two planes."""
    if hasattr(layer, "tables"):
        return layer.tables
    expected, steps, variances, gains = np.zeros((4, layer.count, 33, 33))
    slopes = np.zeros((layer.count, layer.count, 33, 33))
    for y, x in np.ndindex(33, 33):
        if layer.model and layer.count > 1:
            both = [layer.model.factor((y / 64, own / 64))[1] for own in (x, -x)]
            slopes[..., y, x] = np.clip(-np.mean(both, 0).real, -4, 4)
        for k, plane in enumerate(layer.planes):
            step = layer.step + plane.offset + layer.tilt * (lg(max(y * y + x * x, 2)) - 1664) // 32
            variance = min(max(log_variance(layer, k, y, x), -10240), 10240)
            expected[k, y, x] = ex(min(max(variance // 2 - step + 1536, 0), lg(64 * 4095)))
            steps[k, y, x], variances[k, y, x] = 2 ** (step / 256), 2 ** (variance / 256)
            gains[k, y, x] = 2 ** (
                plane.gains[bisect.bisect((8, 32, 128, 256, 512), y * y + x * x)] / 4
            )
    layer.tables = SimpleNamespace(
        expected=expected.astype(int), steps=steps, variances=variances, gains=gains, slopes=slopes
    )
    return layer.tables


def on_block(table, sides):
    rows, columns = ((64 * np.arange(side) + side) // (2 * side) for side in sides)
    return table[..., rows[:, None], columns]
