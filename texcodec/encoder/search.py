"""Find the quantiser step at which a size or an error just meets its limit."""

import bisect
import math
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
# Attempts before the best so far is taken. Two or three are usual.
_MAX_TRIES = 24


def solve(estimate: Callable[[float], float], steps: range, wanted: float, rising: bool) -> int:
    """Return the one of `steps` at which a monotone `estimate` reaches `wanted`."""
    sign = 1 if rising else -1
    return steps[
        bisect.bisect(steps, sign * wanted, hi=len(steps) - 1, key=lambda s: sign * estimate(s))
    ]


def search(
    attempt: Callable[[int], tuple[float, Result]],
    estimate: Callable[[float], float],
    steps: range,
    start: int,
    limit: float,
    slack: float,
    rising: bool,
) -> Result | None:
    """Return the result whose measure (size or error) is nearest below `limit`, or None if none is.

    `attempt(step)` gives a measure and its result. Each one recalibrates the cheap `estimate`,
    which aims the next attempt, so two or three usually land within `slack` of the limit.
    """
    aim, step, tried = limit * (1 - slack / 2), start, {}
    best: tuple[float, Result | None] = (-1, None)
    for _ in range(_MAX_TRIES):
        tried[step], result = attempt(step)
        if best[0] < tried[step] <= limit:
            best = tried[step], result
        if best[0] >= limit * (1 - slack):
            break
        step = _next_step(tried, estimate, steps, aim, rising)
        if step in tried:
            break
    return best[1]


def _next_step(
    tried: dict[int, float],
    estimate: Callable[[float], float],
    steps: range,
    aim: float,
    rising: bool,
) -> int:
    logs = {
        step: math.log((measure + 1e-9) / aim) * (1 if rising else -1)
        for step, measure in tried.items()
    }
    finer = max((step for step, log in logs.items() if log < 0), default=None)
    coarser = min((step for step, log in logs.items() if log >= 0), default=None)
    if finer is None or coarser is None:
        *earlier, last = tried
        guess = solve(estimate, steps, estimate(last) * aim / (tried[last] + 1e-9), rising)
        # Where the estimate is poor the moves are too short, so they grow.
        move = max(abs(guess - last), 4 ** len(earlier) // 4, 1)
        return max(steps[0], min(last + (move if coarser is None else -move), steps[-1]))
    share = logs[finer] / (logs[finer] - logs[coarser])
    guess = round(
        finer + (coarser - finer) * (min(max(share, 0.25), 0.75) if len(tried) > 3 else share)
    )
    # The measure is jagged in the small, so a step's neighbours are worth trying too.
    near = range(max(steps[0], guess - _MAX_TRIES), min(steps[-1], guess + _MAX_TRIES) + 1)
    return min((step for step in near if step not in tried), key=lambda step: abs(step - guess))
