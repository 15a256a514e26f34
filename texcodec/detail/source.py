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
        return cls(runs, stacked_rows(planes, runs), stacked_finest(planes[0], runs, wraps))


def stacked_rows(planes: np.ndarray, runs: list[slice]) -> np.ndarray:
    """These runs of one plane, or of each of several."""
    return np.concatenate([planes[..., rows, :] for rows in runs], axis=-2)


def stacked_finest(plane: np.ndarray, runs: list[slice], wraps: Wraps) -> np.ndarray:
    return np.vstack([finest_band(with_margin(plane, rows, 1, wraps)) for rows in runs])
