"""Weigh the colour under clear texels, which nothing shows."""

import numpy as np

from ..model.channels import Map, spans_of
from ..model.weights import Weights
from .filling import with_unseen_filled


def opacity_weights(pixels: np.ndarray, maps: tuple[Map, ...]) -> Weights:
    by_channel: dict[int, np.ndarray] = {}
    for item, span in zip(maps, spans_of(maps), strict=True):
        if item.has_opacity:
            is_seen = pixels[..., span.stop - 1] != item.code_of(0)
            by_channel |= dict.fromkeys(range(span.start, span.stop - 1), is_seen)
    return Weights(by_channel)


def with_hidden_filled(pixels: np.ndarray, maps: tuple[Map, ...]) -> np.ndarray:
    """Return pixels from which no estimate can depend on the colour under clear texels."""
    return with_unseen_filled(pixels, opacity_weights(pixels, maps))
