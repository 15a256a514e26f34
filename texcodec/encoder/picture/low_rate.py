"""Encode pictures with few bits a pixel, which may code a coarse level and synthesise the rest."""

from dataclasses import dataclass, replace

import numpy as np

from ...container import format2
from ...container.sample_fields import pack_lines, pack_models
from ...meaning.roles import MEASURED
from ...model.channels import Channels
from ...model.filters import NO_WRAP
from ...model.layers import Detail
from ...model.levels import MAX_LEVELS, LevelModel
from ...options import Options
from ...system.threads import thread_map
from ..parameters.level_fit import DEFAULT_SHAPING_BYTES, main_planes
from ..parameters.level_models import (
    DEFAULT_MODEL_BYTES,
    MIN_MODEL_BYTES,
    measure_levels,
    models_within,
)
from ..parameters.lines_fit import find_pattern
from ..parameters.pyramid import MIN_SIDE, build_pyramid, halved, resized
from ..stacks import Stack
from .draft import Draft, tile_areas
from .layers_fit import group_planes, typical_area
from .look import look_cost
from .lossy import SIZE_SLACK, LossyEncoder
from .plan import make_plan, size_at_quality, with_bare_layers
from .synthesis_fit import LevelSynthesis

# In bits a pixel of each map: above this, a picture is coded in the ordinary way.
_MAX_RATE = 0.7
# In the same unit: level 1 is the coded one only if it would get at most this.
_MAX_CODED_RATE = 2.0
# A coarser level leaves so much to synthesise that it must be down to this.
_MAX_DEEP_RATE = 0.8
# From this quality up, a picture must pass at 100% zoom, and be quick to decode.
_FULL_QUALITY = 55
# Lower efforts have no time for the trials.
_MIN_EFFORT = 3
# The effort of a trial, which only has to rank the choices.
_TRIAL_EFFORT = 3
# Cells a side in the mosaic of a trial.
_TRIAL_CELLS = 6
# The coarsest levels that could be the coded one are tried, up to this many.
_LEVELS_TRIED = 3
# Models and shaping take at most this share of the bytes, and the tiles get the rest.
_SYNTHESIS_SHARE = 0.6
# Models take at most this share of that.
_MODEL_SHARE = 0.35
# Spectral lines take at most this share of the bytes.
_LINES_SHARE = 0.3
# Where bytes are ample, models and shaping grow to this share of them.
_SMALL_SHARE = 0.06
# They grow to at most this many times their typical size.
_MAX_TIMES_TYPICAL = 1.8
# Shaping still suits tiles that have grown by this share.
_TOLERATED_GROWTH = 0.06
# Times that bytes which the shaping left may be handed to the tiles.
_ROUNDS = 3
# The metric counts every pixel's error, so it underrates each synthesised level by about this.
_CREDIT_PER_LEVEL = 0.15
# Nor does it see the cross-hatch of a level that is coded with fewer bits a pixel than this, by
# whether finer levels are synthesised over it.
_CROSS_HATCH_RATE = {False: 0.2, True: 0.1}
# What such a level adds to the logarithm of the metric.
_CROSS_HATCH_COST = 0.15
# Shaping takes about this share of the bytes that it is given.
_USED_SHARE_OF_ROOM = 0.8
# Pixels a side. A smaller picture has too few patches to fit shaping to.
_MIN_PICTURE = 64
# Bytes. With fewer for the tiles, nothing of the picture would be left.
_MIN_FOR_TILES = 30


def encode_low_rate(
    draft: Draft,
    channels: Channels,
    planes: np.ndarray,
    stack: Stack,
    options: Options,
    synthesised_levels: int | None,
) -> bytes | None:
    """Return the file, or None if the picture has too many bytes for this.

    `draft` has all but the layers.
    """
    # A model's map has been given the size that suits its bytes already.
    if stack.weights.of_channels or not _may_be_low_rate(channels, planes, options):
        return None
    bare = len(with_bare_layers(draft, group_planes(channels)).pack())
    available_bytes = (
        _bytes_for_quality(draft, channels, planes, options)
        if options.goal.budget is None
        else options.goal.budget - bare
    )
    choice = _LevelChoice(
        channels,
        planes,
        available_bytes,
        options.within(bare + available_bytes),
    )
    if choice.rate(0, available_bytes) > _MAX_RATE or not (
        levels := choice.levels(synthesised_levels)
    ):
        return None
    synthesis = choice.synthesis(levels, draft.detail.wraps)
    return _coded(draft, synthesis, stack, choice.options, _ROUNDS).pack()


