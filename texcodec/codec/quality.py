"""The quality dial: from a number to a quantiser step."""

import numpy as np

from ..detail.survey import Survey, band_contrasts
from ..model.integer_math import OCTAVE
from .options import DEFAULT_QUALITY
from .search import solve

_NEAR_LOSSLESS_STEP = 1.3


def base_for_quality(quality: float, lead: np.ndarray, survey: Survey) -> int:
    """Log-linear between three steps: next to nothing sent, the default, and near-lossless.

    The default step grows with the texture's fine contrast, which masks errors.
    """
    contrast = sum(band_contrasts(lead, 2))
    usual = np.log2(np.clip(1.2 * contrast**0.78, 1, 20))
    coarsest = solve(survey.size, lead.size / 4000, rising=False) / OCTAVE
    anchors = max(coarsest, usual + 1), usual, min(np.log2(_NEAR_LOSSLESS_STEP), usual - 1)
    # The stretch toward zero is steeper, since little is left to lose there.
    low = usual + (anchors[0] - usual) * (1 - min(quality / DEFAULT_QUALITY, 1)) ** 1.5
    high = np.interp(quality, (DEFAULT_QUALITY, 100), anchors[1:])
    return round(OCTAVE * (low if quality < DEFAULT_QUALITY else high))
