"""The two structures for Q_k."""

from ..model.columns import ColumnModel
from ..model.stationary import StationaryModel

Model = StationaryModel | ColumnModel
