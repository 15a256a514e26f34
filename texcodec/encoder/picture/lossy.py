"""Coding a picture's planes to a quality, a size or a PSNR."""

from dataclasses import dataclass, replace

import numpy as np

from ...limits import DEFAULT_QUALITY
from ...meaning.roles import MEASURED
from ...model.channels import Channels
from ...model.filters import tiles
from ...model.layers import Layer, LayerPlane
from ...system.threads import thread_map
from . import finishing, layers_fit
from .draft import Draft
from .fidelity import error_at, map_errors
from .look import choose_look
from .quality import step_for_quality
from .rate_control import Goal, RateControl
from .search import solve
from .style import EFFORTS, PLAIN, Style
from .survey import USEFUL_STEPS, Survey
from .tiles import LayerCoder

_SIZE_SLACK, _ERROR_SLACK = 0.028, 0.03
_NEAR_LOSSLESS_PSNR = 46
# Between these qualities the look gives way to fidelity, as ever less is lost.
_LOOK_FADE = 80, 95
# About the bytes that each layer needs before a model, or filters and grain, pay their way.
_ROOM_FOR_MODEL = {"look": 400, "psnr": 6000}
_ROOM_FOR_GRAIN, _ROOM_FOR_FILTERS, _FINISH_BYTES = 100, 600, 100


class OutOfReachError(Exception):
    """No step reaches the PSNR."""


@dataclass(frozen=True)
class Wish:
    """At most one of `quality`, `budget` and `psnr` is given."""

    quality: float | None
    budget: int | None
    psnr: float | None
    tune: str
    effort: int
    order: int | None
    method: str | None
    uses_columns: bool = False
    rank: int | None = None
    lossless: bool = False
    keeps_hidden: bool = True


