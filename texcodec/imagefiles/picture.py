"""A picture as an image file gives it."""

from typing import NamedTuple

import numpy as np

from ..colour import Colour


class Picture(NamedTuple):
    """`pixels` is uint8 or uint16, the right way up, with a channel axis unless it is grey.

    With a `span`, the file has floats, and the values 0 and 65535 stand for its two ends.
    """

    pixels: np.ndarray
    colour: Colour = Colour()
    span: tuple[float, float] | None = None
