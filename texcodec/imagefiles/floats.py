"""Hold maps of floating-point values as 16 bits over their range."""

import numpy as np

from ..errors import InputError
from ..meaning.transfer import PEAK, Transfer
from .raster import Raster

# Light whose median gets fewer than this many of the 16-bit values would come back in bands.
_MIN_CODES = 256
# Light below this counts as black.
_BLACK = 1e-4
# Beyond this value, 16 bits are too coarse to give 0 and 1 codes of their own.
_MAX_WITH_ALPHA = 1 << 14


def from_floats(values: np.ndarray) -> Raster:
    """Return floats as an image.

    Its channels share one range: 0..1 or -1..1 if that holds them.
    """
    if not np.isfinite(values).all():
        raise InputError("the image holds NaN or infinity")
    values = values.astype(np.result_type(values, np.float32), copy=False)
    low, high, channels = float(values.min()), float(values.max()), values[0, 0].size
    if channels > 1 and low >= -1 and high <= 1:
        low, high = -1.0 if low < 0 else 0.0, 1.0
    elif channels > 2 and _usual(values[..., :3]) - low < (high - low) * _MIN_CODES / PEAK:
        raise InputError("high dynamic range (HDR) light is not supported: 16 bits cannot hold it")
    if max(-low, high) > np.finfo(np.float32).max:
        raise InputError("its values are too large for 32-bit floating point")
    if channels in (2, 4) and (low, high) != (0, 1) and max(-low, high) < _MAX_WITH_ALPHA:
        low, high = _with_exact_ends(low, high)
    transfer = Transfer(float(np.float32(low)), float(np.float32(high)), is_float=True)
    return Raster(transfer.codes(values), transfer=transfer)


def _usual(light: np.ndarray) -> float:
    """Return the median of the light. Black needs no fine steps, so it does not count."""
    lit = light[np.abs(light) > _BLACK]
    return float(np.median(lit)) if lit.size else np.inf


def _with_exact_ends(low: float, high: float) -> tuple[float, float]:
    """Return a range that gives 0 and 1 codes of their own, for clear and solid alpha."""
    low, high = min(low, 0), max(high, 1)
    step = 2.0 ** np.ceil(np.log2((high - low) / (PEAK - 1)))
    start = float(np.floor(low / step) * step)
    return start, start + float(PEAK * step)
