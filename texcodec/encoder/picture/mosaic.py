"""Cut small cells from all over a picture, alike from its source and from what is decoded.

They form a mosaic, as in the fitting of parameters. Here each cell has a position in the picture,
so the shaping is fitted to the same mixture of regions in both.
"""

import numpy as np

from ..parameters.mosaic import CELL, CELL_BORDER, Mosaic
from .draft import Area, Draft
from .finishing import within_tile

# Tiles that are decoded for one mosaic, which bounds the time for a large picture.
_MAX_TILES = 16
# Steps of this sequence cover a square evenly, however many are taken.
_PLASTIC_STEPS = np.array([0.7548777, 0.5698403])


class PictureMosaic(Mosaic):
    """Hold cells that have been cut from a picture.

    `centres` are (y, x) for each cell, as shares of the picture's height and width.
    """

    def __init__(self, plane_count: int, centres: np.ndarray) -> None:
        super().__init__(plane_count, round(len(centres) ** 0.5))
        self.centres, self._inside = centres, np.zeros(0, int)

    @classmethod
    def of_decoded(cls, draft: Draft, plane_count: int, cells_per_side: int) -> "PictureMosaic":
        areas = [within_tile(draft, area) for area in draft.areas]
        sizes = np.array([[span.stop - span.start for span in area] for area in areas])
        # Each cell goes to a tile in proportion to its area, but few tiles are decoded.
        count, cumulative_areas = cells_per_side**2, sizes.prod(1).cumsum()
        turns = np.arange(count) if len(areas) <= _MAX_TILES else np.arange(count) % _MAX_TILES
        owners = np.searchsorted(
            cumulative_areas, (turns + 0.5) / (turns.max() + 1) * cumulative_areas[-1]
        )
        starts = np.array([[span.start for span in area] for area in areas])[owners]
        borders = np.where(sizes[owners] > 2 * CELL, CELL // 2, 0)
        shares = (0.5 + np.arange(count)[:, None] * _PLASTIC_STEPS) % 1
        cells = cls(
            plane_count, (starts + borders + shares * (sizes[owners] - 2 * borders)) / draft.shape
        )
        for tile in np.unique(owners):
            planes = draft.decoded(areas[tile], range(plane_count))
            cells._cut(planes, areas[tile], draft.shape, np.flatnonzero(owners == tile))
        cells.restrict_to(draft.shape)
        return cells

    def cut_from(self, planes: np.ndarray) -> "PictureMosaic":
        """Return the same cells of any level of the source."""
        cells, (_, height, width) = PictureMosaic(len(planes), self.centres), planes.shape
        cells._cut(planes, np.s_[0:height, 0:width], (height, width), np.arange(len(self.centres)))
        cells.restrict_to((height, width))
        return cells

    def restrict_to(self, shape: tuple[int, ...]) -> None:
        """Measure from now on only the positions that lie within a level of this shape."""
        offsets = np.arange(CELL)
        is_middle = (offsets >= CELL_BORDER) & (offsets < CELL - CELL_BORDER)
        positions = self._corners(shape)[..., None] + offsets
        rows, columns = np.moveaxis(
            is_middle & (positions >= 0) & (positions < np.c_[list(shape)]), 1, 0
        )
        is_inside = (rows[:, :, None] & columns[:, None]).reshape(self._cells, -1, CELL, CELL)
        self._inside = np.flatnonzero(is_inside.swapaxes(1, 2))

    def positions(self, count: int, radius: int = 0) -> np.ndarray:
        chosen = self._inside[self._random.integers(len(self._inside), size=count)]
        return np.array(np.divmod(chosen, self.planes.shape[2]))

    def squared_error(self, source: "PictureMosaic") -> float:
        difference = (self.planes - source.planes).reshape(len(self.planes), -1)
        return float(np.mean(difference[:, self._inside] ** 2))

    def _corners(self, shape: tuple[int, ...]) -> np.ndarray:
        return np.rint(self.centres * shape).astype(int) - CELL // 2

    def _cut(
        self, planes: np.ndarray, area: Area, shape: tuple[int, ...], cells: np.ndarray
    ) -> None:
        """Copy these cells from `planes`, which cover `area` of a level and are
        mirrored beyond it.
        """
        corners = self._corners(shape) - [span.start for span in area]
        for cell in cells:
            rows, columns = (
                _mirrored(corner + np.arange(CELL), side)
                for corner, side in zip(corners[cell], planes.shape[1:], strict=True)
            )
            top, left = (CELL * place for place in divmod(cell, self._cells))
            self.planes[:, top : top + CELL, left : left + CELL] = planes[:, rows[:, None], columns]


def _mirrored(positions: np.ndarray, side: int) -> np.ndarray:
    return np.minimum(positions % (2 * side), (-1 - positions) % (2 * side))
