"""Everything that is decided before a tile is coded: steps, guides, models, lapping and styles."""

from dataclasses import dataclass, replace

import numpy as np

from ...meaning.roles import MEASURED
from ...model.channels import Channels
from ...model.filters import NO_WRAP, tiles
from ...model.layers import Layer, LayerPlane
from ...system.threads import thread_map
from . import layers_fit
from .draft import Area, Draft
from .fidelity import error_at
from .layers_fit import Group
from .look import USUAL, choose_look, lean_look
from .quality import step_for_quality
from .search import solve
from .style import EFFORTS, PLAIN, Style
from .survey import USEFUL_STEPS, Survey
from .tiles import LayerCoder
from .wish import Wish

# Between these qualities the look gives way to fidelity, as ever less is lost.
_LOOK_FADE = 80, 95
# About the bytes that each layer needs before a model, or filters and grain, pay their way.
_ROOM_FOR_MODEL = {"look": 400, "psnr": 6000}
_ROOM_FOR_GRAIN = 100
_ROOM_FOR_FILTERS = 600
FINISH_BYTES = 100
# Grain is drawn from the model, so for the look it is worth more than the bytes that it saves.
_WORTH_OF_MODEL = {"look": 10, "psnr": 1}


@dataclass(frozen=True)
class Plan:
    """`draft` has its layers, but no tiles, and `smallest` is the file with every plane zero.

    `area` is a typical tile, and `room` the bytes that a budget leaves for each layer.
    """

    draft: Draft
    smallest: Draft
    groups: list[Group]
    coders: list[LayerCoder]
    surveys: list[Survey]
    area: Area
    room: float


@dataclass(frozen=True)
class _Part:
    """One layer's `planes`, and a `rest` like what its guides leave, to take `size` bytes."""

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
    wish: Wish,
    is_lean: bool = False,
) -> Plan:
    """`draft` has all but the layers. A lean picture's draft also knows whether it wraps."""
    groups = layers_fit.group_planes(channels)
    area = layers_fit.typical_area(planes[0], draft.areas)
    surveys = [Survey.of(planes[group.span], draft.areas) for group in groups]
    smallest = with_bare_layers(draft, groups)
    spare = np.inf if wish.budget is None else wish.budget - len(smallest.pack())
    room = spare / len(groups)

    steps = _steps_alone(planes, groups, surveys, area, wish)
    if wish.budget is not None:
        steps = _steps_within(spare, steps, surveys)
    parts = _guided_parts(planes, groups, surveys, steps, area, room)
    if draft.spectra is None and _model_pays(parts, room, wish):
        parts = _with_models(parts, wish)

    wraps, layers, coders = (
        draft.detail.wraps if is_lean or wish.is_known_to_tile else tiles(planes[0]),
        [],
        [],
    )
    for index, part in enumerate(parts):
        whole_wraps = wraps if len(draft.areas) == 1 else NO_WRAP
        strength = _strength(part, channels, np.inf if is_lean else room, wish)
        layer, style = _tried(part, area, whole_wraps, strength, is_lean, wish)
        if room <= _ROOM_FOR_FILTERS:
            style = replace(style, filter_strength=0, banks=0, tones=False)
        if channels.maps[part.group.map_index].normal and wish.psnr is None:
            layer = layers_fit.for_angles(layer, part.group, channels, pixels)
        layers.append(layer)
        coders.append(LayerCoder(index, part.planes, style, EFFORTS[wish.effort]))
    detail = replace(draft.detail, wraps=wraps, layers=tuple(layers))
    return Plan(replace(draft, detail=detail), smallest, groups, coders, surveys, area, room)


def dial_size(draft: Draft, channels: Channels, planes: np.ndarray, wish: Wish) -> float:
    """About the bytes of all the tiles at the wished quality, from coding a typical one."""
    groups, area = (
        layers_fit.group_planes(channels),
        layers_fit.typical_area(planes[0], draft.areas),
    )
    surveys = [Survey.of(planes[group.span], draft.areas) for group in groups]
    steps = _steps_alone(planes, groups, surveys, area, wish)
    piece, style = np.ascontiguousarray(planes[groups[0].span, *area]), USUAL
    layer = layers_fit.with_style(Layer((LayerPlane(),) * len(piece), steps[0]), style)
    coded = LayerCoder(0, piece, style, EFFORTS[1]).code(layers_fit.trial_draft(piece, layer), [0])
    estimate = surveys[0].sizes(steps[0])[draft.areas.index(area)]
    scale = (len(coded.tiles[0][0].stream) + FINISH_BYTES) / (estimate + FINISH_BYTES)
    return scale * sum(s.sizes(step).sum() for s, step in zip(surveys, steps, strict=True))


