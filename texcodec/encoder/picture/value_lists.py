"""Find samples that use few of their codes, as when 8 or 12 bits were saved as 16."""

import numpy as np

from ...container.layer_fields import pack_values
from ...model.layers import PixelLayer
from ...system.threads import row_chunks

# A list must seem to save this many bits a sample.
_MIN_BITS_SAVED = 0.1
# It must also save this many times its own size.
_MIN_RETURN = 3
# A list with holes is filled out if that makes it no more than this many times as long.
_MAX_FILLED = 2

Lists = tuple[np.ndarray, ...]


def lists_to_try(samples: np.ndarray) -> list[Lists]:
    """Return the lists that may pay: one that all the channels share, and one for each."""
    counts = np.zeros((samples.shape[2], 256**samples.itemsize), np.int64)
    for rows in row_chunks(*samples.shape[:2]):
        for channel, own in enumerate(counts):
            own += np.bincount(samples[rows, :, channel].ravel(), minlength=len(own))
    shared = (_filled(np.flatnonzero(counts.any(0))),) * len(counts)
    apart = tuple(_filled(np.flatnonzero(own)) for own in counts)
    least = _MIN_BITS_SAVED * samples.size
    saved, saved_apart = (_bits_saved(lists, counts) for lists in (shared, apart))
    return [shared] * (saved > least) + [apart] * (saved_apart > max(saved, 0) + least)


def indices_in(lists: Lists, samples: np.ndarray) -> np.ndarray:
    indices = np.empty_like(samples)
    for channel, values in enumerate(lists):
        table = np.zeros(values[-1] + 1, samples.dtype)
        table[values] = np.arange(len(values))
        indices[..., channel] = table[samples[..., channel]]
    return indices


def _filled(values: np.ndarray) -> np.ndarray:
    """Return the list with its holes filled by even steps. Holes cost bytes and bend the scale."""
    gaps = np.diff(values)
    steps = np.maximum(np.rint(gaps / np.quantile(gaps, 0.4)), 1).astype(int) if len(gaps) else gaps
    if steps.sum() > _MAX_FILLED * len(values):
        return values
    indices = np.r_[0, steps.cumsum()]
    return np.rint(np.interp(np.arange(indices[-1] + 1), indices, values)).astype(np.int64)


def _bits_saved(lists: Lists, counts: np.ndarray) -> float:
    """Estimate the bits that these lists save.

    A sample saves the logarithm of the distance to its list's next value.
    """
    saved = sum(
        own[values] @ np.log2(np.gradient(values))
        for values, own in zip(lists, counts, strict=True)
        if len(values) > 1
    )
    layer = PixelLayer(0, (np.zeros(0),) * len(lists), lists=lists)
    return float(saved) - _MIN_RETURN * 8 * len(pack_values([layer]))
