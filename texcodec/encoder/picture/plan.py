"""Decide all that comes before a tile is coded: steps, guides, models, lapping and tunings."""

from dataclasses import dataclass, replace

import numpy as np

from ...meaning.roles import MEASURED
from ...model.channels import Channels
from ...model.filters import NO_WRAP
from ...model.layers import Layer, LayerPlane
from ...model.weights import EVEN
from ...options import Options
from ...system.threads import thread_map
from ..stacks import Stack
from . import layers_fit
from .draft import Area, Draft
from .layers_fit import Group
from .look import DEFAULT_TUNING, choose_tuning, low_rate_tuning
from .rate_estimate import RateEstimator
from .regions import region_octaves
from .steps import FINISH_BYTES, favouring_what_is_seen, steps_alone, steps_within, weighted_offset
from .tiles import LayerCoder
from .tuning import EFFORTS, PSNR_TUNING, LayerTuning

# Between these qualities the look gives way to fidelity, as ever less is lost.
_LOOK_FADE = 80, 95
# About the bytes that each layer needs before a model pays its way, by the tune.
_ROOM_FOR_MODEL = {"look": 400, "psnr": 6000}
# The same for grain.
_ROOM_FOR_GRAIN = 100
# The same for guides, edge filters and shaping.
_ROOM_FOR_FILTERS = 600
# Grain comes from the model, so for the look it is worth more than the bytes that it saves.
_WORTH_OF_MODEL = {"look": 10, "psnr": 1}


@dataclass(frozen=True)
class Plan:
    """Hold what has been decided.

    `draft` has its layers, but no tiles, and `smallest` is the file with every plane zero.

    `area` is a typical tile, and `room` the bytes that a budget leaves for each layer.
    """

    draft: Draft
    smallest: Draft
    groups: list[Group]
    coders: list[LayerCoder]
    estimators: list[RateEstimator]
    area: Area
    room: float


@dataclass(frozen=True)
class _PlannedLayer:
    """Hold a layer while it is planned.

    `residual` is a sample of what its guides leave of its `planes`, and `size` its likely bytes.
    """

    group: Group
    layer: Layer
    planes: np.ndarray
    residual: np.ndarray
    size: float


def make_plan(
    draft: Draft,
    channels: Channels,
    planes: np.ndarray,
    stack: Stack,
    options: Options,
    is_low_rate: bool = False,
) -> Plan:
    """Return the plan. `draft` has all but the layers."""
    goal, groups = options.goal, layers_fit.group_planes(channels)
    weights = stack.weights if planes.shape[1:] == stack.pixels.shape[:2] else EVEN
    # A model's maps have wide gaps, which must not pass for their texture.
    is_gap = weights.unseen(0) if weights.reaches_mipmaps else None
    area = layers_fit.typical_area(planes[0], _mostly_seen(draft.areas, is_gap))
    estimators = [RateEstimator.of(planes[group.span], draft.areas) for group in groups]
    smallest = with_bare_layers(draft, groups)
    room_for_all = np.inf if goal.budget is None else goal.budget - len(smallest.pack())
    room = room_for_all / len(groups)

    steps = steps_alone(planes, groups, estimators, area, goal)
    steps = favouring_what_is_seen(steps, groups, channels, goal)
    steps = [step + weighted_offset(weights) for step in steps]
    if goal.budget is not None:
        steps = steps_within(room_for_all, steps, estimators)
    planned = _with_guides(planes, groups, estimators, steps, area, room)
    if draft.spectra is None and _model_pays(planned, room, options):
        planned = _with_models(planned, options, is_gap)

    layers, coders = [], []
    for index, each in enumerate(planned):
        strength = _look_strength(each, channels, np.inf if is_low_rate else room, options)
        layer, tuning = _lapped_and_tuned(each, draft, area, strength, is_low_rate, options)
        if room <= _ROOM_FOR_FILTERS:
            tuning = replace(tuning, filter_strength=0, banks=0, tones=False)
        first_channel = channels.spans[each.group.map_index].start
        if weights.of_channels:
            tuning = replace(tuning, tilt=tuning.tilt if weights.tilt is None else weights.tilt)
            layer = replace(layer, tilt=tuning.tilt, step_varies=True)
        elif channels.maps[each.group.map_index].normal and not goal.keeps_source:
            layer = layers_fit.for_angles(layer, each.group, channels, stack.pixels)
        layers.append(layer)
        regions = region_octaves(weights.graded(first_channel))
        coders.append(LayerCoder(index, each.planes, tuning, EFFORTS[options.effort], regions))
    detail = replace(draft.detail, layers=tuple(layers))
    return Plan(replace(draft, detail=detail), smallest, groups, coders, estimators, area, room)


