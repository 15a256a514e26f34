"""Measure how far a draft's pixels are from the source's."""

import numpy as np

from ...model.channels import Channels
from ...system.threads import row_chunks
from .draft import Draft


def error_at(psnr: float) -> float:
    return 255**2 / 10 ** (psnr / 10)


def map_errors(
    draft: Draft, channels: Channels, pixels: np.ndarray, keep_hidden: bool
) -> list[float]:
    """Return each map's mean squared error, in units in which the peak is 255."""
    errors = []
    for decoded, item, span in zip(draft.maps(), channels.maps, channels.spans, strict=True):
        total = np.zeros(decoded.shape[2])
        for rows in row_chunks(*draft.shape):
            difference = decoded[rows].astype(np.float32) - pixels[rows, :, span]
            if item.has_opacity and not keep_hidden:
                difference[pixels[rows, :, span.stop - 1] == item.code_of(0), :-1] = 0
            total += np.einsum("ijk,ijk->k", difference, difference)
        errors.append(float((total / channels.unit[span] ** 2).mean()) / decoded[..., 0].size)
    return errors
