"""Sum up a model that Python holds, in the words of `info`."""

from typing import Any

from .columns import ColumnModel
from .stationary import StationaryModel


def model_facts(model: ColumnModel | StationaryModel | None) -> dict[str, Any]:
    columns = model if isinstance(model, ColumnModel) else None
    return {
        "model": "columns" if columns else "stationary" if model else "none",
        "method": ("arma" if model.is_arma else "me") if model else None,
        "order": model.order if model else 0,
        "parameters": model.parameter_count if model else 0,
        "levels": 1 if model else 0,
        "block_size": columns.planes * columns.strip if columns else None,
        "rank": columns.rank if columns else None,
        "period": columns.period if columns else None,
    }
