"""Choosing what a lossy file keeps exact: cut-outs, clear and solid alpha, plateaus, flat maps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...container.layer_fields import pack_values
from ...model.channels import Map, spans_of
from ...model.layers import MOST_PLATEAUS, PixelLayer
from ...native.encoder import CodedTile
from .draft import Draft, tile_areas
from .filling import fill_smoothly
from .pixel_fit import code_samples, fit_predictors
from .plateaus import find_plateaus, plateau_indices
from .survey import Survey
from .value_lists import lists_to_try, places_in

# Exact is taken if it costs at most this many times the bytes.
ABOUT_THE_SAME = 1.1
_WORTH_A_LIST = 1.02
# Given one plane and its survey, the step at which it is likely to be coded.
StepGuess = Callable[[np.ndarray, Survey], int]


@dataclass(frozen=True)
class Exact:
    """A coded pixel layer. `covered` is where its plateaus lie, or None if it covers everything."""

    layer: PixelLayer
    tiles: dict[int, CodedTile]
    is_alpha: bool
    covered: np.ndarray | None = None
    is_cut_out: bool = False

    @cached_property
    def size(self) -> int:
        lists = len(pack_values([self.layer])) if self.layer.lists else 0
        return lists + sum(len(tile.stream) for tile in self.tiles.values())

    @property
    def targets(self) -> slice:
        return slice(self.layer.first_target, self.layer.first_target + self.layer.target_count)


def with_exact_parts(draft: Draft, parts: list[Exact]) -> Draft:
    detail = replace(draft.detail, pixel_layers=tuple(part.layer for part in parts))
    return replace(
        draft, detail=detail, pixel_tiles={n: part.tiles for n, part in enumerate(parts)}
    )


def whole_channels(
    samples: np.ndarray, first: int, item: Map, is_alpha: bool = False, limit: float = np.inf
) -> Exact | None:
    """Every sample of these channels of a map, or None if that takes over `limit` bytes."""
    best = None
    for lists in *lists_to_try(samples), ():
        coded = places_in(lists, samples) if lists else samples
        layer = PixelLayer(0, fit_predictors(coded))
        # Older readers know no lists, so a trifle is not worth one.
        room = limit if best is None else min(limit, best.size * (1 if lists else _WORTH_A_LIST))
        if (tiles := code_samples(coded, layer, item.depth, room)) is not None:
            part = Exact(replace(layer, first_target=first, lists=lists), tiles, is_alpha)
            best = part if part.size <= room else best
    return best


def exact_parts(pixels: np.ndarray, maps: tuple[Map, ...], guess: StepGuess) -> list[Exact]:
    """In the order of their channels."""
    parts = []
    for item, span in zip(maps, spans_of(maps), strict=True):
        end = span.stop - item.has_alpha
        colour = pixels[..., span.start : end]
        if (
            len(plateaus := find_plateaus(colour))
            and colour.min((0, 1)).tolist() != colour.max((0, 1)).tolist()
        ):
            parts.append(_cheaper(colour, span.start, item, plateaus, False, guess))
        if item.has_alpha and (
            alpha := _alpha_part(pixels[..., end : span.stop], end, item, guess)
        ):
            parts.append(alpha)
    return parts


def _alpha_part(alpha: np.ndarray, first: int, item: Map, guess: StepGuess) -> Exact | None:
    low, high = int(alpha.min()), int(alpha.max())
    if low == high:
        return None
    if ((alpha == low) | (alpha == high)).all():
        part = whole_channels(alpha, first, item, is_alpha=True)
        return part and replace(part, is_cut_out=True)
    ends = [value for value in (low, high) if value in (item.code_of(0), item.code_of(1))]
    values = list(dict.fromkeys([*ends, *find_plateaus(alpha).ravel().tolist()]))
    return (
        _cheaper(alpha, first, item, np.array(values[:MOST_PLATEAUS])[:, None], True, guess)
        if values
        else None
    )


def _cheaper(
    samples: np.ndarray,
    first: int,
    item: Map,
    plateaus: np.ndarray,
    is_alpha: bool,
    guess: StepGuess,
) -> Exact:
    """The plateaus alone, unless all the samples cost about the same as they and the rest."""
    indices = plateau_indices(samples, plateaus, every_pixel=is_alpha)
    layer = PixelLayer(0, plateaus=plateaus, depth=item.depth)
    tiles = code_samples(indices[..., None], layer, item.depth) or {}
    masks = Exact(replace(layer, first_target=first), tiles, is_alpha, indices > 0)
    unit = 1 if item.depth == 8 else max(int(np.ptp(samples)), 1) / 255
    rest = samples.mean(2, dtype=np.float32) * np.float32(samples.shape[2] ** 0.5 / unit)
    fill_smoothly(rest, indices > 0)
    survey = Survey.of(rest[None], tile_areas(rest.shape))
    limit = ABOUT_THE_SAME * (masks.size + survey.sizes(guess(rest, survey)).sum())
    return whole_channels(samples, first, item, is_alpha, limit) or masks
