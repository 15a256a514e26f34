"""Resize an image, so that one that tiles still does."""

import numpy as np
from PIL import Image

from ..model.filters import Wraps, pixel_wrapping_axes
from ..native.mipmaps import filtering_for, keep_cut_outs
from . import values
from .raster import Raster, squeezed

# Pixels that Lanczos's filter reads beyond a border, for each one of the result.
_FILTER_REACH = 4
# A clear texel's colour gets this weight, so that it is kept where nothing near it is seen.
_HIDDEN_WEIGHT = 1e-3


def resized(
    raster: Raster, shape: tuple[int, ...], wraps: Wraps | None = None, cutoff: float | None = None
) -> Raster:
    """Return the image at this (height, width). Its borders tell `wraps`, if need be.

    Colour is averaged as light, and colour under clear texels does not bleed in. A cut-out keeps
    the share of texels that pass the alpha test at `cutoff`, which is 0 if there is no such test.
    """
    codes, meaning = np.atleast_3d(raster.pixels), values.meaning_of(raster)
    if codes.shape[:2] == tuple(shape):
        return raster
    wraps = wraps or pixel_wrapping_axes(codes)
    samples = codes / np.float32(np.iinfo(codes.dtype).max)
    count = values.colour_count(samples)
    is_curved = values.is_srgb(raster) and not (raster.is_float or meaning.is_premultiplied)
    if is_curved:
        samples[..., :count] = values.to_linear(samples[..., :count])
    weights = samples[..., -1:] + np.float32(_HIDDEN_WEIGHT) if meaning.alpha == "opacity" else None
    result = _filtered(samples, shape, wraps, Image.Resampling.LANCZOS)
    if weights is not None:
        # A filter with negative lobes could bring the weights' sum near zero.
        both = np.dstack([samples[..., :count] * weights, weights])
        sums = _filtered(both, shape, wraps, Image.Resampling.HAMMING)
        result[..., :count] = sums[..., :-1] / sums[..., -1:]
    if is_curved:
        result[..., :count] = values.to_srgb(result[..., :count])
    pixels = np.ascontiguousarray(values.as_codes(result, codes.dtype.type))
    if pixels.size < codes.size:
        filtering = filtering_for(codes, meaning, False, raster.transfer)
        filtering.cutoff = filtering.cutoff if cutoff is None else cutoff
        keep_cut_outs(codes, pixels, filtering)
    return raster._replace(pixels=squeezed(pixels))


def largest_first(shape: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
    """Return the key by which a material's sizes are sorted."""
    return -shape[0] * shape[1], shape


def _filtered(
    samples: np.ndarray, shape: tuple[int, ...], wraps: tuple[bool, bool], way: Image.Resampling
) -> np.ndarray:
    down, across = (
        wrap * _FILTER_REACH * -(-old // new)
        for wrap, old, new in zip(wraps, samples.shape, shape, strict=False)
    )
    box = across, down, across + samples.shape[1], down + samples.shape[0]
    padding = (down, down), (across, across)
    images = (Image.fromarray(np.pad(p, padding, "wrap")) for p in np.moveaxis(samples, -1, 0))
    return np.dstack([np.asarray(each.resize((shape[1], shape[0]), way, box)) for each in images])
