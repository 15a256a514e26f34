"""An image reduced once to a small matrix periodogram, from which all its moments follow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import fft
from ..extension.symbols import Torus
from ..threads import thread_map

NEWTON_GRID = 64
_LARGEST_WINDOW = 512
# White noise that keeps the periodogram regular: far below rounding noise, and Q's range finite.
NOISE_FLOOR = 0.004
_DYNAMIC_RANGE = 1e7


@dataclass(frozen=True)
class Moments:
    """Moments of a positive function on the Newton grid, so an extension always exists."""

    torus: Torus
    periodogram: np.ndarray

    def covariances(self, lags: np.ndarray) -> np.ndarray:
        return self.torus.moments(self.periodogram, lags)

    def cepstrum(self, lags: np.ndarray) -> np.ndarray:
        return self.torus.moments(self._mean_log[..., None, None], lags)

    def limited(self, dynamic_range: float) -> "Moments":
        """With white noise added, so that the spectrum spans at most this range."""
        peaks = self.periodogram.diagonal(axis1=-2, axis2=-1).real.max((0, 1))
        return Moments(self.torus, self.periodogram + np.diag(peaks / dynamic_range))

    @cached_property
    def _mean_log(self) -> np.ndarray:
        return np.linalg.slogdet(self.periodogram)[1] / self.periodogram.shape[-1]


def taper(length: int) -> np.ndarray:
    """A Tukey window: without it the image's borders put a cross in the spectrum."""
    edge = np.minimum(np.arange(length) + 0.5, np.arange(length)[::-1] + 0.5) / (length / 8)
    return (np.sin(np.pi / 2 * np.minimum(edge, 1)) ** 2).astype(np.float32)


def measure(
    planes: np.ndarray, weight: np.ndarray | None = None, grid: int = NEWTON_GRID
) -> Moments:
    """Average the periodograms of up to four windows over the cells of the Newton grid.

    `weight` fades out pixels that are not to be used.
    """
    count, height, width = planes.shape
    rows, columns = min(height, _LARGEST_WINDOW), min(width, _LARGEST_WINDOW)
    size = max(2 * grid, 1 << (max(rows, columns) - 1).bit_length())
    border = np.outer(taper(rows), taper(columns))

    def one_window(corner: tuple[int, int]) -> tuple[np.ndarray, float]:
        area = np.s_[corner[0] : corner[0] + rows, corner[1] : corner[1] + columns]
        window = border if weight is None else border * weight[area]
        spectra = np.zeros((count, size, size), np.complex64)
        for spectrum, plane in zip(spectra, planes[:, *area], strict=True):
            spectrum[:rows, :columns] = (plane - np.average(plane, weights=window)) * window
            spectrum[:] = fft.forward(spectrum, 2)
        return _cell_products(spectra, grid), float((window**2).sum())

    corners = [
        (top, left)
        for top in _window_starts(height, rows, weight is not None)
        for left in _window_starts(width, columns, weight is not None)
    ]
    products, energies = zip(*thread_map(one_window, corners), strict=True)
    periodogram = np.sum(products, axis=0) / max(sum(energies), 1e-9)
    periodogram += NOISE_FLOOR * np.eye(count)
    return Moments(Torus((grid, grid)), periodogram).limited(_DYNAMIC_RANGE)


def _window_starts(length: int, window: int, cover_all: bool) -> list[int]:
    if cover_all:
        return np.linspace(0, length - window, -(-length // window)).astype(int).tolist()
    if length < 1.25 * window:
        return [(length - window) // 2]
    first = max(0, length // 4 - window // 2)
    return [first, length - window - first]


def _cell_products(spectra: np.ndarray, grid: int) -> np.ndarray:
    """Mean outer product in each cell. A cell's edge frequencies count half, to centre it."""
    count, size = spectra.shape[:2]
    cell = size // grid
    offsets = np.arange(cell + 1) - cell // 2
    index = (cell * np.arange(grid)[:, None] + offsets) % size
    half = index[: grid // 2 + 1]
    share = np.sqrt(np.where(abs(offsets) == cell // 2, 0.5, 1) / cell)
    products = []
    for rows in index:
        cells = spectra[:, rows[None, :, None], half[:, None, :]] * np.outer(share, share)
        cells = cells.reshape(count, len(half), -1).swapaxes(0, 1)
        products.append(cells @ cells.swapaxes(-1, -2).conj())
    return np.array(products)
