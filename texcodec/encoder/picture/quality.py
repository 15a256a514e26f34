"""Turn a quality or a PSNR into a quantiser step."""

from dataclasses import dataclass

import numpy as np

from ...limits import DEFAULT_QUALITY
from ...model.filters import split_band
from ...model.layers import STEP_OCTAVE
from .draft import Area
from .fidelity import error_at
from .rate_estimate import RateEstimator

# In code values: the step at quality 100.
_NEAR_LOSSLESS_STEP = 1.3
# The lowest quality still sends a byte for this many pixels.
_PIXELS_PER_BYTE_AT_LEAST = 4000
# The contrast of this many of the finest octaves masks errors.
_MASKING_OCTAVES = 2
# The default step, in code values, is this times a power of that contrast.
_MASKING_FACTOR = 1.2
# This is that power. Masking grows more slowly than contrast.
_MASKING_POWER = 0.78
# In code values: the limits of the default step.
_DEFAULT_STEPS = (1, 20)
# The stretch toward zero is steeper, since little is left to lose there.
_LOW_END_POWER = 1.5


@dataclass(frozen=True)
class LayerSteps:
    """Give a goal the steps of one layer's `planes`, of which `area` is a typical tile."""

    planes: np.ndarray
    area: Area
    estimator: RateEstimator

    def at_quality(self, quality: float) -> int:
        first = self.planes[0]
        return step_for_quality(quality, first[self.area], self.estimator, first.size)

    def at_psnr(self, psnr: float) -> int:
        return self.estimator.step_for_error(error_at(psnr) * self.planes.size)


def band_contrasts(plane: np.ndarray, count: int) -> list[float]:
    """Return the deviation of each of the finest octaves."""
    rest = plane.copy()
    return [float(split_band(rest, level).std()) + 1e-3 for level in range(count)]


def step_for_quality(
    quality: float, typical: np.ndarray, estimator: RateEstimator, pixel_count: int
) -> int:
    """Return the step for a quality, as a logarithm in 256ths of an octave.

    It runs between three steps: next to nothing sent, the default, and near-lossless. The default
    grows with the fine contrast of a `typical` piece, which masks errors.
    """
    contrast = sum(band_contrasts(typical, _MASKING_OCTAVES))
    usual = np.log2(np.clip(_MASKING_FACTOR * contrast**_MASKING_POWER, *_DEFAULT_STEPS))
    coarsest = estimator.step_for_size(pixel_count / _PIXELS_PER_BYTE_AT_LEAST) / STEP_OCTAVE
    anchors = max(coarsest, usual + 1), usual, min(np.log2(_NEAR_LOSSLESS_STEP), usual - 1)
    low = usual + (anchors[0] - usual) * (1 - min(quality / DEFAULT_QUALITY, 1)) ** _LOW_END_POWER
    high = np.interp(quality, (DEFAULT_QUALITY, 100), anchors[1:])
    return round(STEP_OCTAVE * (low if quality < DEFAULT_QUALITY else high))
