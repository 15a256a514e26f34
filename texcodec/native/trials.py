"""Call single stages of the C sampler, and the hot loops of fitting them. Planes are float32."""

import ctypes
import functools

import numpy as np

from .decoder import check
from .library import call

# A filter of a bank is 5 x 5.
_FILTER_TAPS = 25


@functools.cache
def dictionary() -> np.ndarray:
    """Return the filters that banks choose from, one a row."""
    count = call("txc_list_dictionary", None, result=ctypes.c_int)
    taps = np.empty((count, _FILTER_TAPS), np.float32)
    call("txc_list_dictionary", taps)
    return taps


def synthesise_band(
    section: bytes, is_coarsest: bool, key: int, shape: tuple[int, ...]
) -> np.ndarray:
    """Return the noise of the one level in this model section."""
    planes = np.empty(shape, np.float32)
    known = section, len(section), is_coarsest, key
    check(call("txc_trial_band", *known, planes, *shape, result=ctypes.c_int))
    return planes


def run_shaping(section: bytes, planes: np.ndarray, band: np.ndarray | None) -> None:
    """Apply the one level in this shaping section, in place."""
    known = section, len(section), band
    check(call("txc_trial_shaping", *known, planes, *planes.shape, result=ctypes.c_int))


def knot_moves(responses: np.ndarray, taps: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """Return the sum over t of taps[t] * |responses[t, point] - knot|, as (knot, point)."""
    moves = np.empty((len(knots), responses.shape[1]), np.float32)
    call("txc_knot_moves", responses, taps, knots.astype(np.float32), moves.shape[1], moves)
    return moves


def ranked(rows: np.ndarray, count: int) -> np.ndarray:
    """Return each row's values at `count` evenly spaced ranks, to within 1/4096 of its range."""
    result = np.empty((len(rows), count), np.float32)
    call("txc_rank_rows", rows, *rows.shape, count, result)
    return result
