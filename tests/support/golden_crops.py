"""This module lists windows of the golden pictures and planes, each with the pixels that it shows.

A window must be a crop of the whole wherever its edges fall. The golden pixels thus check every
margin and every last column, with no further file.
"""

import itertools
import json
import random

import numpy as np

from support.golden_views import HEADERS, VIEWS, view_path
from support.samples import GOLDEN

# Larger pictures take too long to decode many times.
MAX_PIXELS = 20_000
WINDOWS_PER_PICTURE = 4
# The kernels work on runs of up to this many pixels, so these widths leave every remainder.
MAX_RUN = 64


def pictures():
    """Yield the name and the pixels of each small picture whose maps have one size."""
    for name, ((width, height, is_picture, *_), *maps) in json.loads(HEADERS.read_text()).items():
        has_one_size = all(tuple(each[1:3]) == (width, height) for each in maps)
        if is_picture and has_one_size and width * height <= MAX_PIXELS and "columns" not in name:
            yield name, np.load(GOLDEN / "2" / f"{name}.npz")["pixels"]


def random_span(dice, side):
    start = dice.randrange(side)
    return start, dice.randint(1, side - start)


def crops():
    """Yield a file's name, the options that decode a window of it, and that window's pixels."""
    for name, pixels in pictures():
        dice = random.Random(name)
        for _ in range(WINDOWS_PER_PICTURE):
            (y, height), (x, width) = (random_span(dice, side) for side in pixels.shape[:2])
            yield name, {"window": (x, y, width, height)}, pixels[y : y + height, x : x + width]
    planes = [(name, options) for name, options in VIEWS if options.get("endless")]
    for (name, options), width in itertools.product(planes, [1, 2]):
        x, y, _, height = options["window"]
        pixels = np.load(view_path(name, options))["pixels"]
        yield name, options | {"window": (x, y, width, height)}, pixels[:, :width]
    # The first has filter banks, and in the second the window's margin comes to cross the border.
    for name, right in itertools.product(["limit-regions", "drawn-tiling"], range(MAX_RUN)):
        pixels = np.load(GOLDEN / "2" / f"{name}.npz")["pixels"][40:48, 33 : 34 + right]
        yield name, {"window": (33, 40, right + 1, 8)}, pixels
