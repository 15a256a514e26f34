"""Find which of a picture's pixels are like those around a hole, and so worth learning from."""

import numpy as np
from scipy import ndimage, spatial

# Pixels round a hole that count as its surroundings.
BORDER_WIDTH = 12
# The width of the blur that gives local colour and contrast, in pixels.
_POOLING = 4
# Every so many pixels each way are compared.
_STRIDE = 2
# Pixels of the border that stand for it.
_MAX_EXAMPLES = 1500
# A difference of this many code values in local colour counts as one.
_MIN_COLOUR_SPREAD = 4
# So does this difference in the logarithm of contrast.
_MIN_CONTRAST_SPREAD = 0.2
# A pixel within this distance of some example is like the border.
_FARTHEST = 2.5


def border_of(hole: np.ndarray, width: int = BORDER_WIDTH) -> np.ndarray:
    return ndimage.maximum_filter(hole, 2 * width + 1) & ~hole


def alike(planes: np.ndarray, hole: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """Return the `usable` pixels whose local colour and contrast occur on the hole's border."""
    border = border_of(hole) & usable
    if not border[::_STRIDE, ::_STRIDE].any():
        return usable
    weight = usable.astype(np.float32)

    def pooled(values: np.ndarray) -> np.ndarray:
        return ndimage.gaussian_filter(values * weight, _POOLING)[::_STRIDE, ::_STRIDE]

    support = pooled(weight) + 1e-6
    means = [pooled(plane) / support for plane in planes[:3]]
    variance = np.maximum(pooled(planes[0] ** 2) / support - means[0] ** 2, 0)
    features = np.stack([*means, np.log(variance + 1) / 2], axis=-1)
    examples = features[border[::_STRIDE, ::_STRIDE]]
    least = [_MIN_COLOUR_SPREAD] * len(means) + [_MIN_CONTRAST_SPREAD]
    # A border that crosses two surfaces has a wide spread, which must not admit all that lies
    # between.
    scales = np.clip(examples.std(0), least, 4 * np.array(least))
    tree = spatial.KDTree(examples[:: len(examples) // _MAX_EXAMPLES + 1] / scales)
    distances, _ = tree.query(features / scales, eps=0.5, distance_upper_bound=_FARTHEST)
    # Lone outliers are the texture's own rare features.
    is_near = ndimage.gaussian_filter(np.isfinite(distances).astype(np.float32), 2 * _POOLING) > 0.5
    enlarged = is_near.repeat(_STRIDE, 0).repeat(_STRIDE, 1)[: len(hole), : hole.shape[1]]
    return enlarged & usable | border
