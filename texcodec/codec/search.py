"""Finding the quantiser step at which a file just meets its goal."""

import bisect
import math
from collections.abc import Callable

from ..detail.layer import COARSEST_BASE, step_size
from ..model.integer_math import OCTAVE

# A step of 1/8 leaves errors far below one 8-bit code value.
FINEST_USEFUL_BASE = -3 * OCTAVE
_MOST_TRIES = 24


def solve(estimate: Callable[[float], float], wanted: float, rising: bool) -> int:
    """The base at which a monotone `estimate` of the step reaches `wanted`."""
    bases = range(FINEST_USEFUL_BASE, COARSEST_BASE)
    sign = 1 if rising else -1
    return bases.start + bisect.bisect(
        bases, sign * wanted, key=lambda b: sign * estimate(step_size(b))
    )


def search(
    attempt: Callable[[int], tuple[float, bytes]],
    estimate: Callable[[float], float],
    start: int,
    limit: float,
    slack: float,
    rising: bool,
) -> bytes | None:
    """The file whose measure (size or error) is nearest below `limit`, or None if none is.

    `attempt(base)` gives a measure and its file. Each result recalibrates the cheap `estimate`,
    which aims the next attempt, so two or three usually land within `slack` of the limit.
    """
    aim, base, tried = limit * (1 - slack / 2), start, {}
    best: tuple[float, bytes | None] = (-1, None)
    for _ in range(_MOST_TRIES):
        measure, data = attempt(base)
        tried[base] = measure
        if best[0] < measure <= limit:
            best = measure, data
        if best[0] >= limit * (1 - slack):
            break
        base = _next_base(tried, estimate, aim, rising)
        if base in tried:
            break
    return best[1]


def _next_base(
    tried: dict[int, float], estimate: Callable[[float], float], aim: float, rising: bool
) -> int:
    logs = {
        base: math.log((measure + 1e-9) / aim) * (1 if rising else -1)
        for base, measure in tried.items()
    }
    finer = max((base for base, log in logs.items() if log < 0), default=None)
    coarser = min((base for base, log in logs.items() if log >= 0), default=None)
    if finer is None or coarser is None:
        *earlier, last = tried
        guess = solve(estimate, estimate(step_size(last)) * aim / (tried[last] + 1e-9), rising)
        # Where the estimate is poor the moves are too short, so they grow.
        move = max(abs(guess - last), 4 ** len(earlier) // 4, 1)
        return max(
            FINEST_USEFUL_BASE, min(last + (move if coarser is None else -move), COARSEST_BASE)
        )
    share = logs[finer] / (logs[finer] - logs[coarser])
    guess = round(
        finer + (coarser - finer) * (min(max(share, 0.25), 0.75) if len(tried) > 3 else share)
    )
    # The measure is jagged in the small, so a step's neighbours are worth trying too.
    near = range(
        max(FINEST_USEFUL_BASE, guess - _MOST_TRIES), min(COARSEST_BASE, guess + _MOST_TRIES) + 1
    )
    return min((base for base in near if base not in tried), key=lambda base: abs(base - guess))
