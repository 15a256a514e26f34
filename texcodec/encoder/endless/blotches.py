"""A picture's large blotches, which would show as patchwork, and repeat, on the plane."""

import numpy as np
from PIL import Image

from ... import fft
from ...model.channels import Map, spans_of
from ...model.endless import MAX_VARIATION, VARIATION_ONE
from .joints import blurred

# A blotch is what a blur of this share of the picture leaves.
_WIDTH = 1 / 12
_CELLS = 64
_SRGB_OFFSET = 0.055
# The deviation of the plane's noise, and the least variation that a surface gets.
_NOISE_SPREAD = 0.48
_MIN_SPREAD = 0.005
# Stronger factors would make colours that the source does not have.
_MAX_TINT = 0.04
_GAIN_RANGE = (0.8, 1.25)
_EVENED = "height", "roughness", "gloss", "occlusion"


def _is_varied(item: Map) -> bool:
    meaning = item.meaning
    return bool(
        meaning and meaning.role == "colour" and meaning.is_srgb and not meaning.is_premultiplied
    )


def _resized(plane: np.ndarray, shape: tuple[int, ...], way: Image.Resampling) -> np.ndarray:
    return np.asarray(Image.fromarray(plane).resize((shape[1], shape[0]), way))


def _blotches(plane: np.ndarray) -> np.ndarray:
    small = _resized(plane.astype(np.float32), (_CELLS, _CELLS), Image.Resampling.BOX)
    return blurred(fft.forward_real(small), small.shape, _WIDTH * _CELLS)


def without_blotches(pixels: np.ndarray, maps: tuple[Map, ...]) -> np.ndarray:
    """Of a picture that tiles. Colour is divided by its blotches, and other maps lose theirs."""
    result = pixels.copy()
    for item, span in zip(maps, spans_of(maps), strict=True):
        peak, meaning = 2**item.depth - 1, item.meaning
        if meaning is None or meaning.alpha in ("opacity", "premultiplied") or item.value_range:
            continue
        for c, content in enumerate(meaning.colours, span.start):
            if content in _EVENED:
                small = _blotches(pixels[..., c])
                change = _resized(small.mean() - small, pixels.shape, Image.Resampling.BILINEAR)
                result[..., c] = np.rint(pixels[..., c] + change).clip(0, peak)
        for c, gain in enumerate(
            _gains(pixels, item, span) if _is_varied(item) else (), span.start
        ):
            lift = np.float32(_SRGB_OFFSET * peak)
            large = _resized(gain, pixels.shape, Image.Resampling.BILINEAR)
            result[..., c] = np.rint((pixels[..., c] + lift) / large - lift).clip(0, peak)
    return result


def _gains(pixels: np.ndarray, item: Map, span: slice) -> np.ndarray:
    """Each colour channel's blotches, as factors."""
    colours = np.moveaxis(pixels[..., span.start : span.stop - item.has_alpha], -1, 0)
    small = np.array([_blotches(each) for each in colours]) + _SRGB_OFFSET * (2**item.depth - 1)
    own, shared = small / small.mean((1, 2), keepdims=True), small.mean(0) / small.mean()
    return (shared * (own / shared).clip(1 - _MAX_TINT, 1 + _MAX_TINT)).clip(*_GAIN_RANGE)


def variation_of(pixels: np.ndarray, maps: tuple[Map, ...], is_evened: bool) -> tuple[int, ...]:
    """What the plane puts back into red, green and blue: the blotches' main direction of colour."""
    for item, span in zip(maps, spans_of(maps), strict=True):
        if item.meaning and not item.meaning.is_spare and _is_varied(item):
            gains = np.broadcast_to(_gains(pixels, item, span), (3, _CELLS, _CELLS))
            variances, axes = np.linalg.eigh(np.cov(gains.reshape(3, -1)))
            spread = is_evened * axes[:, -1] * np.sqrt(max(variances[-1], 0))
            spread = np.copysign(1, spread.sum()) * spread + _MIN_SPREAD
            codes = np.rint(VARIATION_ONE * spread / _NOISE_SPREAD)
            return tuple(codes.clip(-MAX_VARIATION, MAX_VARIATION).astype(int).tolist())
    return 0, 0, 0
