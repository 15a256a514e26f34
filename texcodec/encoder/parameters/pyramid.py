"""A picture at halving resolutions."""

import numpy as np
from PIL import Image

from ...model.levels import MAX_LEVELS
from ...system.threads import thread_map

# A smaller level has too few pixels to fit a model to.
_SMALLEST_SIDE = 24


def resized(planes: np.ndarray, height: int, width: int) -> np.ndarray:
    """With Lanczos's kernel, which the decoder enlarges by too."""
    result = np.empty((len(planes), height, width), np.float32)

    def resize(index: int) -> None:
        picture = Image.fromarray(planes[index])
        result[index] = np.asarray(picture.resize((width, height), Image.Resampling.LANCZOS))

    thread_map(resize, range(len(planes)))
    return result


def build_pyramid(planes: np.ndarray) -> list[np.ndarray]:
    levels = [planes]
    while min(levels[-1].shape[1:]) >= 2 * _SMALLEST_SIDE and len(levels) < MAX_LEVELS:
        height, width = levels[-1].shape[1:]
        levels.append(resized(levels[-1], (height + 1) // 2, (width + 1) // 2))
    return levels
