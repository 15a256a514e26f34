"""Find a pattern that repeats, at any scale, and turn one cell of it into spectral lines."""

from dataclasses import dataclass

import numpy as np

from ... import fft
from ...model.filters import split_band
from ...model.levels import PlacedLines
from ...model.lines import Lines
from ...system.threads import thread_map
from .pyramid import build_pyramid

# Pixels a side, of the piece of each level that is searched.
_MAX_CROP = 640
# Pixels. A smaller level has too few cells to show a repeat.
_MIN_SIDE = 32
# A cell spans several short periods, so that it varies, and stays small, so that it is sharp.
_CELL_SIDES = 40, 192
# A picture repeats if it is at least this much like itself one cell down and across.
_MIN_LIKENESS = 0.18
# Fewer cells a side are the mark of a photograph that was made to tile by copying parts of it.
_MIN_CELLS = 3
# Few cells can be alike by chance, so the likeness must also be this many times its usual size.
_MIN_SIGNIFICANCE = 6
# A finer level gives a sharper pattern, so it is taken if it has this share of the best likeness.
_NEARLY_AS_ALIKE = 0.78
# A cell's merit falls with this power of its area, since a short one has more lines a pixel.
_SHORT_CELL_BIAS = 0.15
# Cells that make up the typical one. More would blur it.
_CELLS_AVERAGED = 4
# The correlation that a cell must have with the first to be among them.
_MIN_CELL_LIKENESS = 0.25
# About what a line's frequency takes in the file.
_BYTES_PER_LINE = 1.3
# About what its amplitude takes for each plane.
_BYTES_PER_LINE_AND_PLANE = 0.45
# More cost decoding time and are too faint to see.
_MAX_LINES = 300
# Fewer make waves, and not a pattern.
_MIN_LINES = 8
# Most of what differs from cell to cell is displacement, which looks like dirt if added as noise.
# So little noise is left at the lines, and next to none if the cells are all but the same.
_VARIATION_BY_LIKENESS = (0.5, 0.85), (0.3, 0.03)


@dataclass(frozen=True)
class _Repeat:
    """Describe a repeat. `features` are the level's fine detail, and the direction of its grain."""

    level: int
    period: tuple[int, int]
    likeness: float
    features: np.ndarray


def find_pattern(
    pyramid: list[np.ndarray], room: float
) -> tuple[PlacedLines | None, list[np.ndarray]]:
    """Return a pattern of about `room` bytes at most, if there is one, and the pyramid
    without it.
    """
    count = int(
        min(_MAX_LINES, room / (_BYTES_PER_LINE + _BYTES_PER_LINE_AND_PLANE * len(pyramid[0])))
    )
    repeats = _find_repeats([planes[0] for planes in pyramid])
    if not repeats or count < _MIN_LINES:
        return None, pyramid
    best = max(repeat.likeness for repeat in repeats)
    repeat = next(repeat for repeat in repeats if repeat.likeness > _NEARLY_AS_ALIKE * best)
    planes = pyramid[repeat.level]
    lines = _strongest_lines(_typical_cell(planes, repeat), count)
    variation = np.interp(repeat.likeness, *_VARIATION_BY_LIKENESS)
    rest = build_pyramid(_without_lines(planes, lines, variation))
    return PlacedLines(repeat.level, lines), pyramid[: repeat.level] + rest[
        : len(pyramid) - repeat.level
    ]


def is_periodic(plane: np.ndarray) -> bool:
    return bool(_find_repeats([planes[0] for planes in build_pyramid(plane[None])]))


def _find_repeats(pyramid: list[np.ndarray]) -> list[_Repeat]:
    levels = [n for n, plane in enumerate(pyramid) if min(plane.shape) >= _MIN_SIDE]
    return list(filter(None, thread_map(lambda n: _find_repeat(n, pyramid[n]), levels)))


def _features(plane: np.ndarray) -> np.ndarray:
    """Return the fine detail and its direction.

    In parquet the direction repeats, and the detail not.
    """
    coarse = plane[:_MAX_CROP, :_MAX_CROP].copy()
    fine = split_band(coarse, 0) + split_band(coarse, 1)
    down, across = np.gradient(fine)
    direction = np.abs(down) - np.abs(across)
    for level in 0, 1:
        split_band(direction, level)
    return np.array(
        [(feature - feature.mean()) / (feature.std() + 1e-6) for feature in (fine, direction)]
    )


