"""Share bytes among a model's images at one slope of lit error, to a quality or to a budget."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..api.describing import describe
from ..container.frame import MAGIC
from ..encoder.allocation import best_way, step_within
from ..encoder.search import solve
from ..goals import Bytes
from ..model.layers import STEP_OCTAVE
from .costs import Costs, Estimate
from .images import Recipe

# The shared steps that are searched. The weights count pixels, so they span many octaves.
_STEPS = range(-16 * STEP_OCTAVE, 24 * STEP_OCTAVE, STEP_OCTAVE // 64)
# The images may fall short of the bytes that the mesh leaves them by this share.
_SLACK = 0.03
# Or by this many bytes, since the JSON and its padding vary too.
_MIN_SLACK = 24
# Times that the bytes may be shared anew, each time with estimates that real files have corrected.
_ROUNDS = 4
# Within this share of the images' bytes, a miss is made up by a few images alone.
_NEAR = 0.12
# One image's bytes then change by at most this share, as long as others can take the rest.
_MAX_CHANGE = 0.25


class Coded(NamedTuple):
    """Hold how an image was coded, and its file. A flat image has neither."""

    recipe: Recipe | None
    data: bytes = b""


# Codes each of some images by its recipe.
Coder = Callable[[Mapping[int, Recipe | None]], dict[int, Coded]]


def _estimates(costs: Mapping[int, Costs], step: int) -> dict[int, Estimate]:
    return {index: best_way(each, step).how for index, each in costs.items()}


def recipes_at(costs: Mapping[int, Costs], quality: float) -> dict[int, Recipe | None]:
    """Return the recipes that lose no more in all than the images would if coded alone."""

    def loss(step: float) -> float:
        return sum(each.loss for each in _estimates(costs, int(step)).values())

    wanted = sum(each.loss_alone(quality) for each in costs.values())
    step = solve(loss, _STEPS, wanted, rising=True) - _STEPS.step
    return {index: each.recipe for index, each in _estimates(costs, step).items()}


@dataclass(frozen=True)
class Budget:
    """Fill `most` bytes with images of these `costs`. `size_of` measures the whole model."""

    costs: dict[int, Costs]
    code: Coder
    size_of: Callable[[dict[int, Coded]], int]
    most: int

    def filled(self) -> dict[int, Coded]:
        """Return the images of the largest model that fits, or else of the smallest."""
        costs = self.costs
        coded = best = self.code({n: each.estimates[0].recipe for n, each in costs.items()})
        slack = max(_SLACK * (self._spare(best) + _bytes_of(best)), _MIN_SLACK)
        for turns_left in reversed(range(_ROUNDS)):
            if self._spare(best) <= slack:
                break
            room = self._spare(coded) + _bytes_of(coded) - slack / 2
            estimates = _estimates(costs, step_within(list(costs.values()), room, _STEPS))
            changed = {
                n: each.recipe for n, each in estimates.items() if each.recipe != coded[n].recipe
            }
            coded = coded | self.code(changed)
            costs = {
                n: each.corrected(estimates[n], len(coded[n].data)) for n, each in costs.items()
            }
            is_last = not (changed and turns_left)
            is_near = abs(self._spare(coded)) <= _NEAR * _bytes_of(coded)
            found = self._adjusted(coded, slack) if is_near or is_last else coded
            best = found if 0 <= self._spare(found) < self._spare(best) else best
            if is_last:
                break
        return best

    def _spare(self, coded: dict[int, Coded]) -> int:
        return self.most - self.size_of(coded)

    def _adjusted(self, coded: dict[int, Coded], slack: float) -> dict[int, Coded]:
        """Return the images with the largest few coded again, each to a budget of its own."""
        for most_change in _MAX_CHANGE, _MAX_CHANGE, float("inf"), float("inf"):
            spare = self._spare(coded)
            if 0 <= spare <= slack:
                break
            miss, recipes = spare - slack / 8, {}
            for index in sorted(coded, key=lambda index: -len(coded[index].data)):
                recipe, size = coded[index].recipe, len(coded[index].data)
                if recipe and abs(miss) >= 1 and not (miss > 0 and _is_exact(coded[index])):
                    change = min(max(miss, -min(most_change, 1 / 2) * size), most_change * size)
                    recipes[index] = replace(recipe, goal=Bytes(int(size + change)))
                    miss -= change
            coded = coded | self.code(recipes)
        return coded


def _bytes_of(coded: dict[int, Coded]) -> int:
    return sum(len(each.data) for each in coded.values())


def _is_exact(coded: Coded) -> bool:
    return not coded.data.startswith(MAGIC) or describe(coded.data).lossless
