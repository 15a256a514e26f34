"""Where in the picture each cell of the plane may take its patch from."""

import itertools

import numpy as np

from ... import fft
from ...model.endless import MAX_CHOICES
from ...model.filters import Wraps
from ...system.threads import thread_map

_CHOICES = 12
_GRID = 64
# A place fits if it correlates with its cell by this share of what the best other places do.
_FITTING_SHARE = 0.7
# In such shares: the price of a place that many cells use, and of one in line with another choice.
_USE_PRICE = 0.15
_LINE_PRICE = 0.15
# The places of one cell lie at least this share of the picture apart.
_APART = 1 / 12
_OTHER = 1 / 7
_PASSED_OVER = 3
_MIN_OVERLAP = 1 / 8
_LONG_PERIOD_CREDIT = 0.1
_CLEAR_PATTERN = 0.55


def _likenesses(guide: np.ndarray, axis: int) -> np.ndarray:
    """The picture's correlation with itself at each shift, where the two overlap."""
    lines = np.moveaxis(guide - guide.mean(), axis, 1)
    side = lines.shape[1]
    spectra = fft.forward_real(np.pad(lines, ((0, 0), (0, side))), 1)
    products = fft.inverse_real((np.abs(spectra) ** 2).sum(0).astype(np.complex64), (2 * side,))
    return products[:side] * side / (side - np.arange(side)) / (products[0] + 1e-9)


