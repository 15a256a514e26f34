"""Make one new canvas of maps that may differ in size."""

from dataclasses import replace

import numpy as np

from ..container.format2 import meaning_of
from ..imagefiles.raster import Raster
from ..imagefiles.resizing import largest_first, resized
from ..meaning.evidence import PixelEvidence
from ..model.channels import Map, spans_of
from ..synthesis.canvas import new_canvas
from ..synthesis.request import Request


def new_canvases(
    decoded: list[np.ndarray], maps: tuple[Map, ...], request: Request
) -> list[np.ndarray]:
    """Return each map of the canvas, in its own depth and at its own scale."""
    shape = min((pixels.shape[:2] for pixels in decoded), key=largest_first)
    pairs = list(zip(decoded, maps, strict=True))
    canvas = new_canvas(
        np.concatenate([resized_map(pixels, item, shape) for pixels, item in pairs], axis=2),
        tuple(replace(item, normal=_has_unit_vectors(item, pixels)) for pixels, item in pairs),
        request,
    )
    return [
        resized_map(
            np.ascontiguousarray(canvas[..., span], pixels.dtype),
            item,
            request.scaled(shape, pixels.shape[:2]).shape,
        )
        for (pixels, item), span in zip(pairs, spans_of(maps), strict=True)
    ]


def resized_map(pixels: np.ndarray, item: Map, shape: tuple[int, ...]) -> np.ndarray:
    raster = Raster(pixels, transfer=item.transfer, meaning=meaning_of(item))
    return np.atleast_3d(resized(raster, shape).pixels)


def _has_unit_vectors(item: Map, pixels: np.ndarray) -> bool:
    """Return whether a map's codes are unit vectors, and so must be again after any blending."""
    return item.role == "normal" and item.channels > 2 and PixelEvidence(pixels).is_unit_length
