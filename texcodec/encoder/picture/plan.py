"""Decide all that comes before a tile is coded: steps, guides, models, lapping and tunings."""

from dataclasses import dataclass, replace

import numpy as np

from ...goals import Bytes
from ...meaning.roles import MEASURED
from ...model.channels import Channels
from ...model.filters import NO_WRAP, wrapping_axes
from ...model.layers import STEP_OCTAVE, Layer, LayerPlane
from ...options import Options
from ...system.threads import thread_map
from . import layers_fit
from .draft import Area, Draft
from .layers_fit import Group
from .look import DEFAULT_TUNING, choose_tuning, low_rate_tuning
from .quality import LayerSteps
from .rate_estimate import USEFUL_STEPS, RateEstimator
from .search import solve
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
# About what those take for one layer.
FINISH_BYTES = 100
# Maps that only tint or shade what is seen. Beside normals, height is one too.
_LESSER_ROLES = "roughness", "metalness", "occlusion", "packed"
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
class _LayerPlan:
    """Hold one layer's `planes`, a `rest` like what its guides leave, and its likely `size` in
    bytes.
    """

    group: Group
    layer: Layer
    planes: np.ndarray
    rest: np.ndarray
    size: float


def make_plan(
    draft: Draft,
    channels: Channels,
    planes: np.ndarray,
    pixels: np.ndarray,
    options: Options,
    is_low_rate: bool = False,
) -> Plan:
    """Return the plan. `draft` has all but the layers, and at a low rate knows whether it wraps."""
    groups = layers_fit.group_planes(channels)
    area = layers_fit.typical_area(planes[0], draft.areas)
    estimators = [RateEstimator.of(planes[group.span], draft.areas) for group in groups]
    smallest = with_bare_layers(draft, groups)
    available_bytes = (
        np.inf if options.goal.budget is None else options.goal.budget - len(smallest.pack())
    )
    room = available_bytes / len(groups)

    steps = _steps_alone(planes, groups, estimators, area, options)
    if isinstance(options.goal, Bytes) and options.goal.is_asked:
        steps = _favouring_what_is_seen(steps, groups, channels)
    if options.goal.budget is not None:
        steps = _steps_within(available_bytes, steps, estimators)
    parts = _guided_parts(planes, groups, estimators, steps, area, room)
    if draft.spectra is None and _model_pays(parts, room, options):
        parts = _with_models(parts, options)

    wraps, layers, coders = (
        draft.detail.wraps if is_low_rate or options.endless else wrapping_axes(planes[0]),
        [],
        [],
    )
    for index, part in enumerate(parts):
        whole_wraps = wraps if len(draft.areas) == 1 else NO_WRAP
        strength = _strength(part, channels, np.inf if is_low_rate else room, options)
        layer, tuning = _best_lapping_and_tuning(
            part, area, whole_wraps, strength, is_low_rate, options
        )
        if room <= _ROOM_FOR_FILTERS:
            tuning = replace(tuning, filter_strength=0, banks=0, tones=False)
        if channels.maps[part.group.map_index].normal and not options.goal.keeps_source:
            layer = layers_fit.for_angles(layer, part.group, channels, pixels)
        layers.append(layer)
        coders.append(LayerCoder(index, part.planes, tuning, EFFORTS[options.effort]))
    detail = replace(draft.detail, wraps=wraps, layers=tuple(layers))
    return Plan(replace(draft, detail=detail), smallest, groups, coders, estimators, area, room)


def size_at_quality(
    draft: Draft, channels: Channels, planes: np.ndarray, options: Options
) -> float:
    """Estimate the bytes of all the tiles at the settings' quality, by coding a typical one."""
    groups, area = (
        layers_fit.group_planes(channels),
        layers_fit.typical_area(planes[0], draft.areas),
    )
    estimators = [RateEstimator.of(planes[group.span], draft.areas) for group in groups]
    steps = _steps_alone(planes, groups, estimators, area, options)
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


def _steps_alone(
    planes: np.ndarray,
    groups: list[Group],
    estimators: list[RateEstimator],
    area: Area,
    options: Options,
) -> list[int]:
    """Return for each layer the step that its map would get alone. Alpha follows its colour."""

    by_map: dict[int, int] = {}
    return [
        by_map.setdefault(
            group.map_index,
            options.goal.first_step(LayerSteps(planes[group.span], area, estimator)),
        )
        for group, estimator in zip(groups, estimators, strict=True)
    ]


