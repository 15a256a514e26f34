"""Whether a sample has the source's shapes, by filters that were not fitted to."""

import functools

import numpy as np

from .bank_fit import histogram_distances, ranked_responses
from .mosaic import Specimen

# Long enough to tell the straight side of a brick from a row of blotches.
_SIDE, _DIRECTIONS, _PATCHES = 15, 12, 1 << 13
_EDGE_WIDTH = 0.8
# In squared deviations. The fewer pixels a source has, the further it strays by chance.
_LARGEST_DISTANCE, _CHANCE_DISTANCE = 0.012, 70


@functools.cache
def _long_edges() -> np.ndarray:
    y, x = np.indices((_SIDE, _SIDE)) - _SIDE // 2
    angles = np.pi * np.arange(_DIRECTIONS)[:, None, None] / _DIRECTIONS
    distance = (x * np.cos(angles) + y * np.sin(angles)) / _EDGE_WIDTH
    filters = distance * np.exp(-(distance**2) / 2) * (np.hypot(y, x) <= _SIDE / 2)
    return filters.reshape(_DIRECTIONS, -1).astype(np.float32)


def has_same_shapes(source: Specimen, sample: Specimen, plane: int) -> bool:
    """Whether the histograms of long edges agree."""
    wanted, present = (
        ranked_responses(_long_edges(), picture.patches(plane, _SIDE, _PATCHES))
        for picture in (source, sample)
    )
    limit = _LARGEST_DISTANCE + _CHANCE_DISTANCE / source.planes[plane].size
    return bool(histogram_distances(present, wanted).mean() < limit)
