"""Offers the metrics of the `metrics` extra by name.

Each takes two arrays of one shape and type.
"""

import importlib.util
import io

import numpy as np
from PIL import Image

from ..errors import InputError
from ..imagefiles.raster import as_rgba, to_8_bits

# The 8-bit grey that shows through transparent pixels.
_BACKDROP = 128


def dists(source: np.ndarray, other: np.ndarray) -> float:
    from . import vgg_metrics

    return vgg_metrics.dists(_as_seen(source), _as_seen(other))


def wasserstein(source: np.ndarray, other: np.ndarray) -> float:
    from . import vgg_metrics

    return vgg_metrics.wasserstein(_as_seen(source), _as_seen(other))


def ssimulacra2(source: np.ndarray, other: np.ndarray) -> float:
    """Return Sneyers's SSIMULACRA 2, by its Python port. Higher is better, and 100 is identical."""
    from ssimulacra2.ssimulacra2 import compute_ssimulacra2

    files = io.BytesIO(), io.BytesIO()
    for file, pixels in zip(files, (source, other), strict=True):
        Image.fromarray(_as_seen(pixels)).save(file, "BMP")
    return float(compute_ssimulacra2(*files))


NAMED = {"dists": dists, "wasserstein": wasserstein, "ssimulacra2": ssimulacra2}


def check_installed(name: str) -> None:
    modules = [name] if name == "ssimulacra2" else ["torch", "huggingface_hub", "safetensors"]
    if not all(map(importlib.util.find_spec, modules)):
        raise InputError(f'the metric {name} needs an extra: pip install ".[metrics]" in a clone')


def _as_seen(pixels: np.ndarray) -> np.ndarray:
    """Return 8-bit RGB, over grey where the picture has alpha."""
    rgba = as_rgba(to_8_bits(pixels))
    opacity = rgba[..., 3:] / np.float32(255)
    return np.rint(rgba[..., :3] * opacity + _BACKDROP * (1 - opacity)).astype(np.uint8)
