"""Telling a near-periodic texture, and turning one cell of it into spectral lines."""

import numpy as np

from .. import fft
from .filters import split_band
from .lines import Lines
from .moments import taper

_LINES_KEPT = 260
_LARGEST_CROP = 768
_SMALLEST_SIDE = 32
# A line stands this far above the median power around it, which noise seldom does.
_PROMINENCE = 20
# Lines are worth their bytes if they hold this share of the contrast.
_LEAST_SHARE = 0.12
# A cell spans several short periods, so that it varies, and stays small, so that it is sharp.
_CELL_SIDES = 40, 192
# Most of what differs from cell to cell is displacement, which looks like dirt if added as noise.
_FINE_VARIATION = 0.3


def is_periodic(plane: np.ndarray) -> bool:
    crop = plane[:_LARGEST_CROP, :_LARGEST_CROP]
    if min(crop.shape) < _SMALLEST_SIDE:
        return False
    power = np.abs(fft.forward_real((crop - crop.mean()) * np.outer(*map(taper, crop.shape)))) ** 2
    radius = _radius(crop.shape)
    contrast = power * _visibility(radius)
    lines = (power > _PROMINENCE * _background(power)) & (radius > 4 / min(crop.shape))
    return bool(contrast[lines].sum() > _LEAST_SHARE * contrast.sum())


def fit_lines(planes: np.ndarray) -> tuple[Lines, np.ndarray]:
    """The lines of one cell, and planes with the variation that the model should add to them."""
    crop = planes[:, :_LARGEST_CROP, :_LARGEST_CROP]
    coarse = crop.copy()
    for plane in coarse:
        for level in range(3):
            split_band(plane, level)
    fine = crop - coarse
    marks = _landmarks(fine[0])
    down, across = _repeat(marks), _repeat(marks.swapaxes(1, 2))
    slow = coarse.copy()
    for plane in slow:
        for level in 3, 4:
            split_band(plane, level)
    lines = _strongest_lines(_best_cell(crop - slow, marks, down, across))

    def change(values: np.ndarray) -> np.ndarray:
        return (values[:, down:, across:] - values[:, :-down, :-across]) * np.float32(0.5**0.5)

    return lines, change(0.7 * coarse + _FINE_VARIATION * fine)


def _radius(shape: tuple[int, ...]) -> np.ndarray:
    down, across = fft.frequencies(shape)
    return np.hypot(down[:, None], across)


def _visibility(radius: np.ndarray) -> np.ndarray:
    """Power counts for more toward fine detail, as it does to the eye."""
    return np.minimum(radius, 0.15)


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


def _landmarks(fine: np.ndarray) -> np.ndarray:
    """The picture and the local direction of its grain: in parquet only the second repeats."""
    down, across = np.gradient(fine)
    direction = np.abs(down) - np.abs(across)
    for level in 0, 1:
        split_band(direction, level)
    return np.array([(mark - mark.mean()) / (mark.std() + 1e-6) for mark in (fine, direction)])


def _repeat(marks: np.ndarray) -> int:
    """The number of rows after which the picture is most like itself."""
    height = marks.shape[1]
    marks = marks[..., :: max(1, marks.shape[2] // 128)]
    products = np.einsum("kyx,kzx->yz", marks, marks, optimize=True)
    lags = np.arange(min(_CELL_SIDES[0], height // 4), min(_CELL_SIDES[1], height // 2) + 1)
    likeness = np.array([products.diagonal(lag).mean() for lag in lags])
    return int(lags[np.argmax(likeness * lags**-0.15)])


def _best_cell(planes: np.ndarray, marks: np.ndarray, down: int, across: int) -> np.ndarray:
    """The cell whose opposite sides agree best, cross-faded so that it tiles."""
    fade = min(down, across) // 6
    height, width = marks.shape[1:]

    def mismatch(corner: tuple[int, int]) -> float:
        window = marks[:, corner[0] :, corner[1] :][:, : down + fade, : across + fade]
        ends = window[:, down:] - window[:, :fade], window[..., across:] - window[..., :fade]
        return sum(np.mean(end**2) for end in ends) / (np.mean(window**2) + 1e-6)

    tops, lefts = (
        np.linspace(0, room - fade, 16).astype(int) for room in (height - down, width - across)
    )
    top, left = min(((y, x) for y in tops for x in lefts), key=mismatch)
    cell = planes[:, top : top + down + fade, left : left + across + fade].copy()
    share = ((np.arange(fade, 0, -1) - 0.5) / fade)[:, None]
    for period in down, across:
        cell[:, :fade] += share * (cell[:, period:] - cell[:, :fade])
        cell = cell[:, :period].swapaxes(1, 2)
    return cell


def _strongest_lines(cell: np.ndarray) -> Lines:
    _, height, width = cell.shape
    spectra = fft.forward_real(cell) * (2 / (height * width))
    down, across = fft.frequencies((height, width))
    # Each line counts once, and none lies at Nyquist.
    once = ((across > 0) | (down[:, None] > 0)) & (across < 0.5) & (down[:, None] > -0.5)
    merit = ((np.abs(spectra) ** 2).sum(0) * _visibility(_radius((height, width))) * once).ravel()
    count = min(_LINES_KEPT, np.count_nonzero(merit >= merit.max() / 1e4), once.sum())
    row, column = np.divmod(np.argsort(-merit)[:count], len(across))
    cycles = np.stack([np.rint(down[row] * height), column], axis=1).astype(np.int64)
    order = np.lexsort(cycles.T[::-1])
    waves = spectra[:, row, column].T[order]
    step = max(np.median(np.abs(waves).max(1)) / 2, np.abs(waves).max() / 4000, 2.0**-12)
    exponent = round(2 * np.log2(step))
    parts = np.stack([waves.real, waves.imag], axis=-1) / 2 ** (exponent / 2)
    return Lines((height, width), exponent, cycles[order], np.rint(parts).astype(np.int64))
