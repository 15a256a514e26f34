"""Measure cheaply how much a decoded picture looks like its source.

It compares the responses of small oriented filters at several scales in three ways: by their
overall strength, by their strength in each small neighbourhood, and point by point. Their weights
come from scripts/fit_look.py, so that one sum follows DISTS and another Wasserstein distortion.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...model.filters import binomial

# Octaves that are compared.
_SCALES = 4
# Pixels a side, of the neighbourhood in which strengths are compared.
_POOLING = 8
# Pixels. A smaller picture has nothing left at the coarsest scale.
MIN_SIDE = 64
_SMOOTH, _EDGE, _LINE = np.array([[1, 2, 1], [-2, 0, 2], [-1, 2, -1]]) / 4
_PAIRS = (
    (_SMOOTH, _EDGE),
    (_EDGE, _SMOOTH),
    (_SMOOTH, _LINE),
    (_LINE, _SMOOTH),
    (_EDGE, _EDGE),
    (_LINE, _LINE),
)
_FILTERS = np.array([np.outer(*pair).ravel() for pair in _PAIRS], np.float32)
# Contrast under about this many code values is hardly seen.
_FAINT = 0.15


@dataclass(frozen=True)
class _Band:
    """Hold the responses, as (filter, y, x), of the first plane or of the others at one scale."""

    responses: np.ndarray
    local_sizes: np.ndarray
    powers: np.ndarray
    # The means of the parts above and below zero, and of the part beyond twice the source's spread.
    strengths: np.ndarray
    spreads: np.ndarray


def _pooled(values: np.ndarray, width: int) -> np.ndarray:
    while width > 1:
        height, across = values.shape[1] // 2 * 2, values.shape[2] // 2 * 2
        values = values[:, :height:2, :across] + values[:, 1:height:2, :across]
        values, width = (values[..., ::2] + values[..., 1::2]) / 4, width // 2
    return values


def _band(planes: np.ndarray, scale: int, spreads: np.ndarray | None) -> _Band:
    patches = sliding_window_view(planes, (3, 3), axis=(1, 2)).transpose(0, 3, 4, 1, 2)
    height, width = patches.shape[-2:]
    responses = (_FILTERS @ patches.reshape(len(planes), 9, -1)).reshape(-1, height, width)
    flat, sizes = responses.reshape(len(responses), -1), np.abs(responses)
    powers = np.einsum("fn,fn->f", flat, flat) / flat.shape[1] + _FAINT**2
    spreads = np.sqrt(powers) if spreads is None else spreads
    local = _pooled(sizes, max(_POOLING >> scale, 2))
    tails = [
        np.maximum(sign * flat - spreads[:, None], 0).mean(1) + 0.1 * _FAINT for sign in (1, -1)
    ]
    return _Band(responses, local, powers, np.array([local.mean((1, 2)) + _FAINT, *tails]), spreads)


class LookMetric:
    def __init__(self, source: np.ndarray) -> None:
        self._bands = self._analysed(source, None)

    def _analysed(self, planes: np.ndarray, reference: list[_Band] | None) -> list[_Band]:
        bands: list[_Band] = []
        for scale in range(_SCALES):
            for some in planes[:1], planes[1:] if len(planes) > 1 else np.zeros_like(planes):
                bands.append(
                    _band(some, scale, reference[len(bands)].spreads if reference else None)
                )
            planes = np.array([binomial(plane, 1)[::2, ::2] for plane in planes])
        return bands

    def differences(self, decoded: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each band's differences relative to its own contrast, and in squared
        code values.
        """
        relative, absolute = [], []
        for wanted, other in zip(self._bands, self._analysed(decoded, self._bands), strict=True):
            error = (wanted.responses - other.responses).reshape(len(wanted.powers), -1)
            pointwise = np.einsum("fn,fn->f", error, error) / error.shape[1]
            local = ((wanted.local_sizes - other.local_sizes) ** 2).mean((1, 2))
            overall = (wanted.strengths - other.strengths) ** 2 / (
                wanted.strengths**2 + other.strengths**2
            )
            power = wanted.powers + other.powers
            relative += [
                overall[0].mean(),
                overall[1:].mean(),
                (local / power).mean(),
                (pointwise / power).mean(),
            ]
            absolute += [(overall[0] * power).mean(), local.mean(), pointwise.mean()]
        return np.array(relative), np.array(absolute)
