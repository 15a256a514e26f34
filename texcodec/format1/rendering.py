"""From a format 1 file's contents to pixels: a fresh sample, the coded picture, or a new canvas."""

import numpy as np

from ..model.appearance import fit_appearance
from ..model.filters import NO_WRAP
from ..model.stationary import StationaryModel
from ..synthesis.gaussian import sample_stationary
from ..synthesis.request import Request
from ..synthesis.shaping import shape_planes
from ..synthesis.strips import sample_columns
from ..threads import guarded_arithmetic
from .contents import Contents
from .sample_fields import unpack_masks

_MASK_CONTRAST = 255


def render(contents: Contents, request: Request) -> np.ndarray:
    """(height, width, channel) pixels of all the file's maps."""
    with guarded_arithmetic():
        return _render(contents, request)


def _render(contents: Contents, request: Request) -> np.ndarray:
    channels, own_shape = contents.channels, (contents.height, contents.width)
    masks = unpack_masks(contents.masks, len(channels.masked), *own_shape)
    if contents.detail:
        planes, masks = _from_detail(contents, masks, request)
    else:
        planes = _from_parameters(contents, request)
        if len(masks) and request.is_new(own_shape) and request.can_patch(own_shape):
            masks = _rearranged(np.zeros((0, *own_shape), np.float32), masks, NO_WRAP, request)[1]
    pixels = channels.to_pixels(planes)
    # A mask too small for patches is repeated.
    repeated = np.ix_(
        *(np.arange(n) % m for n, m in zip(request.shape, masks.shape[1:], strict=True))
    )
    for channel, mask in zip(channels.masked, masks, strict=True):
        pixels[..., channel] = channels.low[channel]
        pixels[..., channel][mask[repeated]] = channels.high[channel]
    return pixels


def _from_detail(
    contents: Contents, masks: np.ndarray, request: Request
) -> tuple[np.ndarray, np.ndarray]:
    from .decoder import add_unsent, sent_planes
    from .spectrum import Spectrum

    assert contents.model and contents.detail
    spectrum = Spectrum(contents.model, contents.detail.lapping)
    layer, own_shape = (spectrum, contents.detail, contents.finish), masks.shape[1:]
    planes, zeros = sent_planes(*layer)
    patching = request.is_new(own_shape) and request.can_patch(own_shape)
    if patching:
        planes, masks = _rearranged(planes, masks, contents.detail.lapping.wraps, request)
    add_unsent(planes, zeros, *layer, request.grain, request.seed, new_canvas=patching)
    if patching or not request.is_new(own_shape):
        return planes, masks
    sample = _gaussian(contents, request)
    shape_planes(sample, fit_appearance(planes, banded=False), request.seed)
    return sample, masks


def _gaussian(contents: Contents, request: Request) -> np.ndarray:
    if contents.model is None:
        return np.zeros((0, *request.shape), np.float32)
    if isinstance(contents.model, StationaryModel):
        return sample_stationary(contents.model, request.shape, request.seed)
    return sample_columns(contents.model, request.shape, request.seed)


def _from_parameters(contents: Contents, request: Request) -> np.ndarray:
    planes = _gaussian(contents, request)
    if contents.lines:
        for index, plane in enumerate(planes):
            plane += contents.lines.render(index, request.shape)
    if contents.appearance:
        shape_planes(planes, contents.appearance, request.seed)
    return planes


def _rearranged(
    planes: np.ndarray, masks: np.ndarray, wraps: tuple[bool, bool], request: Request
) -> tuple[np.ndarray, np.ndarray]:
    """Masks go first, so that patches are matched on them."""
    source = np.concatenate([masks * np.float32(_MASK_CONTRAST), planes]) if len(masks) else planes
    from ..synthesis.patches import patched

    canvas = patched(source, wraps, request)
    return canvas[len(masks) :], canvas[: len(masks)] > _MASK_CONTRAST / 2