def _find_repeat(level: int, plane: np.ndarray) -> _Repeat | None:
    """Return the level's best repeat, or None.

    Streaks are like themselves along one axis, so a repeat must hold along the diagonal too.
    """
    features = _features(plane)
    height, width = features.shape[1:]
    down, across = (
        np.arange(min(_CELL_SIDES[0], side // 6), min(_CELL_SIDES[1], side // _MIN_CELLS) + 1)
        for side in (height, width)
    )
    shape = -(-(height + down[-1]) // 64) * 64, -(-(width + across[-1]) // 64) * 64
    sums = fft.correlations(features, features, shape)
    diagonal = (sums[np.ix_(down, across)] + sums[np.ix_(down, -across)]) / 2
    diagonal /= np.outer(height - down, width - across)
    below, beside = sums[down, 0] / (height - down), sums[0, across] / (width - across)
    straight = np.add.outer(below / width, beside / height)
    merit = (diagonal + straight) * np.outer(down, across) ** -_SHORT_CELL_BIAS
    row, column = np.unravel_index(merit.argmax(), merit.shape)
    likeness = float(diagonal[row, column])
    # Bartlett's formula: neighbouring pixels are not independent trials.
    spread = np.sqrt(2 * (sums[:4, :4] ** 2).sum()) / (height * width)
    chance = spread / np.sqrt((height - down[row]) * (width - across[column]))
    if likeness < max(_MIN_LIKENESS, _MIN_SIGNIFICANCE * chance):
        return None
    return _Repeat(level, (int(down[row]), int(across[column])), likeness, features)


def _best_corner(repeat: _Repeat, fade: int) -> tuple[int, int]:
    """Return the corner of the cell whose opposite sides agree best."""
    (down, across), features = repeat.period, repeat.features

    def mismatch(corner: tuple[int, int]) -> float:
        window = features[:, corner[0] :, corner[1] :][:, : down + fade, : across + fade]
        ends = window[:, down:] - window[:, :fade], window[..., across:] - window[..., :fade]
        return sum(np.mean(end**2) for end in ends) / (np.mean(window**2) + 1e-6)

    tops, lefts = (
        np.linspace(0, side - period - fade, 12).astype(int).tolist()
        for side, period in zip(features.shape[1:], repeat.period, strict=True)
    )
    return min(((y, x) for y in tops for x in lefts), key=mismatch)


def _typical_cell(planes: np.ndarray, repeat: _Repeat) -> np.ndarray:
    """Return one good cell averaged with those most like it, and cross-faded so that it tiles."""
    fade = max(min(repeat.period) // 6, 1)
    height, width = (period + fade for period in repeat.period)
    top, left = _best_corner(repeat, fade)
    features = repeat.features[:1]
    model = features[:, top : top + height, left : left + width]
    likeness = (
        fft.correlations(features, model, (features.shape[1], features.shape[2])) / (model**2).sum()
    )
    likeness = likeness[: len(likeness) - height + 1, : likeness.shape[1] - width + 1]
    cells, (y, x) = list[np.ndarray](), (top, left)
    while len(cells) < _CELLS_AVERAGED and (not cells or likeness[y, x] > _MIN_CELL_LIKENESS):
        cells.append(planes[:, y : y + height, x : x + width])
        likeness[
            max(y - height // 2, 0) : y + height // 2, max(x - width // 2, 0) : x + width // 2
        ] = 0
        y, x = map(int, np.unravel_index(likeness.argmax(), likeness.shape))
    cell = np.mean(cells, axis=0)
    share = ((np.arange(fade, 0, -1) - 0.5) / fade)[:, None]
    for period in repeat.period:
        cell[:, :fade] += share * (cell[:, period:] - cell[:, :fade])
        cell = cell[:, :period].swapaxes(1, 2)
    # With the source's phase, a sample of the source's size has its pattern in the same places.
    return np.roll(cell, (top, left), axis=(1, 2))


def _strongest_lines(cell: np.ndarray, most: int) -> Lines:
    _, height, width = cell.shape
    spectra = fft.forward_real(cell) * (2 / (height * width))
    down, across = fft.frequencies((height, width))
    # Each line counts once, and none lies at Nyquist.
    once = ((across > 0) | (down[:, None] > 0)) & (across < 0.5) & (down[:, None] > -0.5)
    # Power counts for more toward fine detail, as it does to the eye.
    visibility = np.minimum(np.hypot(down[:, None], across), 0.15)
    merit = ((np.abs(spectra) ** 2).sum(0) * visibility * once).ravel()
    count = min(most, np.count_nonzero(merit >= merit.max() / 1e4), once.sum())
    row, column = np.divmod(np.argsort(-merit)[:count], len(across))
    cycles = np.stack([np.rint(down[row] * height), column], axis=1).astype(np.int64)
    waves = spectra[:, row, column].T
    step = max(np.median(np.abs(waves).max(1)) / 2, np.abs(waves).max() / 4000, 2.0**-12)
    exponent = round(2 * np.log2(step))
    parts = np.stack([waves.real, waves.imag], axis=-1) / 2 ** (exponent / 2)
    return Lines((height, width), exponent, cycles, np.rint(parts).astype(np.int64))


def _without_lines(planes: np.ndarray, lines: Lines, variation: float) -> np.ndarray:
    """Scale the frequencies that the lines stand for by `variation`."""
    response = np.ones(lines.period, np.float32)
    for sign in 1, -1:
        response[*(sign * lines.cycles).T] = variation
    shape = planes.shape[1:]
    nearest = (
        np.rint(f * n).astype(int) % n
        for f, n in zip(fft.frequencies(shape), lines.period, strict=True)
    )
    response = response[np.ix_(*nearest)]
    return np.stack(
        thread_map(lambda p: fft.inverse_real(fft.forward_real(p) * response, shape), planes)
    )
