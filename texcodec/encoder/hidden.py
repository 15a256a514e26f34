"""Replace the colour under clear texels, so that no estimate depends on it."""

import numpy as np

from ..model.channels import Map, spans_of
from .filling import fill_smoothly


def with_hidden_filled(pixels: np.ndarray, maps: tuple[Map, ...]) -> np.ndarray:
    """Return the pixels with the colour under clear texels replaced by that around them."""
    result = pixels
    for item, span in zip(maps, spans_of(maps), strict=True):
        if not item.has_opacity:
            continue
        is_clear = pixels[..., span.stop - 1] == item.code_of(0)
        for channel in range(span.start, span.stop - 1) if is_clear.any() else ():
            result = pixels.copy() if result is pixels else result
            fill_smoothly(plane := pixels[..., channel].astype(np.float32), is_clear)
            result[..., channel] = np.rint(plane)
    return result
