"""Names the two structures that Q_k can have."""

from ..model.columns import ColumnModel
from ..model.stationary import StationaryModel

Model = StationaryModel | ColumnModel
