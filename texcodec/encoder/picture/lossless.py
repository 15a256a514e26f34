"""Encode files that give every sample back."""

from dataclasses import replace

import numpy as np

from ...container import format2
from ...meaning.colour import Colour
from ...model.channels import Channels, Map, spans_of
from ...model.filters import pixel_wrapping_axes
from ...model.layers import Detail
from .draft import Draft
from .exact import whole_channels, with_exact_parts


def encode_lossless(
    pixels: np.ndarray, maps: tuple[Map, ...], colours: tuple[Colour, ...], limit: float = np.inf
) -> bytes | None:
    """Return the file, or None as soon as it is clear that it would take over `limit` bytes."""
    parts, room = [], limit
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
    sections = format2.picture_sections(pixels.shape[1], pixels.shape[0], channels, colours)
    detail = Detail(wraps=pixel_wrapping_axes(pixels))
    data = with_exact_parts(Draft(pixels.shape[:2], sections, detail), parts).pack()
    return data if len(data) <= limit else None


def without_hidden_colour(pixels: np.ndarray, maps: tuple[Map, ...]) -> np.ndarray:
    """Return the pixels with the mean colour under clear texels, so filtering leaves no fringe."""
    result = pixels.copy()
    for item, span in zip(maps, spans_of(maps), strict=True):
        samples = result[..., span]
        if (
            item.has_opacity
            and not item.within_alpha
            and (is_clear := samples[..., -1] == item.code_of(0)).any()
        ):
            samples[is_clear, :-1] = (
                0 if is_clear.all() else samples[~is_clear, :-1].mean(0).round()
            )
    return result