def size_at_quality(
    draft: Draft, channels: Channels, planes: np.ndarray, options: Options
) -> float:
    """Estimate the bytes of all the tiles at the goal's quality, by coding a typical one."""
    groups = layers_fit.group_planes(channels)
    area = layers_fit.typical_area(planes[0], draft.areas)
    estimators = [RateEstimator.of(planes[group.span], draft.areas) for group in groups]
    steps = steps_alone(planes, groups, estimators, area, options.goal)
    piece, tuning = np.ascontiguousarray(planes[groups[0].span, *area]), DEFAULT_TUNING
    layer = layers_fit.with_tuning(Layer((LayerPlane(),) * len(piece), steps[0]), tuning)
    coded = LayerCoder(0, piece, tuning, EFFORTS[1]).code(layers_fit.trial_draft(piece, layer), [0])
    estimate = estimators[0].sizes(steps[0])[draft.areas.index(area)]
    scale = (len(coded.tiles[0][0].stream) + FINISH_BYTES) / (estimate + FINISH_BYTES)
    return scale * sum(s.sizes(step).sum() for s, step in zip(estimators, steps, strict=True))


def with_bare_layers(draft: Draft, groups: list[Group]) -> Draft:
    """Return the smallest file: each plane is zero everywhere."""
    layers = tuple(
        Layer((LayerPlane(),) * len(group.planes), 0, overlap=0, border_overlap=0)
        for group in groups
    )
    return replace(draft, detail=replace(draft.detail, layers=layers))


def _mostly_seen(areas: list[Area], is_gap: np.ndarray | None) -> list[Area]:
    if is_gap is None:
        return areas
    seen = [np.count_nonzero(~is_gap[area]) for area in areas]
    return [area for area, count in zip(areas, seen, strict=True) if 2 * count >= max(seen)]


def _with_guides(
    planes: np.ndarray,
    groups: list[Group],
    estimators: list[RateEstimator],
    steps: list[int],
    area: Area,
    room: float,
) -> list[_PlannedLayer]:
    layers, rests = layers_fit.guided_layers(planes, groups, steps, area, room >= _ROOM_FOR_FILTERS)
    return [
        _PlannedLayer(
            group, layer, planes[group.span], rest, float(estimator.sizes(layer.step).sum())
        )
        for group, layer, rest, estimator in zip(groups, layers, rests, estimators, strict=True)
    ]


def _model_pays(layers: list[_PlannedLayer], room: float, options: Options) -> bool:
    """Return whether to store a model. In a small file the first coefficients tell as much."""
    is_asked = bool(options.order or options.method) and room > _ROOM_FOR_GRAIN
    worth = float(np.mean([each.size for each in layers])) * _WORTH_OF_MODEL[options.tune]
    return is_asked or min(room, worth) > _ROOM_FOR_MODEL[options.tune]


def _with_models(
    layers: list[_PlannedLayer], options: Options, is_gap: np.ndarray | None
) -> list[_PlannedLayer]:
    order, method = (1, "me") if EFFORTS[options.effort].has_quick_model else (None, None)

    def modelled(planned: _PlannedLayer) -> _PlannedLayer:
        model = layers_fit.fit_model(
            planned.residual, options.order or order, options.method or method, is_gap
        )
        return replace(planned, layer=replace(planned.layer, model=model))

    return thread_map(modelled, layers)


def _look_strength(
    planned: _PlannedLayer, channels: Channels, room: float, options: Options
) -> float:
    """Return how far this layer is coded for the look, from 0 to 1."""
    is_measured = planned.group.is_alpha or channels.maps[planned.group.map_index].role in MEASURED
    if options.tune != "look" or is_measured or room <= _ROOM_FOR_GRAIN:
        return 0
    return float(np.interp(options.goal.quality, _LOOK_FADE, (1, 0)))


def _lapped_and_tuned(
    planned: _PlannedLayer,
    draft: Draft,
    area: Area,
    strength: float,
    is_low_rate: bool,
    options: Options,
) -> tuple[Layer, LayerTuning]:
    """Return the layer with the lapping, and the tuning, that do best on a typical piece."""
    effort, typical, wraps = EFFORTS[options.effort], planned.residual, NO_WRAP
    if typical.shape == planned.planes.shape:
        typical = typical[:, *area]
        wraps = draft.detail.wraps if len(draft.areas) == 1 else NO_WRAP
    lapping = layers_fit.choose_lapping(typical, planned.layer, wraps, effort, is_low_rate)
    layer, rate = (
        layers_fit.with_lapping(planned.layer, lapping),
        8 * planned.size / planned.planes[0].size,
    )
    tuning = PSNR_TUNING
    if strength:
        tuning = (
            low_rate_tuning(typical)
            if is_low_rate
            else choose_tuning(typical, layer, effort, strength, rate)
        )
    return layers_fit.with_tuning(layer, tuning), tuning
