"""Defines one row of `bench`'s measurements."""

from typing import Any

# One file, codec and setting: the columns of results.csv, with the metrics under "scores".
Row = dict[str, Any]
