"""A picture as an image file gives it."""

from typing import NamedTuple

import numpy as np

from ..colour import Colour


class Picture(NamedTuple):
    """`pixels` is uint8 or uint16, the right way up, with a channel axis unless it is grey."""

    pixels: np.ndarray
    colour: Colour = Colour()
