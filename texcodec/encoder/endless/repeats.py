"""Whether the plane of a file of parameters repeats when it is seen from afar."""

import numpy as np

from ... import fft
from ...native import decoder

_LEVEL = 3
_MAX_SIDE = 1024
_SOURCES_PER_SIDE = 4
# The plane may correlate with itself this much at shifts of over this share of the source.
_MAX_LIKENESS = 0.7
_NEAR = 1 / 4


def repeats_from_afar(data: bytes, shape: tuple[int, ...]) -> bool:
    """Lines are the same in every period, so a strong pattern has nothing to break it up."""
    side = min(max(shape), _MAX_SIDE)
    request = decoder.request_for((_SOURCES_PER_SIDE * side,) * 2, (0, 0), 0, None)
    plane = decoder.decode(data, decoder.inspect(data)[0], request, level=_LEVEL)[0].mean(2)
    centred = (plane - plane.mean()).astype(np.float32)[None]
    products = fft.correlations(centred, centred, (2 * len(plane), 2 * len(plane)))
    shifts = np.arange(-(side >> _LEVEL), (side >> _LEVEL) + 1)
    overlaps = 1 - np.abs(shifts) / len(plane)
    likenesses = products[np.ix_(shifts, shifts)] / np.outer(overlaps, overlaps)
    is_far = np.hypot(shifts[:, None], shifts) > _NEAR * shifts[-1]
    return bool(likenesses[is_far].max() > _MAX_LIKENESS * products[0, 0])