def period_of(guide: np.ndarray, axis: int) -> int:
    """Of a picture that does not tile: the long shift at which it is most like itself."""
    side = guide.shape[axis]
    shifts = np.arange(side // 2, int(side * (1 - _MIN_OVERLAP)) + 1)
    merits = _likenesses(guide, axis)[shifts] + _LONG_PERIOD_CREDIT * shifts / side
    return int(shifts[np.argmax(merits)])


def is_in_step(guide: np.ndarray, axis: int) -> bool:
    """False if there is a pattern, and the picture's side is no whole number of its repeats."""
    likenesses, period = _likenesses(guide, axis), period_of(guide, axis)
    rest = len(likenesses) - period
    found, wrapped = likenesses[period], likenesses[rest - 1 : rest + 2].max()
    return bool(found < _CLEAR_PATTERN or wrapped > found / 2)


def allowed_spans(
    shape: tuple[int, ...], cell: np.ndarray, wraps: Wraps, rim: float = 0
) -> np.ndarray:
    """For each axis, the first place and the one after the last. A patch may span two cells, and
    keeps this share of the picture away from an open edge.
    """
    margins = rim * np.array(shape) + 1
    within = np.c_[np.ceil(margins + cell / 2), shape - np.ceil(margins + 1.5 * cell)]
    return np.array(np.where(np.array(wraps)[:, None], np.c_[(0, 0), shape], within), int)


def free_places(spans: np.ndarray) -> np.ndarray:
    """Spread evenly, with no two on a line, by multiples of the plastic number's inverse powers."""
    plastic = 1.324717957
    shares = np.outer(np.arange(MAX_CHOICES), (1 / plastic, 1 / plastic**2)) % 1
    shares = (shares + np.random.default_rng(0).random(shares.shape) / 16) % 1
    return (spans[:, 0] + shares * (spans[:, 1] - spans[:, 0])).astype(int)


class Matcher:
    """Compares the surroundings of cells in `pattern`, which repeats, with all of `guide`."""

    def __init__(self, guide: np.ndarray, pattern: np.ndarray, cells: tuple[int, ...]) -> None:
        self.shape, self.pattern, self.cells = guide.shape, pattern, cells
        self.cell = np.divide(pattern.shape, cells)
        self._offsets = [np.arange(-int(side / 2), int(1.5 * side)) for side in self.cell]
        tapers = (np.hanning(len(each) + 2)[1:-1] ** 0.5 for each in self._offsets)
        self._window = np.outer(*tapers).astype(np.float32)
        self._window /= self._window.sum()
        self._spectrum = fft.forward_real(guide)
        means = self._correlated(self._spectrum, self._window)
        variances = self._correlated(fft.forward_real(guide**2), self._window) - means**2
        self._spreads = np.sqrt(np.maximum(variances, 0) + 0.01 * guide.var() + 1e-9)

    def _correlated(self, spectrum: np.ndarray, piece: np.ndarray) -> np.ndarray:
        canvas = np.zeros(self.shape, np.float32)
        canvas[_wrapped(self._offsets, self.shape)] = piece
        return fft.inverse_real(spectrum * fft.forward_real(canvas).conj(), self.shape)

    def corners(self) -> list[tuple[int, ...]]:
        sides = zip(self.pattern.shape, self.cells, strict=True)
        return list(itertools.product(*([n * side // k for n in range(k)] for side, k in sides)))

    def peaks(self, corner: tuple[int, ...], spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best place in each square of a grid, and its correlation with the cell."""
        around = [start + each for start, each in zip(corner, self._offsets, strict=True)]
        piece = self.pattern[_wrapped(around, self.pattern.shape)]
        piece = piece - (piece * self._window).sum()
        spread = np.sqrt((piece**2 * self._window).sum()) + 1e-9
        scores = self._correlated(self._spectrum, piece * self._window / spread) / self._spreads
        scores = scores[slice(*spans[0]), slice(*spans[1])]
        down, across = (-(-side // _GRID) for side in scores.shape)
        padding = (0, -len(scores) % down), (0, -scores.shape[1] % across)
        squares = np.pad(scores, padding, constant_values=-1)
        squares = squares.reshape(len(squares) // down, down, -1, across).swapaxes(1, 2)
        rows, columns = np.indices(squares.shape[:2]).reshape(2, -1)
        squares = squares.reshape(-1, down * across)
        y, x = np.divmod(squares.argmax(1), across)
        return np.c_[rows * down + y, columns * across + x] + spans[:, 0], squares.max(1)


def _wrapped(positions: list[np.ndarray], shape: tuple[int, ...]) -> tuple[np.ndarray, ...]:
    return np.ix_(*(each % side for each, side in zip(positions, shape, strict=True)))


def _apart(places: np.ndarray, place: object, shape: tuple[int, ...]) -> np.ndarray:
    """On each axis, in shares of the picture, the short way round."""
    return np.abs(((places - np.asarray(place)) / shape + 0.5) % 1 - 0.5)


def good_score(matcher: Matcher, peaks: tuple[np.ndarray, np.ndarray]) -> float:
    """How well the best places fit, past the cell's own and the few that a clone brush leaves."""
    places, scores = peaks[0], peaks[1].copy()
    for _ in range(_PASSED_OVER):
        scores[_apart(places, places[scores.argmax()], matcher.shape).max(1) < _OTHER] = 0
    return float(scores.max())


def fitting_places(matcher: Matcher, spans: np.ndarray) -> list[np.ndarray]:
    corners, taken = matcher.corners(), np.empty((0, 2), int)
    found = thread_map(lambda corner: matcher.peaks(corner, spans), corners)
    chosen: list[np.ndarray] = []
    for places, scores in found:
        merits = (
            np.minimum(scores / max(good_score(matcher, (places, scores)), 0.01), 1) + scores / 100
        )
        uses = (_apart(places[:, None], taken, matcher.shape).max(2) < _APART).sum(1)
        usual = (2 * _APART) ** 2 * _CHOICES * len(corners)
        chosen.append(_chosen(places, merits, _USE_PRICE * uses / usual, matcher.shape))
        taken = np.concatenate([taken, chosen[-1]])
    return chosen


def _chosen(
    places: np.ndarray, merits: np.ndarray, prices: np.ndarray, shape: tuple[int, ...]
) -> np.ndarray:
    kept: list[np.ndarray] = []
    is_open = merits >= min(_FITTING_SHARE, merits.max())
    while len(kept) < _CHOICES and is_open.any():
        best = int(np.argmax(np.where(is_open, merits - prices, -np.inf)))
        # The best place nearby, since the price may have tipped the choice off its peak.
        is_near = _apart(places, places[best], shape).max(1) < _APART / 4
        kept.append(places[np.argmax(np.where(is_near & is_open, merits, -np.inf))])
        distances = _apart(places, kept[-1], shape)
        is_open &= distances.max(1) >= _APART
        prices = prices + _LINE_PRICE * (distances.min(1) < _APART / 4)
    return np.array(kept)
