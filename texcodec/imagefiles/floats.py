"""Hold maps of floating-point values as 16 bits over their range."""

import numpy as np

from ..errors import InputError
from .picture import Picture

# The range of vectors that are stored as they are.
SIGNED = (-1.0, 1.0)
# The range of colours, and of vectors that are moved into it.
UNSIGNED = (0.0, 1.0)
# The largest 16-bit code.
_PEAK = 65535
# Light whose median gets fewer than this many of the 16-bit values would come back in bands.
_MIN_CODES = 256
# Light below this counts as black.
_BLACK = 1e-4
# Beyond this value, 16 bits are too coarse to give 0 and 1 codes of their own.
_MAX_WITH_ALPHA = 1 << 14


def from_floats(values: np.ndarray) -> Picture:
    """Return floats as a picture.

    Its channels share one range: 0..1 or -1..1 if that holds them.
    """
    if not np.isfinite(values).all():
        raise InputError("the image holds NaN or infinity")
    values = values.astype(np.result_type(values, np.float32), copy=False)
    low, high, channels = float(values.min()), float(values.max()), values[0, 0].size
    if channels > 1 and low >= -1 and high <= 1:
        low, high = -1.0 if low < 0 else 0.0, 1.0
    elif channels > 2 and _usual(values[..., :3]) - low < (high - low) * _MIN_CODES / _PEAK:
        raise InputError("high dynamic range (HDR) light is not supported: 16 bits cannot hold it")
    if max(-low, high) > np.finfo(np.float32).max:
        raise InputError("its values are too large for 32-bit floating point")
    if channels in (2, 4) and (low, high) != UNSIGNED and max(-low, high) < _MAX_WITH_ALPHA:
        low, high = _with_exact_ends(low, high)
    low, high = float(np.float32(low)), float(np.float32(high))
    return Picture(to_codes(values, (low, high)), value_range=(low, high))


def _usual(light: np.ndarray) -> float:
    """Return the median of the light. Black needs no fine steps, so it does not count."""
    lit = light[np.abs(light) > _BLACK]
    return float(np.median(lit)) if lit.size else np.inf


def _with_exact_ends(low: float, high: float) -> tuple[float, float]:
    """Return a range that gives 0 and 1 codes of their own, for clear and solid alpha."""
    low, high = min(low, 0), max(high, 1)
    step = 2.0 ** np.ceil(np.log2((high - low) / (_PEAK - 1)))
    start = float(np.floor(low / step) * step)
    return start, start + float(_PEAK * step)


def to_codes(values: np.ndarray, value_range: tuple[float, float]) -> np.ndarray:
    low, high = value_range
    return (
        np.rint((values.astype(float) - low) / (high - low or 1) * _PEAK)
        .clip(0, _PEAK)
        .astype(np.uint16)
    )


def to_floats(codes: np.ndarray, value_range: tuple[float, float]) -> np.ndarray:
    return np.linspace(*value_range, _PEAK + 1).astype(np.float32)[codes]


def with_value_range(picture: Picture, value_range: tuple[float, float]) -> Picture:
    """Return the same values, on other codes."""
    assert picture.value_range
    codes = to_codes(to_floats(np.arange(_PEAK + 1), picture.value_range), value_range)
    return picture._replace(pixels=codes[picture.pixels], value_range=value_range)
