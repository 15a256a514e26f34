"""The picture being encoded, in the forms that the detail encoder compares its work with."""

from dataclasses import dataclass

import numpy as np

from ..model.filters import Wraps, sample_rows, with_margin
from .grain import finest_band


@dataclass(frozen=True)
class Source:
    """Some `runs` of rows, stacked: of every plane, and of the first plane's finest band."""

    runs: list[slice]
    planes: np.ndarray
    finest: np.ndarray

    @classmethod
    def sampled(cls, planes: np.ndarray, wraps: Wraps) -> "Source":
        runs = sample_rows(*planes.shape[1:])
        finest = np.vstack([finest_band(with_margin(planes[0], rows, 1, wraps)) for rows in runs])
        return cls(runs, np.concatenate([planes[:, rows] for rows in runs], axis=1), finest)
