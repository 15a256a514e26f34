"""Choose the quantiser step at which each layer of a picture starts."""

from dataclasses import dataclass

import numpy as np

from ...goals import Bytes, Goal
from ...model.channels import Channels
from ...model.layers import STEP_OCTAVE
from ...model.weights import Weights
from ..allocation import Way, step_within
from .draft import Area
from .layers_fit import Group
from .quality import LayerSteps
from .rate_estimate import USEFUL_STEPS, RateEstimator

# About the bytes that one layer's guides, edge filters and shaping take.
FINISH_BYTES = 100
# Maps that only tint or shade what is seen. Beside normals, height is one too.
_LESSER_ROLES = "roughness", "metalness", "occlusion", "packed"


@dataclass(frozen=True)
class _LayerCosts:
    """Tell the allocator what a layer costs and loses. Its step is the shared one plus `offset`."""

    estimator: RateEstimator
    offset: int

    def ways(self, step: int) -> list[Way[int]]:
        own = step + self.offset
        return [Way(self.estimator.sizes(own).sum(), self.estimator.errors(own).sum(), own)]


def steps_alone(
    planes: np.ndarray, groups: list[Group], estimators: list[RateEstimator], area: Area, goal: Goal
) -> list[int]:
    """Return for each layer the step that its map would get alone. Alpha follows its colour."""
    by_map: dict[int, int] = {}
    for group, estimator in zip(groups, estimators, strict=True):
        if group.map_index not in by_map:
            steps = LayerSteps(planes[group.span], area, estimator)
            by_map[group.map_index] = goal.first_step(steps)
    return [by_map[group.map_index] for group in groups]


def favouring_what_is_seen(
    steps: list[int], groups: list[Group], channels: Channels, goal: Goal
) -> list[int]:
    """Return the steps with those of a material's lesser maps coarser, for a caller's budget.

    An error in these changes the lit surface far less than one in its colour or its normals.
    """
    roles = [item.role for item in channels.maps]
    if not (isinstance(goal, Bytes) and goal.is_asked and "colour" in roles):
        return steps
    lesser = {*_LESSER_ROLES, "height"} if "normal" in roles else set(_LESSER_ROLES)
    both = zip(steps, groups, strict=True)
    return [step + STEP_OCTAVE * (roles[group.map_index] in lesser) for step, group in both]


def weighted_offset(weights: Weights) -> int:
    """Return what to add to a step that is meant for the channel of most weight."""
    return round(-STEP_OCTAVE * np.log2(min(weights.of_channels, default=1)) / 2)


def steps_within(room: float, steps: list[int], estimators: list[RateEstimator]) -> list[int]:
    """Return the steps, moved together until the tiles fit `room` bytes."""
    layers = list(map(_LayerCosts, estimators, steps))
    useful = range(USEFUL_STEPS.start - min(steps), USEFUL_STEPS.stop - max(steps))
    shared = step_within(layers, max(room - FINISH_BYTES, room / 2, 0.5), useful)
    return [step + shared for step in steps]
