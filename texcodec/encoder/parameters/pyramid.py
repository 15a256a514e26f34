"""Build the pyramid of a picture, each level at half the size of the last."""

import numpy as np
from PIL import Image

from ...model.levels import MAX_LEVELS
from ...system.threads import thread_map

# A smaller level has too few pixels to fit a model to.
MIN_SIDE = 24
# Fine pixels that Lanczos's kernel reads beyond an edge, with some to spare.
_KERNEL_RADIUS = 8


def resized(planes: np.ndarray, height: int, width: int) -> np.ndarray:
    """Return the planes resized with Lanczos's kernel, which the decoder enlarges by too."""
    result = np.empty((len(planes), height, width), np.float32)

    def resize(index: int) -> None:
        picture = Image.fromarray(planes[index])
        result[index] = np.asarray(picture.resize((width, height), Image.Resampling.LANCZOS))

    thread_map(resize, range(len(planes)))
    return result


def halved(planes: np.ndarray, wraps: tuple[bool, bool]) -> np.ndarray:
    """Return the next level of a picture, whose sides are rounded down."""
    _, height, width = planes.shape
    top, left = (_KERNEL_RADIUS * is_wrapped for is_wrapped in wraps)
    result = np.empty((len(planes), height // 2, width // 2), np.float32)
    for plane, out in zip(planes, result, strict=True):
        picture = Image.fromarray(np.pad(plane, ((top, top), (left, left)), "wrap"))
        box = left, top, left + width, top + height
        out[:] = picture.resize(out.shape[::-1], Image.Resampling.LANCZOS, box)
    return result


def build_pyramid(planes: np.ndarray) -> list[np.ndarray]:
    levels = [planes]
    while min(levels[-1].shape[1:]) >= 2 * MIN_SIDE and len(levels) < MAX_LEVELS:
        height, width = levels[-1].shape[1:]
        levels.append(resized(levels[-1], (height + 1) // 2, (width + 1) // 2))
    return levels
