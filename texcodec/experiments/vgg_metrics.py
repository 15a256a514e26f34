"""Computes DISTS and Wasserstein distortion, which compare the features of VGG16.

Lower is better.

Both take 8-bit RGB arrays at their own resolution, since grain is what a texture codec must keep.
"""

import functools
from collections.abc import Callable, Iterator

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ..system.threads import thread_count
from .weights import dists_state, vgg16_layers

# The convolutions of VGG16 whose features are compared, counted from 1.
_STAGE_ENDS = 2, 4, 7, 10, 13
# The mean of ImageNet's red, green and blue, which VGG16 expects removed.
_TRAINING_MEAN = (0.485, 0.456, 0.406)
# Their standard deviations.
_TRAINING_DEVIATION = (0.229, 0.224, 0.225)
# DISTS's guard against dividing by zero.
_STABILISER = 1e-6
# Wasserstein distortion pools over this many pixels, in the picture at these many sizes.
_POOLING_WIDTH = 8
# The Wasserstein distortion compares this many scales.
_PYRAMID_LEVELS = 3

Features = tuple[Tensor, ...]
convolution_type = torch.float32


def dists(source: np.ndarray, other: np.ndarray) -> float:
    """Return DISTS (Ding, Ma, Wang and Simoncelli, 2020): SSIM's two terms, weighted by feature."""
    terms = []
    for first, second in zip(*_of_both(_dists_features, source, other), strict=True):
        means = torch.stack([first.mean(1), second.mean(1)])
        first, second = first - means[0, :, None], second - means[1, :, None]
        agreement = torch.stack([means.prod(0), (first * second).mean(1)])
        total = torch.stack([means.square().sum(0), (first.square() + second.square()).mean(1)])
        terms.append((2 * agreement + _STABILISER) / (total + _STABILISER))
    return float(1 - (_dists_weights() * torch.cat(terms, 1)).sum())


def wasserstein(source: np.ndarray, other: np.ndarray) -> float:
    """Return how the features' local means and deviations differ (Qiu, Wagner, Balle,
    Theis, 2024).
    """
    pairs = zip(*_of_both(_wasserstein_features, source, other), strict=True)
    return sum(float(functional.mse_loss(first, second)) for first, second in pairs)


def _of_both(
    extract: Callable[[Tensor], Features], source: np.ndarray, other: np.ndarray
) -> tuple[Features, Features]:
    torch.set_num_threads(thread_count())
    return _of_source(extract, source.tobytes(), source.shape), extract(_as_tensor(other))


@functools.lru_cache(maxsize=2)
def _of_source(
    extract: Callable[[Tensor], Features], data: bytes, shape: tuple[int, ...]
) -> Features:
    """Return the source's features, which are cached since it is compared with many files."""
    return extract(_as_tensor(np.frombuffer(data, np.uint8).reshape(shape)))


def _as_tensor(pixels: np.ndarray) -> Tensor:
    return torch.from_numpy(pixels / np.float32(255))[None].permute(0, 3, 1, 2)


def _standardised(image: Tensor) -> Tensor:
    mean, deviation = (torch.tensor(v).view(3, 1, 1) for v in (_TRAINING_MEAN, _TRAINING_DEVIATION))
    return (image - mean) / deviation


@functools.cache
def _layers() -> list[tuple[Tensor, Tensor]]:
    return [
        (
            torch.tensor(kernel).to(convolution_type, memory_format=torch.channels_last),
            torch.tensor(bias).to(convolution_type),
        )
        for kernel, bias in vgg16_layers()
    ]


@functools.cache
def _dists_weights() -> Tensor:
    state = torch.load(dists_state(), "cpu", weights_only=True)
    weights = torch.stack([state[name].detach().flatten() for name in ("alpha", "beta")])
    return weights / weights.sum()


def _stages(maps: Tensor, halve: Callable[[Tensor], Tensor]) -> Iterator[Tensor]:
    for number, (kernel, bias) in enumerate(_layers(), 1):
        maps = functional.conv2d(maps.to(convolution_type), kernel, bias, padding=1).relu_()
        if number in _STAGE_ENDS:
            maps = maps.float()
            yield maps
            maps = halve(maps) if number < _STAGE_ENDS[-1] else maps


def _blurred(maps: Tensor, stride: int) -> Tensor:
    kernel = torch.tensor([[1.0, 2, 1], [2, 4, 2], [1, 2, 1]]).repeat(maps.shape[1], 1, 1, 1) / 16
    return functional.conv2d(maps, kernel, None, stride, padding=1, groups=len(kernel))


def _dists_features(image: Tensor) -> Features:
    stages = _stages(_standardised(image), lambda maps: (_blurred(maps**2, 2) + 1e-12).sqrt())
    return tuple(maps[0].flatten(1) for maps in (image, *stages))


def _wasserstein_features(image: Tensor) -> Features:
    image = _standardised(image)
    features = _pooled(image, 1)
    for level in range(_PYRAMID_LEVELS):
        stages = _stages(image, lambda maps: functional.avg_pool2d(maps, 2, ceil_mode=True))
        for stage, maps in enumerate(stages):
            features += _pooled(maps, 2 ** (level + stage))
        image = _blurred(image, 2)
    return features


def _pooled(maps: Tensor, spacing: int) -> Features:
    """Return the local mean and deviation of features that lie `spacing` pixels apart."""
    if spacing >= _POOLING_WIDTH:
        return (maps,)
    moments = [maps, maps**2]
    while spacing < _POOLING_WIDTH:
        spacing *= 2
        moments = [_blurred(moment, 1 if spacing == _POOLING_WIDTH else 2) for moment in moments]
    mean, power = moments
    return mean, (power - mean**2).clamp(min=1e-8).sqrt()
