"""Encode files that give every sample back."""

from dataclasses import replace

import numpy as np

from ...container import format2
from ...model.channels import Channels, spans_of
from ...model.filters import pixel_wrapping_axes
from ...model.layers import Detail
from ..filling import with_nearest_seen
from ..stacks import Stack
from .draft import Draft
from .exact import whole_channels, with_exact_parts


def encode_lossless(stack: Stack, limit: float = np.inf) -> bytes | None:
    """Return the file, or None as soon as it is clear that it would take over `limit` bytes."""
    pixels, maps, parts, room = _with_unseen_flat(stack), stack.maps, [], limit
    low, high = (
        np.array([end(pixels[..., c]) for c in range(pixels.shape[2])], int)
        for end in (np.min, np.max)
    )
    for item, span in zip(maps, spans_of(maps), strict=True):
        # Constant channels at either end, such as solid alpha, need no coding.
        varying = span.start + np.flatnonzero(low[span] < high[span])
        if len(varying):
            part = whole_channels(
                pixels[..., varying[0] : varying[-1] + 1], int(varying[0]), item, limit=room
            )
            if part is None:
                return None
            parts.append(part)
            room -= part.size
    # The samples are as they are, so the decoder must not make them unit length.
    plain = tuple(replace(item, normal=False) for item in maps)
    channels = Channels(
        plain, low, high, low, np.zeros(len(low), bool), np.zeros((len(low), 0), int)
    )
    sections = format2.picture_sections(pixels.shape[1], pixels.shape[0], channels, stack.colours)
    detail = Detail(wraps=pixel_wrapping_axes(pixels))
    data = with_exact_parts(Draft(pixels.shape[:2], sections, detail), parts).pack()
    return data if len(data) <= limit else None


def _with_unseen_flat(stack: Stack) -> np.ndarray:
    """Return the pixels with cheap values where their weight is 0, which leave no fringe."""
    if stack.weights.reaches_mipmaps:
        return with_nearest_seen(stack.pixels, stack.weights.unseen(stack.pixels.shape[2] - 1))
    result = stack.pixels.copy() if stack.weights.by_channel else stack.pixels
    for item, span in zip(stack.maps, spans_of(stack.maps), strict=True):
        # Premultiplied colour is flat there already, and must stay black.
        for channel in () if item.within_alpha else range(span.start, span.stop):
            if (is_unseen := stack.weights.unseen(channel)) is not None:
                samples = result[..., channel]
                samples[is_unseen] = 0 if is_unseen.all() else samples[~is_unseen].mean().round()
    return result