def with_bare_layers(draft: Draft, groups: list[Group]) -> Draft:
    """The smallest file: each plane is zero everywhere."""
    layers = tuple(
        Layer((LayerPlane(),) * len(group.planes), 0, overlap=0, border_overlap=0)
        for group in groups
    )
    return replace(draft, detail=replace(draft.detail, layers=layers))


def _steps_alone(
    planes: np.ndarray, groups: list[Group], surveys: list[Survey], area: Area, wish: Wish
) -> list[int]:
    """Each map gets the step that it would get alone, and its alpha follows its colour."""

    def step_of(own: np.ndarray, survey: Survey) -> int:
        if wish.psnr is not None:
            return survey.step_for_error(error_at(wish.psnr) * own.size)
        return step_for_quality(wish.dial, own[0][area], survey, own[0].size)

    by_map: dict[int, int] = {}
    return [
        by_map.setdefault(group.map_index, step_of(planes[group.span], survey))
        for group, survey in zip(groups, surveys, strict=True)
    ]


def _steps_within(spare: float, steps: list[int], surveys: list[Survey]) -> list[int]:
    """A budget moves all the steps together."""

    def size(shift: float) -> float:
        return sum(s.sizes(step + shift).sum() for s, step in zip(surveys, steps, strict=True))

    shifts = range(USEFUL_STEPS.start - min(steps), USEFUL_STEPS.stop - max(steps))
    spare = max(spare, 1)
    shift = solve(size, shifts, max(spare - FINISH_BYTES, spare / 2), rising=False)
    return [step + shift for step in steps]


def _guided_parts(
    planes: np.ndarray,
    groups: list[Group],
    surveys: list[Survey],
    steps: list[int],
    area: Area,
    room: float,
) -> list[_Part]:
    layers, rests = layers_fit.guided_layers(planes, groups, steps, area, room >= _ROOM_FOR_FILTERS)
    return [
        _Part(group, layer, planes[group.span], rest, float(survey.sizes(layer.step).sum()))
        for group, layer, rest, survey in zip(groups, layers, rests, surveys, strict=True)
    ]


def _model_pays(parts: list[_Part], room: float, wish: Wish) -> bool:
    """A small file does better without: its first coefficients tell as much for fewer bytes."""
    is_asked = bool(wish.order or wish.method) and room > _ROOM_FOR_GRAIN
    worth = float(np.mean([part.size for part in parts])) * _WORTH_OF_MODEL[wish.tune]
    return is_asked or min(room, worth) > _ROOM_FOR_MODEL[wish.tune]


def _with_models(parts: list[_Part], wish: Wish) -> list[_Part]:
    order, method = (1, "me") if EFFORTS[wish.effort].has_quick_model else (None, None)

    def modelled(part: _Part) -> _Part:
        model = layers_fit.fit_model(part.rest, wish.order or order, wish.method or method)
        return replace(part, layer=replace(part.layer, model=model))

    return thread_map(modelled, parts)


def _strength(part: _Part, channels: Channels, room: float, wish: Wish) -> float:
    """How far this layer is coded for the look, from 0 to 1."""
    is_measured = part.group.is_alpha or channels.maps[part.group.map_index].role in MEASURED
    if wish.tune != "look" or is_measured or room <= _ROOM_FOR_GRAIN:
        return 0
    return float(np.interp(wish.dial, _LOOK_FADE, (1, 0)))


def _tried(
    part: _Part, area: Area, wraps: tuple[bool, bool], strength: float, is_lean: bool, wish: Wish
) -> tuple[Layer, Style]:
    """The lapping and the style that do best on a typical piece."""
    effort, is_whole = EFFORTS[wish.effort], part.rest.shape == part.planes.shape
    typical = part.rest[:, *area] if is_whole else part.rest
    lapping = layers_fit.choose_lapping(
        typical, part.layer, wraps if is_whole else NO_WRAP, effort, is_lean
    )
    layer, rate = layers_fit.with_lapping(part.layer, lapping), 8 * part.size / part.planes[0].size
    style = PLAIN
    if strength:
        style = (
            lean_look(typical) if is_lean else choose_look(typical, layer, effort, strength, rate)
        )
    return layers_fit.with_style(layer, style), style
