"""Turns a format 1 file's contents into pixels: a fresh sample, or the coded picture."""

from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..model.filters import NO_WRAP
from ..model.stationary import StationaryModel
from ..synthesis.appearance import give_appearance
from ..synthesis.gaussian import sample_stationary
from ..synthesis.request import NOT_ENDLESS, Request
from ..synthesis.strips import sample_columns
from ..system.threads import guarded_arithmetic
from .contents import Contents
from .sample_fields import unpack_masks


def render(contents: Contents, request: Request) -> np.ndarray:
    """Return the (height, width, channel) pixels of all the file's maps."""
    source_shape = contents.height, contents.width
    whole = replace(request, shape=source_shape, origin=None)
    if request.origin:
        if contents.model and not contents.detail:
            raise InputError(NOT_ENDLESS)
        crop = request.crop(source_shape)
        return _render(contents, whole)[crop]
    if contents.detail and request.is_new(source_shape):
        from ..synthesis.canvas import new_canvas

        picture = _render(contents, replace(whole, tile=False, renew=False))
        return new_canvas(picture, contents.maps, request)
    return _render(contents, request)


@guarded_arithmetic()
def _render(contents: Contents, request: Request) -> np.ndarray:
    channels, source_shape = contents.channels, (contents.height, contents.width)
    masks = unpack_masks(contents.masks, len(channels.masked), *source_shape)
    if contents.detail:
        planes = _from_detail(contents, request)
    else:
        planes = _from_parameters(contents, request)
        if len(masks) and request.is_new(source_shape) and request.can_patch(source_shape):
            masks = _rearranged(masks, request)
    pixels = channels.to_pixels(planes)
    # A mask too small for patches is repeated.
    repeated = np.ix_(
        *(np.arange(n) % m for n, m in zip(request.shape, masks.shape[1:], strict=True))
    )
    for channel, mask in zip(channels.masked, masks, strict=True):
        pixels[..., channel] = channels.low[channel]
        pixels[..., channel][mask[repeated]] = channels.high[channel]
    return pixels


def _from_detail(contents: Contents, request: Request) -> np.ndarray:
    from .decoder import add_unsent, sent_planes
    from .spectrum import Spectrum

    assert contents.model and contents.detail
    spectrum = Spectrum(contents.model, contents.detail.lapping)

    layer = spectrum, contents.detail, contents.finish
    planes, zeros = sent_planes(*layer)
    add_unsent(planes, zeros, *layer, request.grain, request.seed)

    return planes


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
        give_appearance(planes, contents.appearance, request.seed)
    return planes


def _rearranged(masks: np.ndarray, request: Request) -> np.ndarray:
    from ..synthesis.patches import patched
    from ..synthesis.planes import PlaneKinds

    planes, every = masks.astype(np.float32), list(range(len(masks)))
    treatment = PlaneKinds(alphas=every, heights=[], unshifted=every).rules(planes)
    return patched(planes, NO_WRAP, request, treatment) > 0.5
