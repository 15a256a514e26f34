"""Measure how far a draft's pixels are from the source's."""

import numpy as np

from ...model.channels import Channels
from ...system.threads import row_chunks
from ..stacks import Stack
from .draft import Draft


def error_at(psnr: float) -> float:
    return 255**2 / 10 ** (psnr / 10)


def map_errors(draft: Draft, channels: Channels, stack: Stack) -> list[float]:
    """Return each map's weighted mean squared error, in units in which the peak is 255."""
    errors = []
    for decoded, span in zip(draft.maps(), channels.spans, strict=True):
        total = np.zeros(decoded.shape[2])
        for rows in row_chunks(*draft.shape):
            difference = decoded[rows].astype(np.float32) - stack.pixels[rows, :, span]
            for channel, weights in stack.weights.by_channel.items():
                if span.start <= channel < span.stop:
                    difference[..., channel - span.start] *= np.sqrt(weights[rows])
            total += np.einsum("ijk,ijk->k", difference, difference)
        errors.append(float((total / channels.unit[span] ** 2).mean()) / decoded[..., 0].size)
    return errors
