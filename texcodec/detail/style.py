"""The encoder's settings for each tune."""

from dataclasses import dataclass

import numpy as np

from .survey import band_contrasts, central_crop


@dataclass(frozen=True)
class Style:
    """`bit_price` is squared error, in steps, that a bit is worth. `block_price` is the share of
    the bits that each doubling of a block's area must save. `chroma` and `tilt` go into `Steps`.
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


def look_style(planes: np.ndarray, step: float, bits_per_pixel: float, strength: float) -> Style:
    """Settings for the best look. As `strength` falls to 0, they give way to fidelity.

    The rules start from a regression of DISTS on random settings, over 23 textures.
    Fine, faint, coloured noise wants much grain, and can spare its highest frequencies for it.
    Textures of edges and smooth faces want little grain, and their edges coded.
    """
    crops = np.array([central_crop(plane) for plane in planes[:3]])
    colour_noise = np.abs(np.diff(crops[1:], axis=-1)).sum() / max(crops[1:].size, 1)
    colour = np.log(np.clip(1.3 * colour_noise / step, 0.06, 0.4)) + 2
    fine, _, coarse = band_contrasts(planes[0], 3)
    fineness = np.clip(np.log(fine / coarse), -0.8, 1.3) - 0.4
    spent = 0.3 * np.log((bits_per_pixel + 1e-6) / 0.5) + 0.18 * np.log(step / 13)
    # Once the finest band is well above the step, nothing is gained by slighting it.
    scarcity = np.clip(0.9 - np.log(fine / step), 0, 1)
    dose = np.clip(0.88 * (0.53 - spent + 0.2 * fineness + 0.14 * colour), 0.06, 0.66)
    # With next to nothing sent, the picture must become a sample of the model.
    emptiness = np.clip(np.log10(0.06 / (bits_per_pixel + 1e-6)), 0, 1)
    return Style(
        bit_price=0.22,
        block_price=0.004,
        chroma=round(strength * np.clip(-3 - 8 * fineness, -8, 4)),
        tilt=round(strength * scarcity * np.clip(2.5 + 5.5 * fineness, -2, 6)),
        dose=strength * float(dose + emptiness * (0.95 - dose)),
        activity=1.3,
        edge=1 + 0.15 * strength,
        sharpen=0.85 * strength,
        tone=strength,
    )
