"""Pictures with few bytes a pixel, which may stop coding at a coarser level and draw the rest."""

from dataclasses import dataclass, replace

import numpy as np

from ...container import format2
from ...container.sample_fields import pack_lines, pack_models
from ...meaning.roles import MEASURED
from ...model.channels import Channels
from ...model.filters import NO_WRAP, tiles
from ...model.layers import Detail
from ...model.levels import MAX_LEVELS, LevelModel
from ...system.threads import thread_map
from ..parameters.level_fit import DEFAULT_SHARE, main_planes
from ..parameters.level_models import (
    DEFAULT_MODEL_BYTES,
    MIN_MODEL_BYTES,
    measure_levels,
    models_within,
)
from ..parameters.lines_fit import find_pattern
from ..parameters.pyramid import MIN_SIDE, build_pyramid, halved, resized
from .draft import Draft, tile_areas
from .drawing import Drawing
from .layers_fit import group_planes, typical_area
from .look import look_cost
from .lossy import SIZE_SLACK, LossyEncoder
from .plan import dial_size, make_plan, with_bare_layers
from .wish import Wish

# In bits a pixel of each map: a lean picture has at most the first, and its coded level at most
# the second. A level beyond 1 has so much to draw that it must have fewer.
_MAX_RATE = 0.7
_MAX_CODED_RATE = 2.0
_MAX_DEEP_RATE = 0.8
# From this quality up, a picture must pass at 100% zoom, and be quick to decode.
_FULL_QUALITY = 55
_MIN_EFFORT = 3
_TRIAL_EFFORT = 3
_TRIAL_CELLS = 6
_LEVELS_TRIED = 3
# What is drawn takes at most the first share of the bytes, and its models the second of that.
_DRAWN_SHARE = 0.6
_MODEL_SHARE = 0.35
_LINES_SHARE = 0.3
# Where it is a small share of the bytes, it gets more than usual.
_SMALL_SHARE = 0.06
_MAX_TIMES_TYPICAL = 1.8
# Shaping still suits tiles that have grown by this share.
_UNFELT_SHARE = 0.06
_ROUNDS = 3
# The judge counts every pixel's error, so it underrates each drawn level by about this much.
_CREDIT_PER_LEVEL = 0.15
# Nor does it see the cross-hatch of a level that is coded with fewer bits a pixel than this,
# by whether finer levels are drawn over it.
_STARVED_RATE = {False: 0.2, True: 0.1}
_STARVED_COST = 0.15
_USED_SHARE_OF_ROOM = 0.8
_MIN_PICTURE = 64
_MIN_FOR_TILES = 30


def encode_lean(
    draft: Draft, channels: Channels, planes: np.ndarray, pixels: np.ndarray, wish: Wish
) -> bytes | None:
    """None if the picture is not lean. `draft` has all but the layers."""
    if not _may_be_lean(channels, planes, wish):
        return None
    bare = len(with_bare_layers(draft, group_planes(channels)).pack())
    spare = (
        _spare_for_dial(draft, channels, planes, wish)
        if wish.budget is None
        else wish.budget - bare
    )
    picture = _Picture(channels, planes, spare, replace(wish, quality=None, budget=bare + spare))
    if picture.rate(0, spare) > _MAX_RATE or not (levels := picture.levels()):
        return None
    wraps = (True, True) if wish.is_known_to_tile else tiles(planes[0])
    drawing = picture.drawing(levels, wraps)
    return _coded(
        replace(draft, detail=replace(draft.detail, wraps=wraps)),
        drawing,
        pixels,
        picture.wish,
        _ROUNDS,
    ).pack()


def _may_be_lean(channels: Channels, planes: np.ndarray, wish: Wish) -> bool:
    """Normals and heights are drawn only along with a map that is seen, and data never is."""
    roles = {
        item.role for item, own in zip(channels.maps, channels.planes_by_map, strict=True) if own
    }
    return (
        wish.tune == "look"
        and wish.psnr is None
        and (wish.budget is not None or wish.dial < _FULL_QUALITY)
        and wish.effort >= _MIN_EFFORT
        and not wish.uses_columns
        and min(planes.shape[1:]) >= _MIN_PICTURE
        and bool(roles - set(MEASURED))
        and "data" not in roles
    )


def _level_bytes(channels: Channels) -> float:
    """For a drawn level, where bytes are ample."""
    shaping = DEFAULT_SHARE * len(main_planes(channels)) ** 0.5
    return shaping + DEFAULT_MODEL_BYTES * channels.plane_count


def _spare_for_dial(draft: Draft, channels: Channels, planes: np.ndarray, wish: Wish) -> int:
    """The lowest quality starts from the size of parameters."""
    level_count = np.log2(min(planes.shape[1:]) / MIN_SIDE)
    least = _level_bytes(channels) * level_count * (1 - wish.dial / _FULL_QUALITY)
    return round(least + dial_size(draft, channels, planes, wish))


def _coded(draft: Draft, drawing: Drawing, pixels: np.ndarray, wish: Wish, rounds: int) -> Draft:
    """Shaping seldom takes all its room. The tiles get the rest, and it is then fitted anew."""
    budget = wish.budget or 0
    for_tiles = replace(wish, budget=budget - drawing.room)
    plan = make_plan(
        drawing.begun(draft), drawing.channels, drawing.coded, pixels, for_tiles, is_lean=True
    )
    encoder = LossyEncoder(plan, drawing.channels, pixels, for_tiles, is_shaped=False)
    plain = encoder.encode()
    shaped = drawing.shaped(plain)
    for turn in reversed(range(rounds)):
        unused = budget - len(shaped.pack())
        if unused <= SIZE_SLACK * budget:
            break
        if unused <= _UNFELT_SHARE * plain.tile_bytes or not turn:
            return encoder.resized(shaped, budget)
        plain = encoder.resized(plain, len(plain.pack()) + unused)
        shaped = replace(drawing, room=budget - len(plain.pack())).shaped(plain)
    return shaped


