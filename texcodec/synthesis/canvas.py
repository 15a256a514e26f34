"""Make a new canvas of a picture's maps, which stay aligned."""

from dataclasses import replace

import numpy as np

from ..meaning.evidence import PixelEvidence
from ..model.channels import Map, spans_of
from ..model.channels_fit import fit_channels
from ..system.threads import serial_blas
from .planes import patched_pixels
from .request import Request
from .resizing import largest_first, resized_pixels


def new_canvases(
    decoded: list[np.ndarray], maps: tuple[Map, ...], request: Request
) -> list[np.ndarray]:
    """Return each map of one new canvas, in its own depth and at its own scale."""
    shape = min((pixels.shape[:2] for pixels in decoded), key=largest_first)
    stack = np.concatenate([resized_pixels(pixels, shape) for pixels in decoded], axis=2)
    canvas = new_canvas(
        stack,
        tuple(
            replace(item, normal=_has_unit_vectors(item, original))
            for item, original in zip(maps, decoded, strict=True)
        ),
        request,
    )
    return [
        resized_pixels(
            np.ascontiguousarray(canvas[..., span], original.dtype),
            request.scaled(shape, original.shape[:2]).shape,
        )
        for original, span in zip(decoded, spans_of(maps), strict=True)
    ]


def new_canvas(pixels: np.ndarray, maps: tuple[Map, ...], request: Request) -> np.ndarray:
    """Return a canvas of patches of (height, width, channel) pixels.

    Where they have no room, the picture repeats.
    """
    with serial_blas():
        channels = fit_channels(pixels, maps)
        if not (request.can_patch(pixels.shape[:2]) and channels.plane_count):
            random = np.random.Generator(np.random.Philox(request.seed))
            sides = zip(request.shape, pixels.shape, strict=False)
            return pixels[
                np.ix_(*((np.arange(n) + random.integers(max(m - n, 0) + 1)) % m for n, m in sides))
            ]

        return patched_pixels(pixels, channels, request)


def _has_unit_vectors(item: Map, pixels: np.ndarray) -> bool:
    """Return whether a map's codes are unit vectors, and so must be again after any blending."""
    return item.role == "normal" and item.channels > 2 and PixelEvidence(pixels).is_unit_length