def _may_be_low_rate(channels: Channels, planes: np.ndarray, options: Options) -> bool:
    """Return whether shaping and synthesis suit these settings and maps.

    Normals and heights are synthesised only along with a map that is seen, and data never is.
    """
    roles = {
        item.role for item, own in zip(channels.maps, channels.planes_by_map, strict=True) if own
    }
    return (
        options.tune == "look"
        and (options.goal.budget is not None or options.goal.quality < _FULL_QUALITY)
        and options.effort >= _MIN_EFFORT
        and options.model != "columns"
        and min(planes.shape[1:]) >= _MIN_PICTURE
        and bool(roles - set(MEASURED))
        and "data" not in roles
    )


def _level_bytes(channels: Channels) -> float:
    """Return the typical bytes of one synthesised level's model and shaping."""
    shaping = DEFAULT_SHAPING_BYTES * len(main_planes(channels)) ** 0.5
    return shaping + DEFAULT_MODEL_BYTES * channels.plane_count


def _bytes_for_quality(
    draft: Draft, channels: Channels, planes: np.ndarray, options: Options
) -> int:
    """Return the budget that a quality stands for.

    The lowest starts from the size of parameters.
    """
    level_count = np.log2(min(planes.shape[1:]) / MIN_SIDE)
    least = _level_bytes(channels) * level_count * (1 - options.goal.quality / _FULL_QUALITY)
    return round(least + size_at_quality(draft, channels, planes, options))


def _coded(
    draft: Draft,
    synthesis: LevelSynthesis,
    stack: Stack,
    options: Options,
    rounds: int,
) -> Draft:
    """Return the draft with its tiles and its shaping, within the budget.

    Shaping seldom takes all its room. The tiles get the rest, and it is then fitted anew.
    """
    budget = options.goal.budget or 0
    for_tiles = options.within(budget - synthesis.room)
    plan = make_plan(
        synthesis.coded_level_draft(draft),
        synthesis.channels,
        synthesis.coded,
        stack,
        for_tiles,
        is_low_rate=True,
    )
    encoder = LossyEncoder(plan, synthesis.channels, stack, for_tiles, is_shaped=False)
    plain = encoder.encode()
    shaped = synthesis.shaped(plain)
    for turn in reversed(range(rounds)):
        unused = budget - len(shaped.pack())
        if unused <= SIZE_SLACK * budget:
            break
        if unused <= _TOLERATED_GROWTH * plain.tile_bytes or not turn:
            return encoder.resized(shaped, budget)
        plain = encoder.resized(plain, len(plain.pack()) + unused)
        shaped = replace(synthesis, room=budget - len(plain.pack())).shaped(plain)
    return shaped


