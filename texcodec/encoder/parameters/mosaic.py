"""Hold the encoder's trial sample, and the source that it is compared with.

One small sample of a fine level would show only one patch of the coarse levels. So the trial is a
mosaic of many small cells, each from a different position. Only the middle of a cell is measured,
and only the middle is kept for the next level, so the joins do no harm.
"""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...container.sample_fields import ShapingWriter, pack_models
from ...model.levels import HALF_BAND, FilterBank, LevelModel, Shaping, ToneCurve
from ...model.lines import Lines
from ...native import trials
from .pyramid import resized

# Pixels a side, of one cell of the mosaic.
CELL = 64
# Pixels along a cell's sides that its neighbours may spoil.
CELL_BORDER = 12


class SampledPlanes:
    """Hold planes, and pick seeded random positions in them."""

    def __init__(self, planes: np.ndarray) -> None:
        self.planes, self._random = planes, np.random.default_rng(0)

    def positions(self, count: int, radius: int = 0) -> np.ndarray:
        """Return (2, count) rows and columns, at least `radius` from every border."""
        limits = np.array(self.planes.shape[1:])[:, None] - radius
        return self._random.integers(radius, limits, (2, count))

    def pixels(self, count: int) -> np.ndarray:
        return self.planes[:, *self.positions(count)]

    def patches(self, plane: int, side: int, count: int) -> np.ndarray:
        return self.patches_at(plane, side, self.positions(count, side // 2))

    def patches_at(self, plane: int, side: int, positions: np.ndarray) -> np.ndarray:
        """Return the patches round these positions, one in each row."""
        windows = sliding_window_view(self.planes[plane], (side, side))
        return windows[*(positions - side // 2)].reshape(-1, side * side)

    def lower_octave(self, plane: int) -> "SampledPlanes":
        """Return one plane as a wide bank sees it."""
        return _LowerOctave(self, plane)

    def apply(self, shaping: Shaping, step: ToneCurve | FilterBank) -> None:
        """Run one step of the decoder. The few pixels at the borders are left as they are."""
        trials.run_shaping(_section(replace(shaping, gains=None, steps=(step,))), self.planes, None)


class _LowerOctave(SampledPlanes):
    def __init__(self, whole: SampledPlanes, plane: int) -> None:
        values, radius = whole.planes[plane], len(HALF_BAND) // 2
        for _ in range(2):
            padded = np.pad(values, ((radius, radius), (0, 0)), "edge")
            values = (sliding_window_view(padded, len(HALF_BAND), axis=0)[::2] @ HALF_BAND).T
        super().__init__(np.ascontiguousarray(values[None]))
        self._whole = whole

    def positions(self, count: int, radius: int = 0) -> np.ndarray:
        return self._whole.positions(count, 2 * radius) // 2


class Mosaic(SampledPlanes):
    def __init__(self, plane_count: int, cells_per_side: int) -> None:
        self._cells = cells_per_side
        super().__init__(np.zeros((plane_count, *(cells_per_side * CELL,) * 2), np.float32))

    def positions(self, count: int, radius: int = 0) -> np.ndarray:
        cells = self._random.integers(0, self._cells, (2, count))
        return cells * CELL + self._random.integers(CELL_BORDER, CELL - CELL_BORDER, (2, count))

    def enlarge(self) -> None:
        """Move on to the next finer level."""
        count, side, _ = self.planes.shape
        middle = slice(CELL // 4, -CELL // 4)
        cells = self.planes.reshape(count, self._cells, CELL, self._cells, CELL)
        self.planes = resized(
            cells[:, :, middle, :, middle].reshape(count, side // 2, -1), side, side
        )

    def add_lines(self, lines: Lines) -> None:
        """Add the pattern to each cell, in another phase."""
        period = np.stack([lines.one_period(plane) for plane in range(len(self.planes))])
        for top, left in np.ndindex(self._cells, self._cells):
            rows, columns = ((self._random.integers(n) + np.arange(CELL)) % n for n in lines.period)
            cell = self.planes[:, top * CELL :, left * CELL :][:, :CELL, :CELL]
            cell += period[:, rows[:, None], columns]

    def add_noise(
        self,
        model: LevelModel,
        is_coarsest: bool,
        shaping: Shaping,
        factors: np.ndarray | None = None,
    ) -> None:
        key = int(self._random.integers(1 << 31))
        band = trials.synthesise_band(pack_models([model]), is_coarsest, key, self.planes.shape)
        band *= 1 if factors is None else factors
        trials.run_shaping(_section(replace(shaping, links=(), steps=())), self.planes, band)


def _section(shaping: Shaping) -> bytes:
    return ShapingWriter().with_level(replace(shaping, activity=None)).section()
