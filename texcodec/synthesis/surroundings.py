"""Which of a picture's pixels are like those around a hole, and so worth learning from."""

import numpy as np
from scipy import ndimage, spatial

RIM = 12
_POOLING = 4
_STRIDE = 2
_MAX_EXAMPLES = 1500
# Differences of this size count as one: in code values of local colour, and in log contrast.
_MIN_COLOUR_SPREAD = 4
_MIN_CONTRAST_SPREAD = 0.2
_FARTHEST = 2.5


def rim_of(hole: np.ndarray, width: int = RIM) -> np.ndarray:
    return ndimage.maximum_filter(hole, 2 * width + 1) & ~hole


def alike(planes: np.ndarray, hole: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """The `usable` pixels whose local colour and contrast occur somewhere on the hole's rim."""
    rim = rim_of(hole) & usable
    if not rim[::_STRIDE, ::_STRIDE].any():
        return usable
    weight = usable.astype(np.float32)

    def pooled(values: np.ndarray) -> np.ndarray:
        return ndimage.gaussian_filter(values * weight, _POOLING)[::_STRIDE, ::_STRIDE]

    support = pooled(weight) + 1e-6
    means = [pooled(plane) / support for plane in planes[:3]]
    variance = np.maximum(pooled(planes[0] ** 2) / support - means[0] ** 2, 0)
    features = np.stack([*means, np.log(variance + 1) / 2], axis=-1)
    examples = features[rim[::_STRIDE, ::_STRIDE]]
    least = [_MIN_COLOUR_SPREAD] * len(means) + [_MIN_CONTRAST_SPREAD]
    # A rim that crosses two surfaces has a wide spread, which must not admit all that lies between.
    scales = np.clip(examples.std(0), least, 4 * np.array(least))
    tree = spatial.KDTree(examples[:: len(examples) // _MAX_EXAMPLES + 1] / scales)
    distances, _ = tree.query(features / scales, eps=0.5, distance_upper_bound=_FARTHEST)
    # Lone outliers are the texture's own rare features.
    is_near = ndimage.gaussian_filter(np.isfinite(distances).astype(np.float32), 2 * _POOLING) > 0.5
    enlarged = is_near.repeat(_STRIDE, 0).repeat(_STRIDE, 1)[: len(hole), : hole.shape[1]]
    return enlarged & usable | rim