@dataclass(frozen=True)
class _LevelChoice:
    """Choose the coded level. `available_bytes` are left for the tiles, models and shaping."""

    channels: Channels
    planes: np.ndarray
    available_bytes: int
    options: Options

    def rate(self, level: int, size: float) -> float:
        maps = sum(map(bool, self.channels.planes_by_map))
        return 8 * size * 4**level / (self.planes[0].size * maps)

    def synthesis_bytes(self, level: int) -> float:
        usual = _level_bytes(self.channels) * (level + 1)
        ample = np.clip(_SMALL_SHARE * self.available_bytes, usual, _MAX_TIMES_TYPICAL * usual)
        return min(float(ample), _SYNTHESIS_SHARE * self.available_bytes)

    def levels(self, wanted: int | None) -> range:
        """Return the levels that are worth trying as the coded one, or just the `wanted` one."""
        level = 0
        while level != wanted and self._can_code(level + 1):
            level += 1
        has_room = self.available_bytes - self.synthesis_bytes(0) >= _MIN_FOR_TILES
        finest = max(level + 1 - _LEVELS_TRIED, 0) if wanted is None else level
        return range(finest, level + 1 if has_room else 0)

    def _can_code(self, level: int) -> bool:
        smallest = level * (MIN_MODEL_BYTES + 2 * self.channels.plane_count)
        highest = _MAX_CODED_RATE if level == 1 else _MAX_DEEP_RATE
        return (
            level <= MAX_LEVELS
            and min(self.planes.shape[1:]) >> level - 1 >= MIN_SIDE
            and smallest <= self.synthesis_bytes(level)
            and self.rate(level, self.available_bytes - self.synthesis_bytes(level)) <= highest
        )

    def synthesis(self, levels: range, wraps: tuple[bool, bool]) -> LevelSynthesis:
        pyramid, last = [self.planes], levels[-1]
        while len(pyramid) <= last:
            pyramid.append(halved(pyramid[-1], wraps))
        if levels.start and (patterned := self._with_lines(pyramid)):
            return patterned
        models = self._models(pyramid[:last], self.synthesis_bytes(last))
        level = levels[0]
        if len(levels) > 1:
            level = levels[int(np.argmin(self._costs(levels, pyramid, models)))]
        return self._synthesis(pyramid, models[:level])

    def _models(self, synthesised: list[np.ndarray], room: float) -> list[LevelModel]:
        if not synthesised:
            return []
        room = min(
            _MODEL_SHARE * room,
            2 * DEFAULT_MODEL_BYTES * self.channels.plane_count * len(synthesised),
        )
        return models_within(
            measure_levels(synthesised, False), room, self.options.order, self.options.method
        )

    def _synthesis(self, pyramid: list[np.ndarray], models: list[LevelModel]) -> LevelSynthesis:
        room = self.synthesis_bytes(len(models)) - (len(pack_models(models)) if models else 0)
        return LevelSynthesis(
            self.channels, pyramid[: len(models) + 1], models, max(round(room), 0)
        )

    def _with_lines(self, pyramid: list[np.ndarray]) -> LevelSynthesis | None:
        """Return a synthesis with spectral lines, if the picture has a pattern too fine to be
        coded.
        """
        lines, rest = find_pattern(build_pyramid(self.planes), _LINES_SHARE * self.available_bytes)
        if not lines or not lines.level < len(pyramid) - 1 < len(rest):
            return None
        rest = [
            resized(r, *p.shape[1:]) if r.shape != p.shape else r
            for r, p in zip(rest, pyramid, strict=False)
        ]
        less = replace(self, available_bytes=self.available_bytes - len(pack_lines(lines)))
        models = less._models(rest[:-1], less.synthesis_bytes(len(rest) - 1))
        targets = pyramid[: lines.level + 1] + rest[lines.level + 1 :]
        return replace(less._synthesis(targets, models), lines=lines)

    def _costs(
        self, levels: range, pyramid: list[np.ndarray], models: list[LevelModel]
    ) -> list[float]:
        """Return the cost of each level, from a trial on a typical piece of the finest
        among them.
        """
        first = pyramid[levels.start]
        pieces = [
            np.ascontiguousarray(first[:, *typical_area(first[0], tile_areas(first.shape[1:]))])
        ]
        while len(pieces) < len(levels):
            pieces.append(halved(pieces[-1], NO_WRAP))
        _, height, width = pieces[0].shape
        maps = tuple(replace(item, normal=False, within_alpha=False) for item in self.channels.maps)
        channels = replace(self.channels, maps=maps)
        draft = Draft(
            (height, width), format2.picture_sections(width, height, channels, ()), Detail()
        )
        stack = Stack(channels.to_pixels(pieces[0]), maps, ())

        def cost(level: int) -> float:
            whole = self._synthesis(pyramid, models[:level])
            room = whole.room * (level + 1 - levels.start) // (level + 1)
            own = whole.models[levels.start :]
            synthesis = LevelSynthesis(
                channels, pieces[: len(own) + 1], own, room, None, _TRIAL_CELLS
            )
            share = pieces[0].size / first.size
            # The whole picture pays for its layers' settings only once.
            for_tiles = self.available_bytes - _USED_SHARE_OF_ROOM * self.synthesis_bytes(level)
            size = share * for_tiles + (1 - share) * _level_bytes(channels)
            size += room + len(
                with_bare_layers(synthesis.coded_level_draft(draft), group_planes(channels)).pack()
            )
            bias = (
                _CROSS_HATCH_COST * (self.rate(level, for_tiles) < _CROSS_HATCH_RATE[level > 0])
                - _CREDIT_PER_LEVEL * level
            )
            options = replace(self.options.within(round(size)), effort=_TRIAL_EFFORT)
            decoded = np.concatenate(_coded(draft, synthesis, stack, options, 0).maps(), axis=2)
            return look_cost(pieces[0], channels.to_planes(decoded)) + bias

        return thread_map(cost, levels)
