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
        """Return cells that are spread evenly over what a draft decodes to."""
        areas = [within_tile(draft, area) for area in draft.areas]
        owners = _tile_of_each_cell(areas, cells_per_side**2)
        cells = cls(plane_count, _centres_within([areas[tile] for tile in owners]) / draft.shape)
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

        def measured(axis: int) -> np.ndarray:
            """Return for each cell which of its rows, or of its columns, are measured."""
            positions = self._corners(shape)[:, axis, None] + offsets
            return is_middle & (positions >= 0) & (positions < shape[axis])

        by_cell = measured(0)[:, :, None] & measured(1)[:, None, :]
        as_laid_out = by_cell.reshape(self._cells, self._cells, CELL, CELL).swapaxes(1, 2)
        self._inside = np.flatnonzero(as_laid_out)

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


def _tile_of_each_cell(areas: list[Area], count: int) -> np.ndarray:
    """Deal the cells to tiles in proportion to their areas, and to only a few of many tiles."""
    pixels_so_far = np.cumsum([(r.stop - r.start) * (c.stop - c.start) for r, c in areas])
    places = count if len(areas) <= _MAX_TILES else min(count, _MAX_TILES)
    shares = (np.arange(count) % places + 0.5) / places
    return np.searchsorted(pixels_so_far, shares * pixels_so_far[-1])


def _centres_within(areas: list[Area]) -> np.ndarray:
    """Return a (y, x) in each area, far enough from its border for a cell if there is room."""
    starts = np.array([[span.start for span in area] for area in areas])
    sides = np.array([[span.stop for span in area] for area in areas]) - starts
    margins = np.where(sides > 2 * CELL, CELL // 2, 0)
    shares = (0.5 + np.arange(len(areas))[:, None] * _PLASTIC_STEPS) % 1
    return starts + margins + shares * (sides - 2 * margins)


def _mirrored(positions: np.ndarray, side: int) -> np.ndarray:
    return np.minimum(positions % (2 * side), (-1 - positions) % (2 * side))
