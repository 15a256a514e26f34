"""Say which value each of a map's integer codes stands for."""

from dataclasses import dataclass

import numpy as np

# The greatest 16-bit code. Floats are always held in 16 bits.
PEAK = 65535


@dataclass(frozen=True)
class Transfer:
    """Map codes to values, on a straight line from `low` at 0 to `high` at the greatest code.

    With `is_float`, the source held the values and not the codes, so users get floats back.
    """

    low: float = 0.0
    high: float = 1.0
    is_float: bool = False

    @property
    def float_range(self) -> tuple[float, float] | None:
        return (self.low, self.high) if self.is_float else None

    def values(self, codes: np.ndarray) -> np.ndarray:
        if not self.is_float:
            return codes / np.float32(np.iinfo(codes.dtype).max)
        return np.linspace(self.low, self.high, PEAK + 1).astype(np.float32)[codes]

    def codes(self, values: np.ndarray) -> np.ndarray:
        """Return the nearest 16-bit codes."""
        return np.rint(self.share_of(values.astype(float)) * PEAK).clip(0, PEAK).astype(np.uint16)

    def share_of(self, values: np.ndarray | float) -> np.ndarray | float:
        """Return where values lie among the codes, from 0 at the least to 1 at the greatest."""
        return (values - self.low) / (self.high - self.low or 1)


# The codes of an ordinary image, which a shader samples as 0 to 1.
INTEGERS = Transfer()
# Floats that are colours, or vectors that have been moved into their range.
UNSIGNED = Transfer(0.0, 1.0, True)
# Floats that are vectors as they are.
SIGNED = Transfer(-1.0, 1.0, True)
