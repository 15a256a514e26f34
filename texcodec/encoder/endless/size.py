"""Code an endless surface's picture in the fewest bytes at which it still looks like its source."""

from dataclasses import replace

import numpy as np
from PIL import Image
from scipy import ndimage

from ... import fft
from ...goals import Quality
from ...native import decoder
from ...options import Options
from .. import shapes
from ..features import features_of
from ..parameters.likeness import has_distinct_objects
from ..picture.encode import encode_picture
from ..stacks import Stack
from .filters import resized

# The quality that is tried first, with the finest level synthesised by the model.
_SYNTHESISED_QUALITY = 29
# The quality of a picture that needs every level coded.
_CODED_QUALITY = 36
# Pixels a side. A smaller picture is seen enlarged, and has few bytes to save.
_MIN_SYNTHESISED = 384
# Synthesis does better than noise, so it is tried if noise is at most this unlike the source.
_MAX_UNLIKENESS_OF_NOISE = 1.3
# Besides the first feature, these must look like their sources.
_SEEN = "normal", "opacity"
# The share of closed shapes may change by this much.
_MAX_SHAPE_CHANGE = 0.07
# The logarithm of the lines' strength may change by this much. Cross-hatch raises it.
_MAX_LINE_CHANGE = 0.15
# The contrast of the finest detail may change by this factor.
_MAX_CONTRAST_CHANGE = 1.25
# This share of the pixels lies on the strongest edges.
_EDGE_SHARE = 0.03
# Pixels: the blur at which edges are told from specks.
_EDGE_BLUR = 1.5
# The error on those edges may be this share of their contrast, or they look ragged.
_MAX_EDGE_ERROR = 0.4


def encode_smallest(stack: Stack, options: Options) -> bytes:
    """Return the picture with its finest level synthesised if that passes, and else all coded."""
    sources = _seen_planes(stack.pixels, stack)
    if _is_promising(sources):
        data = encode_picture(stack, replace(options, goal=Quality(_SYNTHESISED_QUALITY)), 1)
        request = decoder.request_for(stack.pixels.shape[:2], None, 0, None)
        decoded = np.concatenate(decoder.decode(data, decoder.inspect(data)[0], request), axis=2)
        if max(map(unlikeness, sources, _seen_planes(decoded, stack))) <= 1:
            return data
    return encode_picture(stack, replace(options, goal=Quality(_CODED_QUALITY)), 0)


def _seen_planes(pixels: np.ndarray, stack: Stack) -> list[np.ndarray]:
    first, *others = features_of(pixels, stack.maps)
    return [first.values, *(each.values for each in others if each.content in _SEEN)]


def _is_promising(sources: list[np.ndarray]) -> bool:
    """Tell whether synthesis is worth a try, by putting mere noise in place of the finest level."""
    if min(sources[0].shape) < _MIN_SYNTHESISED or has_distinct_objects(sources[0]):
        return False
    return all(unlikeness(each, _with_noise(each)) <= _MAX_UNLIKENESS_OF_NOISE for each in sources)


def _with_noise(plane: np.ndarray) -> np.ndarray:
    """Return the plane with its finest level replaced by noise of the same spectrum."""
    lanczos = Image.Resampling.LANCZOS
    coarse = resized(
        resized(plane, tuple(n // 2 for n in plane.shape), lanczos), plane.shape, lanczos
    )
    noise = np.random.default_rng(0).standard_normal(plane.shape, np.float32)
    spectrum = np.abs(fft.forward_real(plane - coarse)) * fft.forward_real(noise)
    return coarse + fft.inverse_real(spectrum, plane.shape) / np.float32(np.sqrt(plane.size))


def unlikeness(source: np.ndarray, decoded: np.ndarray) -> float:
    """Return the worst change of fine shapes, lines, contrast and edges, over its limit."""
    wanted, found = (shapes.middle_band(plane, shapes.FINE_BAND) for plane in (source, decoded))
    changes = (
        np.abs(shapes.closed_shares(wanted) - shapes.closed_shares(found)).max()
        / _MAX_SHAPE_CHANGE,
        abs(shapes.straightness(wanted) - shapes.straightness(found)) / _MAX_LINE_CHANGE,
        abs(np.log(found.std() / wanted.std())) / np.log(_MAX_CONTRAST_CHANGE),
        _edge_error(source, decoded) / _MAX_EDGE_ERROR,
    )
    return float(max(changes))


def _edge_error(source: np.ndarray, decoded: np.ndarray) -> float:
    """Return the error on the source's strongest edges, as a share of their contrast."""
    wanted, found = (shapes.middle_band(plane) for plane in (source, decoded))
    strength = np.abs(ndimage.gaussian_filter(wanted, _EDGE_BLUR))
    is_edge = strength >= np.quantile(strength, 1 - _EDGE_SHARE)
    return float(np.linalg.norm((found - wanted)[is_edge]) / np.linalg.norm(wanted[is_edge]))
