"""Share a budget among things that can say what they would cost and lose at a step.

The total loss is least when the last byte of each thing removes the same error. So all things get
one step, which sets that price, and each then takes whichever of its ways costs least at it.
"""

from collections.abc import Sequence
from typing import Generic, NamedTuple, Protocol, TypeVar

from ..model.layers import step_size
from .search import solve

How = TypeVar("How", covariant=True)
# The squared error, in steps, that a bit is worth to the coder of tiles.
BIT_PRICE = 0.35
# Bytes of a budget that even the smallest thing may take.
_LEAST_SHARE = 400


class Way(NamedTuple, Generic[How]):
    """Estimate the bytes and the squared error of one way to code a thing, and say `how` to."""

    size: float
    loss: float
    how: How


class Codable(Protocol[How]):
    def ways(self, step: int) -> Sequence[Way[How]]:
        """Return the ways to code this at the shared step, which it scales by its own weight."""


def byte_price(step: int) -> float:
    """Return the squared error that a byte must remove at the shared step."""
    return 8 * BIT_PRICE * step_size(step) ** 2


def best_way(thing: Codable[How], step: int) -> Way[How]:
    price = byte_price(step)
    return min(thing.ways(step), key=lambda way: way.loss + price * way.size)


def step_within(things: Sequence[Codable], budget: float, steps: range) -> int:
    """Return the shared step at which the things' best ways just fill the budget."""

    def size(step: float) -> float:
        return sum(best_way(thing, int(step)).size for thing in things)

    return solve(size, steps, budget, rising=False)


def next_share(room: int, sizes: Sequence[float]) -> int:
    """Return the bytes for the first of the things that are still to be coded, by their `sizes`.

    Each is coded in its turn, so the later ones get what the earlier ones leave.
    """
    in_proportion = int(room * sizes[0] // sum(sizes))
    return room if len(sizes) == 1 else max(in_proportion, min(room // len(sizes), _LEAST_SHARE))