@dataclass(frozen=True)
class _Picture:
    """`spare` bytes are left for the tiles and for what is drawn."""

    channels: Channels
    planes: np.ndarray
    spare: int
    wish: Wish

    def rate(self, level: int, size: float) -> float:
        maps = sum(map(bool, self.channels.planes_by_map))
        return 8 * size * 4**level / (self.planes[0].size * maps)

    def drawn_bytes(self, level: int) -> float:
        usual = _level_bytes(self.channels) * (level + 1)
        ample = np.clip(_SMALL_SHARE * self.spare, usual, _MAX_TIMES_TYPICAL * usual)
        return min(float(ample), _DRAWN_SHARE * self.spare)

    def levels(self) -> range:
        """Those that are worth trying as the coded one."""
        level = 0
        while self.wish.may_draw and self._can_code(level + 1):
            level += 1
        has_room = self.spare - self.drawn_bytes(0) >= _MIN_FOR_TILES
        return range(max(level + 1 - _LEVELS_TRIED, 0), level + 1 if has_room else 0)

    def _can_code(self, level: int) -> bool:
        smallest = level * (MIN_MODEL_BYTES + 2 * self.channels.plane_count)
        highest = _MAX_CODED_RATE if level == 1 else _MAX_DEEP_RATE
        return (
            level <= MAX_LEVELS
            and min(self.planes.shape[1:]) >> level - 1 >= MIN_SIDE
            and smallest <= self.drawn_bytes(level)
            and self.rate(level, self.spare - self.drawn_bytes(level)) <= highest
        )

    def drawing(self, levels: range, wraps: tuple[bool, bool]) -> Drawing:
        pyramid, last = [self.planes], levels[-1]
        while len(pyramid) <= last:
            pyramid.append(halved(pyramid[-1], wraps))
        if levels.start and (patterned := self._with_lines(pyramid)):
            return patterned
        models = self._models(pyramid[:last], self.drawn_bytes(last))
        level = levels[0]
        if len(levels) > 1:
            level = levels[int(np.argmin(self._costs(levels, pyramid, models)))]
        return self._drawing(pyramid, models[:level])

    def _models(self, drawn: list[np.ndarray], room: float) -> list[LevelModel]:
        if not drawn:
            return []
        room = min(
            _MODEL_SHARE * room, 2 * DEFAULT_MODEL_BYTES * self.channels.plane_count * len(drawn)
        )
        return models_within(measure_levels(drawn, False), room, self.wish.order, self.wish.method)

    def _drawing(self, pyramid: list[np.ndarray], models: list[LevelModel]) -> Drawing:
        room = self.drawn_bytes(len(models)) - (len(pack_models(models)) if models else 0)
        return Drawing(self.channels, pyramid[: len(models) + 1], models, max(round(room), 0))

    def _with_lines(self, pyramid: list[np.ndarray]) -> Drawing | None:
        """A pattern that is too fine to be coded repeats as it does in parameters."""
        lines, rest = find_pattern(build_pyramid(self.planes), _LINES_SHARE * self.spare)
        if not lines or not lines.level < len(pyramid) - 1 < len(rest):
            return None
        rest = [
            resized(r, *p.shape[1:]) if r.shape != p.shape else r
            for r, p in zip(rest, pyramid, strict=False)
        ]
        less = replace(self, spare=self.spare - len(pack_lines(lines)))
        models = less._models(rest[:-1], less.drawn_bytes(len(rest) - 1))
        targets = pyramid[: lines.level + 1] + rest[lines.level + 1 :]
        return replace(less._drawing(targets, models), lines=lines)

    def _costs(
        self, levels: range, pyramid: list[np.ndarray], models: list[LevelModel]
    ) -> list[float]:
        """Each choice is tried on a typical piece of the finest level in which they differ."""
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
        pixels = channels.to_pixels(pieces[0])

        def cost(level: int) -> float:
            whole = self._drawing(pyramid, models[:level])
            room = whole.room * (level + 1 - levels.start) // (level + 1)
            own = whole.models[levels.start :]
            drawing = Drawing(channels, pieces[: len(own) + 1], own, room, None, _TRIAL_CELLS)
            share = pieces[0].size / first.size
            # The whole picture pays for its layers' settings only once.
            for_tiles = self.spare - _USED_SHARE_OF_ROOM * self.drawn_bytes(level)
            size = share * for_tiles + (1 - share) * _level_bytes(channels)
            size += room + len(
                with_bare_layers(drawing.begun(draft), group_planes(channels)).pack()
            )
            bias = (
                _STARVED_COST * (self.rate(level, for_tiles) < _STARVED_RATE[level > 0])
                - _CREDIT_PER_LEVEL * level
            )
            wish = replace(self.wish, budget=round(size), effort=_TRIAL_EFFORT)
            decoded = np.concatenate(_coded(draft, drawing, pixels, wish, 0).maps(), axis=2)
            return look_cost(pieces[0], channels.to_planes(decoded)) + bias

        return thread_map(cost, levels)
