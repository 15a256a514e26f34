"""The two structures for Q_k."""

from .columns import ColumnModel
from .stationary import StationaryModel

Model = StationaryModel | ColumnModel
