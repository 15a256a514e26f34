"""Trellis-coded quantisation (Marcellin and Fischer) on Ungerboeck's 32-state code.

Quantiser 0 has the even multiples of the step, quantiser 1 the odd ones and zero. A lane's state
picks the quantiser, and the parity of the index picks the next state. Many lanes run side by side,
so that both Viterbi's search and the decoder work on whole arrays.
"""

from typing import NamedTuple

import numpy as np

from .tables import (
    CONTEXTS,
    FIRST_INDEX,
    FIRST_TRELLIS_CONTEXT,
    LARGEST_INDEX,
    levels,
    tokens_of,
)

STATES = 32
_state = np.arange(STATES)[:, None]
NEXT_STATE = (_state >> 1) ^ (18 * (_state & 1)) ^ (4 * np.arange(2))
_LANE_LENGTH = 128
_FEWEST_LANES = 8

# The two ways into each state, as 2 * previous state + parity.
_ARRIVALS = np.argsort(NEXT_STATE.ravel(), kind="stable").reshape(STATES, 2).T
_PREVIOUS, _BRANCH = _ARRIVALS >> 1, _ARRIVALS & 3

# How far levels 0, 1, 2 and all higher ones lie from the middle of the values they stand for.
_SHIFTS = np.zeros((CONTEXTS, 4), np.float32)
_SHIFTS[:22, 1] = 3 / 16
_SHIFTS[20:, 2] = np.repeat([-6 / 16, -4 / 16, -1 / 16], [6, 2, CONTEXTS - 28])
_SHIFT_OF_CELL = _SHIFTS[:, np.minimum(levels(FIRST_INDEX, np.arange(2)[:, None]), 3)].ravel()
_SHIFT_OF_SIGNED = np.hstack([-_SHIFTS[:, :0:-1], _SHIFTS]).ravel()


class Run(NamedTuple):
    """Coefficients of one context that are coded together: one step of the first lanes."""

    context: int
    start: int
    end: int


def lane_count(contexts: np.ndarray) -> int:
    within = int(np.count_nonzero(contexts >= FIRST_TRELLIS_CONTEXT))
    return max(_FEWEST_LANES, within // _LANE_LENGTH)


def schedule(sorted_contexts: np.ndarray) -> tuple[list[Run], list[Run], int]:
    """Runs outside the trellis, runs within it, and its number of lanes."""
    bounds = np.searchsorted(sorted_contexts, np.arange(CONTEXTS + 1, dtype=np.uint8)).tolist()
    groups = [
        Run(c, bounds[c], bounds[c + 1]) for c in range(CONTEXTS) if bounds[c] < bounds[c + 1]
    ]
    lanes = lane_count(sorted_contexts)
    steps = [
        Run(context, start, min(start + lanes, end))
        for context, first, end in groups
        if context >= FIRST_TRELLIS_CONTEXT
        for start in range(first, end, lanes)
    ]
    return [run for run in groups if run.context < FIRST_TRELLIS_CONTEXT], steps, lanes


def reconstruct(signed_levels: np.ndarray, contexts: np.ndarray) -> np.ndarray:
    """Values in steps. Small levels move to the middle of the values that they stand for."""
    small = np.clip(signed_levels, -3, 3)
    small += 7 * contexts.astype(np.int32) + 3
    return _SHIFT_OF_SIGNED.take(small) + signed_levels.astype(np.float32)


def choose_plain(sizes: np.ndarray, contexts: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Indices of quantiser 0 with the least squared error plus `costs[context, 0, token]`."""
    indices = np.zeros(len(sizes), np.int32)
    large = np.flatnonzero(sizes > 0.9)
    sizes, contexts = sizes[large], contexts[large]
    nearest = np.clip(sizes / 2 + 0.5, 1, LARGEST_INDEX).astype(np.int32)
    options = np.stack([nearest * 0, nearest - 1, nearest])
    best = _price(sizes, contexts, costs, options, 0).argmin(0)
    indices[large] = options[best, np.arange(len(large))]
    return indices


def choose_path(
    sizes: np.ndarray, contexts: np.ndarray, costs: np.ndarray, steps: list[Run], lanes: int
) -> tuple[np.ndarray, np.ndarray]:
    """Viterbi's best indices and their quantisers, for the coefficients that `steps` cover."""
    origin = steps[0].start
    sizes, contexts = np.minimum(sizes[origin:], 2 * LARGEST_INDEX - 4), contexts[origin:]
    options, prices = _branches(sizes, contexts, costs)
    spans = [(start - origin, end - origin) for _, start, end in steps]
    totals = np.full((STATES, lanes), 1e9, np.float32)
    totals[0] = 0
    choices = []
    for start, end in spans:
        live = totals[:, : end - start]
        both = live.take(_PREVIOUS, axis=0)
        both += prices[:, start:end].take(_BRANCH, axis=0)
        choices.append(both[1] < both[0])
        np.minimum(both[0], both[1], out=live)
    state, lane = totals.argmin(0), np.arange(lanes)
    arrivals = np.empty(len(sizes), np.intp)
    for (start, end), choice in zip(reversed(spans), reversed(choices), strict=True):
        live = state[: end - start]
        arrivals[start:end] = arrival = _ARRIVALS[
            choice[live, lane[: end - start]].view(np.uint8), live
        ]
        np.right_shift(arrival, 1, out=live)
    branch = arrivals & 3
    return options[branch, np.arange(len(sizes))], (branch >> 1).astype(np.int32)


def _branches(sizes: np.ndarray, contexts: np.ndarray, costs: np.ndarray) -> tuple[np.ndarray, ...]:
    """The best index and its price for each 2 * quantiser + parity."""
    quantiser, least = np.array([[0, 0, 1, 1], [0, 1, 2, 1]], np.int32)[..., None]
    nearest = ((sizes + (2 - 2 * least + quantiser).astype(np.float32)) / 4).astype(np.int32)
    options = least + 2 * nearest
    prices = _price(sizes, contexts, costs, options, quantiser)
    zero = sizes**2 + costs[:, 1, 0].take(contexts)
    options[2] *= prices[2] < zero
    np.minimum(prices[2], zero, out=prices[2])
    return options, prices


def _price(
    sizes: np.ndarray,
    contexts: np.ndarray,
    costs: np.ndarray,
    indices: np.ndarray,
    quantiser: np.ndarray | int,
) -> np.ndarray:
    """Squared error plus cost. One look-up serves both, since small levels have their own token."""
    cells = tokens_of(indices)
    cells += (2 * contexts.astype(np.int32) + quantiser) * costs.shape[-1]
    error = sizes - levels(indices, quantiser).astype(np.float32) - _SHIFT_OF_CELL.take(cells)
    return error**2 + costs.take(cells)
