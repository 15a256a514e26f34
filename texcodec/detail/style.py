"""The encoder's settings for each tune."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Style:
    """`bit_price` is squared error, in steps, that a bit is worth. `block_price` is the share of
    the bits that each doubling of a block's area must save. `chroma` and `tilt` are as in `Steps`.
    The others are strengths from 0: of the grain, of its following local activity, of the edge
    filter, and of the two kinds of tone curve.
    """

    bit_price: float = 0.4
    block_price: float = 0.0005
    chroma: int = 0
    tilt: int = 0
    dose: float = 0.0
    activity: float = 0.0
    edge: float = 1.0
    sharpen: float = 0.0
    tone: float = 0.0


PLAIN = Style()
OVERRIDE = {}


def look_style(lead: np.ndarray, step: float) -> Style:
    from dataclasses import replace

    return replace(Style(0.25, 0.01, -4, 0, 0.5, 1.3, 1.2, 0.7, 1.0), **OVERRIDE)