def _favouring_what_is_seen(steps: list[int], groups: list[Group], channels: Channels) -> list[int]:
    """Return the steps with those of a material's lesser maps coarser, for a caller's budget.

    An error in these changes the lit surface far less than one in its colour or its normals.
    """
    roles = [item.role for item in channels.maps]
    lesser = {*_LESSER_ROLES, *["height"] * ("normal" in roles)} if "colour" in roles else set()
    both = zip(steps, groups, strict=True)
    return [step + STEP_OCTAVE * (roles[group.map_index] in lesser) for step, group in both]


def _steps_within(
    available_bytes: float, steps: list[int], estimators: list[RateEstimator]
) -> list[int]:
    """Return the steps, moved together until they fit the budget."""

    def size(shift: float) -> float:
        return sum(s.sizes(step + shift).sum() for s, step in zip(estimators, steps, strict=True))

    shifts = range(USEFUL_STEPS.start - min(steps), USEFUL_STEPS.stop - max(steps))
    available_bytes = max(available_bytes, 1)
    shift = solve(
        size, shifts, max(available_bytes - FINISH_BYTES, available_bytes / 2), rising=False
    )
    return [step + shift for step in steps]


def _guided_parts(
    planes: np.ndarray,
    groups: list[Group],
    estimators: list[RateEstimator],
    steps: list[int],
    area: Area,
    room: float,
) -> list[_LayerPlan]:
    layers, rests = layers_fit.guided_layers(planes, groups, steps, area, room >= _ROOM_FOR_FILTERS)
    return [
        _LayerPlan(group, layer, planes[group.span], rest, float(estimator.sizes(layer.step).sum()))
        for group, layer, rest, estimator in zip(groups, layers, rests, estimators, strict=True)
    ]


def _model_pays(parts: list[_LayerPlan], room: float, options: Options) -> bool:
    """Return whether to store a model. In a small file the first coefficients tell as much."""
    is_asked = bool(options.order or options.method) and room > _ROOM_FOR_GRAIN
    worth = float(np.mean([part.size for part in parts])) * _WORTH_OF_MODEL[options.tune]
    return is_asked or min(room, worth) > _ROOM_FOR_MODEL[options.tune]


def _with_models(parts: list[_LayerPlan], options: Options) -> list[_LayerPlan]:
    order, method = (1, "me") if EFFORTS[options.effort].has_quick_model else (None, None)

    def modelled(part: _LayerPlan) -> _LayerPlan:
        model = layers_fit.fit_model(part.rest, options.order or order, options.method or method)
        return replace(part, layer=replace(part.layer, model=model))

    return thread_map(modelled, parts)


def _strength(part: _LayerPlan, channels: Channels, room: float, options: Options) -> float:
    """Return how far this layer is coded for the look, from 0 to 1."""
    is_measured = part.group.is_alpha or channels.maps[part.group.map_index].role in MEASURED
    if options.tune != "look" or is_measured or room <= _ROOM_FOR_GRAIN:
        return 0
    return float(np.interp(options.goal.quality, _LOOK_FADE, (1, 0)))


def _best_lapping_and_tuning(
    part: _LayerPlan,
    area: Area,
    wraps: tuple[bool, bool],
    strength: float,
    is_low_rate: bool,
    options: Options,
) -> tuple[Layer, LayerTuning]:
    """Return the layer with the lapping, and the tuning, that do best on a typical piece."""
    effort, is_whole = EFFORTS[options.effort], part.rest.shape == part.planes.shape
    typical = part.rest[:, *area] if is_whole else part.rest
    lapping = layers_fit.choose_lapping(
        typical, part.layer, wraps if is_whole else NO_WRAP, effort, is_low_rate
    )
    layer, rate = layers_fit.with_lapping(part.layer, lapping), 8 * part.size / part.planes[0].size
    tuning = PSNR_TUNING
    if strength:
        tuning = (
            low_rate_tuning(typical)
            if is_low_rate
            else choose_tuning(typical, layer, effort, strength, rate)
        )
    return layers_fit.with_tuning(layer, tuning), tuning
