"""Spectral lines: the part of a weave or a knit that repeats, with its phases."""

from dataclasses import dataclass

import numpy as np

from .. import fft
from .filters import split_band

MAX_LINES = 1024
_LINES_KEPT = 230
_LARGEST_CROP = 1024
_SMALLEST_SIDE = 32
# A line stands this far above the median power around it, which noise does once in 10^6 bins.
_PROMINENCE = 20
# Lines are worth their bytes if they hold this share of the contrast.
_LEAST_SHARE = 0.12


@dataclass(frozen=True)
class Lines:
    """A pattern that repeats every `period` pixels (down, across).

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
        """Whole numbers of cycles in a picture of this shape, so that it tiles.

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
        """One plane of the pattern, seamless at this shape."""
        spectrum = np.zeros((shape[0], shape[1] // 2 + 1), np.complex64)
        cycles, waves = self.cycles_across(shape), self.waves(plane) * (shape[0] * shape[1] / 2)
        for sign, values in (1, waves), (-1, waves.conj()):
            down, across = (sign * cycles % shape).T
            kept = (across <= shape[1] // 2) & ((down > 0) | (across > 0))
            np.add.at(spectrum, (down[kept], across[kept]), values[kept])
        return fft.inverse_real(spectrum, shape)


def find_lines(planes: np.ndarray, tiles: tuple[bool, bool]) -> tuple[Lines, np.ndarray] | None:
    """The lines of a near-periodic texture and one period of what they leave; else None."""
    if min(planes.shape[1:]) < _SMALLEST_SIDE:
        return None
    lead = planes[0, :_LARGEST_CROP, :_LARGEST_CROP]
    coarse = lead.copy()
    fine = np.add.reduce([split_band(coarse, level, (False, False)) for level in range(3)])
    height, width = (
        len(lines) if whole and len(lines) == side else _best_repeat(lines)
        for lines, whole, side in zip((fine, fine.T), tiles, planes.shape[1:], strict=True)
    )
    period, crop = (height, width), planes[:, :height, :width]
    spectra = fft.forward_real(crop) * (2 / crop[0].size)
    down, across = fft.frequencies(period)
    # Weighted toward fine detail, as the eye is. Each line is counted once, and not at Nyquist.
    radius = np.hypot(down[:, None], across)
    once = ((across > 0) | (down[:, None] > 0)) & (across < 0.5) & (down[:, None] > -0.5)
    power = (np.abs(spectra) ** 2).sum(0)
    contrast = power * np.minimum(radius, 0.12) * once
    prominence = power / _background(power) * (radius > 4 / min(period))
    if contrast[prominence > _PROMINENCE].sum() <= _LEAST_SHARE * contrast.sum():
        return None
    merit = np.where(prominence > _PROMINENCE / 3, contrast, 0).ravel()
    chosen = np.argsort(-merit)[: min(_LINES_KEPT, np.count_nonzero(merit > merit.max() / 1e4))]
    row, column = np.divmod(chosen, len(across))
    cycles = np.stack([np.rint(down[row] * period[0]), column], axis=1).astype(np.int64)
    order = np.lexsort(cycles.T[::-1])
    waves = spectra[:, row, column].T[order]
    step = max(np.median(np.abs(waves).max(1)) / 2.5, np.abs(waves).max() / 4000, 2.0**-12)
    exponent = round(2 * np.log2(step))
    parts = np.stack([waves.real, waves.imag], axis=-1) / 2 ** (exponent / 2)
    lines = Lines(period, exponent, cycles[order], np.rint(parts).astype(np.int64))
    return lines, crop - np.stack([lines.render(plane, period) for plane in range(len(crop))])


def _best_repeat(lines: np.ndarray) -> int:
    """How many of these rows to keep, so that the next ones look most like the first."""
    overlap = max(4, len(lines) // 32)
    lengths = np.arange(len(lines) * 2 // 3, len(lines) - overlap + 1)
    errors = [
        np.mean((lines[length : length + overlap] - lines[:overlap]) ** 2) for length in lengths
    ]
    return int(lengths[np.argmin(errors * (1.3 - 0.3 * lengths / len(lines)))])


def _background(power: np.ndarray) -> np.ndarray:
    """The greater of the medians along each bin's row and its column: a ridge is no line."""
    padded = np.pad(np.pad(power, ((8, 8), (0, 0)), "wrap"), ((0, 0), (8, 8)), "reflect")
    height, width = power.shape
    offsets = (0, 2, 4, 6, 7, 9, 10, 12, 14)
    medians = [
        np.sort([padded[y : y + height, x : x + width] for y, x in places], axis=0)[4]
        for places in ([(o, 8) for o in offsets], [(8, o) for o in offsets])
    ]
    return np.maximum(*medians) + 1e-12
