"""Reduce an image once to a small matrix periodogram, from which all its moments follow."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import fft
from ..extension.symbols import Torus
from ..system.threads import thread_map

# Frequencies along each axis, at which the solver works.
NEWTON_GRID = 64
# Pixels a side, of one window whose periodogram is taken.
_MAX_WINDOW = 512
# White noise that keeps the periodogram regular: far below rounding noise, and Q's range finite.
NOISE_FLOOR = 0.004
# The largest ratio of powers in a spectrum, so that the solver stays within a double.
_DYNAMIC_RANGE = 1e7


@dataclass(frozen=True)
class Moments:
    """Hold the moments of a positive function on the Newton grid, so an extension always exists."""

    torus: Torus
    periodogram: np.ndarray

    def covariances(self, lags: np.ndarray) -> np.ndarray:
        return self.torus.moments(self.periodogram, lags)

    def cepstrum(self, lags: np.ndarray) -> np.ndarray:
        return self.torus.moments(self._mean_log[..., None, None], lags)

    def limited(self, dynamic_range: float) -> "Moments":
        """Return the moments with white noise added, so that the spectrum spans at most
        this range.
        """
        peaks = self.periodogram.diagonal(axis1=-2, axis2=-1).real.max((0, 1))
        return Moments(self.torus, self.periodogram + np.diag(peaks / dynamic_range))

    @cached_property
    def _mean_log(self) -> np.ndarray:
        # On arm64, LAPACK sets floating-point flags for complex matrices that are quite regular.
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.linalg.slogdet(self.periodogram)[1] / self.periodogram.shape[-1]


def taper(length: int) -> np.ndarray:
    """Return a Tukey window: without it the image's borders put a cross in the spectrum."""
    edge = np.minimum(np.arange(length) + 0.5, np.arange(length)[::-1] + 0.5) / (length / 8)
    return (np.sin(np.pi / 2 * np.minimum(edge, 1)) ** 2).astype(np.float32)


def measure(
    planes: np.ndarray,
    weight: np.ndarray | None = None,
    grid: tuple[int, int] = (NEWTON_GRID, NEWTON_GRID),
    floor: float = NOISE_FLOOR,
    emphasis: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None,
) -> Moments:
    """Average the periodograms of up to four windows over the cells of the Newton grid.

    `weight` fades out pixels that are not to be used. `emphasis` scales the amplitude at each
    frequency (down, across). White noise of variance `floor` is added.
    """
    count, height, width = planes.shape
    rows, columns = min(height, _MAX_WINDOW), min(width, _MAX_WINDOW)
    size = [max(2 * n, 1 << (max(rows, columns) - 1).bit_length()) for n in grid]
    border = np.outer(taper(rows), taper(columns))
    down, across = (np.fft.fftfreq(n).astype(np.float32) for n in size)
    response = emphasis(down[:, None], across) if emphasis else 1

    def one_window(corner: tuple[int, int]) -> tuple[np.ndarray, float]:
        area = np.s_[corner[0] : corner[0] + rows, corner[1] : corner[1] + columns]
        window = border if weight is None else border * weight[area]
        spectra = np.zeros((count, *size), np.complex64)
        for spectrum, plane in zip(spectra, planes[:, *area], strict=True):
            spectrum[:rows, :columns] = (plane - np.average(plane, weights=window)) * window
            spectrum[:] = fft.forward(spectrum, 2) * response
        return _cell_products(spectra, grid), float((window**2).sum())

    corners = [
        (top, left)
        for top in _window_starts(height, rows, weight is not None)
        for left in _window_starts(width, columns, weight is not None)
    ]
    products, energies = zip(*thread_map(one_window, corners), strict=True)
    periodogram = np.sum(products, axis=0) / max(sum(energies), 1e-9)
    periodogram += floor * np.eye(count)
    return Moments(Torus(grid), periodogram).limited(_DYNAMIC_RANGE)


def _window_starts(length: int, window: int, cover_all: bool) -> list[int]:
    if cover_all:
        return np.linspace(0, length - window, -(-length // window)).astype(int).tolist()
    if length < 1.25 * window:
        return [(length - window) // 2]
    first = max(0, length // 4 - window // 2)
    return [first, length - window - first]


def _cell_products(spectra: np.ndarray, grid: tuple[int, int]) -> np.ndarray:
    """Return the mean outer product in each cell of the half grid."""
    (index, down_share), (columns, across_share) = map(_cells, spectra.shape[1:], grid)
    half, share = columns[: grid[1] // 2 + 1], np.outer(down_share, across_share)
    products = []
    for rows in index:
        cells = spectra[:, rows[None, :, None], half[:, None, :]] * share
        cells = cells.reshape(len(spectra), len(half), -1).swapaxes(0, 1)
        products.append(cells @ cells.swapaxes(-1, -2).conj())
    return np.array(products)


def _cells(size: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each cell's frequencies and the roots of their weights.

    Edges count half, to centre it.
    """
    cell = size // count
    offsets = np.arange(cell + 1) - cell // 2
    shares = np.sqrt(np.where(abs(offsets) == cell // 2, 0.5, 1) / cell)
    return (cell * np.arange(count)[:, None] + offsets) % size, shares
