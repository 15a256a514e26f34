"""Find the places in a picture that look like the surroundings of a cell."""

import itertools

import numpy as np

from ... import fft

# The best place is kept in each square of a grid with this many squares a side.
_GRID = 64
# Places are different ones if they lie this share of the picture apart.
_OTHER = 1 / 7
# A cell fits itself, and a clone brush leaves a few copies, so this many best places say nothing.
_PASSED_OVER = 3
# This share of the guide's variance is added, so that flat places do not match by chance.
_FLAT = 0.01


class Matcher:
    """Correlate the surroundings of cells in `pattern`, which repeats, with all of `guide`.

    Both are stacks of planes, shaped (plane, y, x).
    """

    def __init__(self, guide: np.ndarray, pattern: np.ndarray, cells: tuple[int, ...]) -> None:
        self.shape, self.pattern, self.cells = guide.shape[1:], pattern, cells
        self.cell = np.divide(pattern.shape[1:], cells)
        self._offsets = [
            np.arange(-int(side / 2), int(1.5 * side)) if count > 1 else np.arange(int(side))
            for side, count in zip(self.cell, cells, strict=True)
        ]
        tapers = (np.hanning(len(each) + 2)[1:-1] ** 0.5 for each in self._offsets)
        self._window = np.outer(*tapers).astype(np.float32)
        self._window /= self._window.sum()
        self._spectra = fft.forward_real(guide)
        window = self._conjugate_spectrum(self._window)
        means = fft.inverse_real(self._spectra * window, self.shape)
        squares = fft.inverse_real(fft.forward_real((guide**2).sum(0)) * window, self.shape)
        variances = np.maximum(squares - (means**2).sum(0), 0)
        self._deviations = np.sqrt(variances + _FLAT * guide.var((1, 2)).sum() + 1e-9)

    def _conjugate_spectrum(self, piece: np.ndarray) -> np.ndarray:
        canvas = np.zeros((*piece.shape[:-2], *self.shape), np.float32)
        canvas[..., *_wrapped(self._offsets, self.shape)] = piece
        return fft.forward_real(canvas).conj()

    def corners(self) -> list[tuple[int, ...]]:
        """Return the top left pixel of each cell, row by row."""
        sides = zip(self.pattern.shape[1:], self.cells, strict=True)
        return list(itertools.product(*([n * side // k for n in range(k)] for side, k in sides)))

    def correlations(self, corner: tuple[int, ...]) -> np.ndarray:
        """Return the correlation of a cell with each place of the guide."""
        around = [start + each for start, each in zip(corner, self._offsets, strict=True)]
        piece = self.pattern[:, *_wrapped(around, self.pattern.shape[1:])]
        piece = piece - (piece * self._window).sum((1, 2), keepdims=True)
        deviation = np.sqrt((piece**2 * self._window).sum()) + 1e-9
        products = self._spectra * self._conjugate_spectrum(piece * self._window / deviation)
        return fft.inverse_real(products.sum(0), self.shape) / self._deviations


def _wrapped(positions: list[np.ndarray], shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    return positions[0][:, None] % shape[0], positions[1] % shape[1]


def peaks_of(scores: np.ndarray, spans: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Return the best place in each square of a grid over the `spans`, and its score."""
    spans = np.c_[(0, 0), scores.shape] if spans is None else spans
    scores = scores[slice(*spans[0]), slice(*spans[1])]
    down, across = (-(-side // _GRID) for side in scores.shape)
    padding = (0, -len(scores) % down), (0, -scores.shape[1] % across)
    squares = np.pad(scores, padding, constant_values=-1)
    squares = squares.reshape(len(squares) // down, down, -1, across).swapaxes(1, 2)
    rows, columns = np.indices(squares.shape[:2]).reshape(2, -1)
    squares = squares.reshape(-1, down * across)
    y, x = np.divmod(squares.argmax(1), across)
    return np.c_[rows * down + y, columns * across + x] + spans[:, 0], squares.max(1)


def distances(places: np.ndarray, place: object, shape: tuple[int, ...]) -> np.ndarray:
    """Return the distances on each axis in shares of the picture, the short way round."""
    return np.abs(((places - np.asarray(place)) / shape + 0.5) % 1 - 0.5)


def repeating_score(
    scores: np.ndarray, spans: np.ndarray | None = None, passed_over: int = _PASSED_OVER
) -> float:
    """Return the best score that is left when the best few places are passed over."""
    places, best = peaks_of(scores, spans)
    for _ in range(passed_over):
        best[distances(places, places[best.argmax()], scores.shape).max(1) < _OTHER] = 0
    return float(best.max())
