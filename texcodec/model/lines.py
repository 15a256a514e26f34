"""Hold and render spectral lines: the part of a weave or a knit that repeats, with its phases."""

from dataclasses import dataclass

import numpy as np

from .. import fft

# In one file, which bounds the work for each pixel.
MAX_LINES = 1024


@dataclass(frozen=True)
class Lines:
    """Describe a pattern that repeats every `period` pixels (down, across).

    Line i has `cycles[i]` cycles in a period. In plane j it is the real part of
    (amplitudes[i, j, 0] + i amplitudes[i, j, 1]) * 2^(exponent / 2) * exp(i phase).
    """

    period: tuple[int, int]
    exponent: int
    cycles: np.ndarray
    amplitudes: np.ndarray

    def waves(self, plane: int) -> np.ndarray:
        return self.amplitudes[:, plane] @ np.array([1, 1j]) * 2 ** (self.exponent / 2)

    def cycles_across(self, shape: tuple[int, int]) -> np.ndarray:
        """Return whole numbers of cycles in a picture of this shape, so that it tiles.

        Rounding each line alone would pull harmonics out of step. So along each axis the pattern
        is cut at the length near the picture's where it comes closest to repeating.
        """
        power = (self.amplitudes**2).sum((1, 2))
        power = 1 + 255 * power // max(power.max(), 1)
        fitted = []
        for cycles, period, side in zip(self.cycles.T, self.period, shape, strict=True):
            slack = min(side // 6, period // 2)
            lengths = np.arange(side - slack, side + slack + 1)
            slip = (np.outer(lengths, cycles) + period // 2) % period - period // 2
            mismatch = (64 * slip // period) ** 2 @ power
            stretch = (100 * (lengths - side)) ** 2 * power.sum() // (2 * side**2)
            fitted.append(
                (2 * cycles * lengths[np.argmin(mismatch + stretch)] + period) // (2 * period)
            )
        return np.stack(fitted, axis=1)

    def render(self, plane: int, shape: tuple[int, int]) -> np.ndarray:
        """Return one plane of the pattern, seamless at this shape."""
        return self._summed(plane, self.cycles_across(shape), shape)

    def one_period(self, plane: int) -> np.ndarray:
        return self._summed(plane, self.cycles, self.period)

    def _summed(self, plane: int, cycles: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
        spectrum = np.zeros((shape[0], shape[1] // 2 + 1), np.complex64)
        waves = self.waves(plane) * (shape[0] * shape[1] / 2)
        for sign, values in (1, waves), (-1, waves.conj()):
            down, across = (sign * cycles % shape).T
            kept = (across <= shape[1] // 2) & ((down > 0) | (across > 0))
            np.add.at(spectrum, (down[kept], across[kept]), values[kept])
        return fft.inverse_real(spectrum, shape)