class LossyEncoder:
    """`draft` has all but the layers. `pixels` are what errors are measured against."""

    def __init__(
        self, draft: Draft, channels: Channels, planes: np.ndarray, pixels: np.ndarray, wish: Wish
    ) -> None:
        self._channels, self._pixels, self._wish = channels, pixels, wish
        self._groups, self._effort = layers_fit.group_planes(channels), EFFORTS[wish.effort]
        self._quality = DEFAULT_QUALITY if wish.quality is None else wish.quality
        self._area = layers_fit.typical_area(planes[0], draft.areas)
        layer_planes = [planes[group.planes.start : group.planes.stop] for group in self._groups]
        self._surveys = [Survey.of(some, draft.areas) for some in layer_planes]
        self.smallest = with_bare_layers(draft, [len(some) for some in layer_planes])
        steps = self._first_steps(layer_planes)
        sizes = [
            float(survey.sizes(step).sum())
            for survey, step in zip(self._surveys, steps, strict=True)
        ]
        self._room = (
            np.inf
            if wish.budget is None
            else (wish.budget - len(self.smallest.pack())) / len(layer_planes)
        )
        layers, rests = layers_fit.guided_layers(planes, self._groups, steps, self._area)
        if self._room < _ROOM_FOR_FILTERS:
            layers, rests = (
                [
                    Layer((LayerPlane(),) * len(some), step)
                    for some, step in zip(layer_planes, steps, strict=True)
                ],
                layer_planes,
            )
        layers = self._with_models(layers, rests, sizes, draft)
        wraps, self._coders = tiles(planes[0]), []
        for index, (some, rest) in enumerate(zip(layer_planes, rests, strict=True)):
            typical = rest[:, *self._area] if rest.shape == some.shape else rest
            trial_wraps = (
                wraps if len(draft.areas) == 1 and rest.shape == some.shape else (False, False)
            )
            lapping = layers_fit.choose_lapping(
                typical, layers[index], trial_wraps, PLAIN, self._effort
            )
            layers[index] = layers_fit.with_lapping(layers[index], lapping)
            style = self._style(index, typical, layers[index], 8 * sizes[index] / some[0].size)
            layers[index] = layers_fit.with_style(layers[index], style)
            if channels.maps[self._groups[index].map_index].normal and wish.psnr is None:
                layers[index] = layers_fit.for_angles(
                    layers[index], self._groups[index], channels, pixels
                )
            self._coders.append(LayerCoder(index, some, style, self._effort))
        self._draft = replace(
            draft, detail=replace(draft.detail, wraps=wraps, layers=tuple(layers))
        )

    def encode(self) -> Draft:
        if self._wish.budget is not None:
            return self._to_size(self._wish.budget)
        if self._wish.psnr is not None:
            return self._to_psnr(self._wish.psnr)
        draft = self._finished(
            RateControl(self._draft, self._coders, self._surveys).coded(self._draft)
        )
        if self._quality == 100 and max(self._errors(draft)) > error_at(_NEAR_LOSSLESS_PSNR):
            return self._to_psnr(_NEAR_LOSSLESS_PSNR)
        return draft

    def _first_steps(self, layer_planes: list[np.ndarray]) -> list[int]:
        """Each map gets the step that it would get alone, and a budget moves them all together."""
        wish, pixel_count, surveys = self._wish, layer_planes[0][0].size, self._surveys
        if wish.psnr is not None:
            steps = [
                survey.step_for_error(error_at(wish.psnr) * some.size)
                for survey, some in zip(surveys, layer_planes, strict=True)
            ]
        else:
            steps = [
                step_for_quality(self._quality, some[0][self._area], survey, pixel_count)
                for some, survey in zip(layer_planes, surveys, strict=True)
            ]
        by_map: dict[int, int] = {}
        steps = [
            by_map.setdefault(group.map_index, step)
            for group, step in zip(self._groups, steps, strict=True)
        ]
        if wish.budget is None:
            return steps

        def size(shift: float) -> float:
            return sum(s.sizes(step + shift).sum() for s, step in zip(surveys, steps, strict=True))

        shifts = range(USEFUL_STEPS.start - min(steps), USEFUL_STEPS.stop - max(steps))
        room = max(wish.budget - len(self.smallest.pack()), 1)
        shift = solve(size, shifts, max(room - _FINISH_BYTES, room / 2), rising=False)
        return [step + shift for step in steps]

    def _with_models(
        self, layers: list[Layer], rests: list[np.ndarray], sizes: list[float], draft: Draft
    ) -> list[Layer]:
        """A small file does better without: its first coefficients tell as much for fewer bytes."""
        wish = self._wish
        is_asked = (wish.order or wish.method) and self._room > _ROOM_FOR_GRAIN
        pays = (
            min(self._room, np.mean(sizes) * (1 if wish.tune == "psnr" else 10))
            > _ROOM_FOR_MODEL[wish.tune]
        )
        if draft.spectra is not None or not (is_asked or pays):
            return layers
        order, method = (1, "me") if self._effort.has_quick_model else (None, None)
        models = thread_map(
            lambda rest: layers_fit.fit_model(rest, wish.order or order, wish.method or method),
            rests,
        )
        return [replace(layer, model=model) for layer, model in zip(layers, models, strict=True)]

    def _style(self, index: int, typical: np.ndarray, layer: Layer, rate: float) -> Style:
        strength = float(np.interp(self._quality, _LOOK_FADE, (1, 0)))
        style = PLAIN
        if (
            self._wish.tune == "look"
            and strength
            and not self._is_measured(index)
            and self._room > _ROOM_FOR_GRAIN
        ):
            style = choose_look(typical, layer, self._effort, strength, rate)
        return (
            style
            if self._room > _ROOM_FOR_FILTERS
            else replace(style, filter_strength=0, banks=0, tones=False)
        )

    def _is_measured(self, index: int) -> bool:
        group = self._groups[index]
        return group.is_alpha or self._channels.maps[group.map_index].role in MEASURED

    def _finished(self, draft: Draft) -> Draft:
        area = finishing.within_tile(draft, self._area)
        draft = finishing.with_filters(draft, self._coders, area)
        draft = finishing.with_grain(draft, self._coders, area)
        return finishing.with_shaping(draft, self._coders, area)

    def _to_size(self, budget: int) -> Draft:
        control = RateControl(self._draft, self._coders, self._surveys)
        fixed = len(self._draft.pack()) + min(_FINISH_BYTES, self._room / 8) * len(self._coders)
        goal = Goal(lambda draft: len(draft.pack()), budget, _SIZE_SLACK, True, fixed)
        return (
            control.on_goal(self._finished(control.near(self._draft, goal)), goal) or self.smallest
        )

    def _to_psnr(self, psnr: float) -> Draft:
        """Map by map, since each must reach the figure, and a map may guide later ones."""
        draft, controls = self._draft, []
        for map_index in dict.fromkeys(group.map_index for group in self._groups):
            layers = [n for n, group in enumerate(self._groups) if group.map_index == map_index]
            control = RateControl(
                draft, [self._coders[n] for n in layers], [self._surveys[n] for n in layers]
            )
            goal = self._error_goal(map_index, psnr)
            draft = control.near(draft, goal)
            controls.append((control, goal))
        draft = self._finished(draft)
        for control, goal in controls:
            reached = control.on_goal(draft, goal)
            # Filters and shaping that were fitted at a far coarser step can stand in the way.
            reached = reached or control.on_goal(draft.unfinished(draft.tiles), goal)
            if reached is None:
                raise OutOfReachError
            draft = reached
        return draft

    def _error_goal(self, map_index: int, psnr: float) -> Goal:
        samples = self._channels.maps[map_index].channels * self._pixels[..., 0].size
        return Goal(
            lambda draft: samples * self._errors(draft)[map_index],
            samples * error_at(psnr),
            _ERROR_SLACK,
            False,
        )

    def _errors(self, draft: Draft) -> list[float]:
        return map_errors(draft, self._channels, self._pixels, self._wish.keeps_hidden)


def with_bare_layers(draft: Draft, plane_counts: list[int]) -> Draft:
    """The smallest file: each plane is zero everywhere."""
    layers = tuple(
        Layer((LayerPlane(),) * count, 0, overlap=0, border_overlap=0) for count in plane_counts
    )
    return replace(draft, detail=replace(draft.detail, layers=layers))
