"""Choosing what a lossy file keeps exact: cut-outs, clear and solid alpha, plateaus, flat maps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...container.layer_fields import pack_values
from ...model.channels import Map, spans_of
from ...model.layers import MAX_PLATEAUS, PixelLayer, step_size
from ...native.encoder import CodedTile
from .draft import Draft, tile_areas
from .filling import fill_smoothly
from .pixel_fit import code_samples, fit_predictors
from .plateaus import find_plateaus, plateau_indices
from .survey import Survey
from .value_lists import lists_to_try, places_in

# Exact is taken if it costs at most this many times the bytes.
ABOUT_THE_SAME = 1.1
_WORTH_PER_LIST = 1.02
# A flat area costs nothing, and a filled one a little everywhere, which the survey underrates.
_WORTH_FILLING = 0.6
# Soft alpha may be rounded to values this many of the transform's steps apart, but not too few.
_ROUNDING_STEPS = 1.5
_MIN_ALPHAS = 16
# Given one plane and its survey, the step at which it is likely to be coded.
StepGuess = Callable[[np.ndarray, Survey], int]


@dataclass(frozen=True)
class Exact:
    """A coded pixel layer. `covered` is where its plateaus lie, or None if it covers everything.

    It `pays` if the transform would take more bytes for the same pixels. With `is_filled`, the
    transform codes a smooth continuation under the plateaus, and else the plateaus themselves.
    """

    layer: PixelLayer
    tiles: dict[int, CodedTile]
    is_alpha: bool
    covered: np.ndarray | None = None
    is_cut_out: bool = False
    pays: bool = False
    is_filled: bool = False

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
        room = limit if best is None else min(limit, best.size * (1 if lists else _WORTH_PER_LIST))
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
        is_coded = colour.min((0, 1)).tolist() != colour.max((0, 1)).tolist()
        if is_coded and len(plateaus := find_plateaus(colour)):
            parts.append(_cheaper(colour, span.start, item, plateaus, guess))
            is_coded = parts[-1].covered is not None
        # A file without planes counts as lossless, so there alpha must not be rounded.
        if item.has_alpha and (
            alpha := _alpha_part(pixels[..., end : span.stop], end, item, guess, is_coded)
        ):
            parts.append(alpha)
    return parts


def _alpha_part(
    alpha: np.ndarray, first: int, item: Map, guess: StepGuess, may_round: bool
) -> Exact | None:
    low, high = int(alpha.min()), int(alpha.max())
    if low == high:
        return None
    if ((alpha == low) | (alpha == high)).all():
        part = whole_channels(alpha, first, item, is_alpha=True)
        return part and replace(part, is_cut_out=True)
    ends = [value for value in (low, high) if value in (item.code_of(0), item.code_of(1))]
    values = list(dict.fromkeys([*ends, *find_plateaus(alpha).ravel().tolist()]))
    return (
        _cheaper(
            alpha, first, item, np.array(values[:MAX_PLATEAUS])[:, None], guess, True, may_round
        )
        if values
        else None
    )


def _cheaper(
    samples: np.ndarray,
    first: int,
    item: Map,
    plateaus: np.ndarray,
    guess: StepGuess,
    is_alpha: bool = False,
    may_round: bool = False,
) -> Exact:
    """The plateaus alone, unless all the samples cost about the same as they and the rest."""
    indices = plateau_indices(samples, plateaus, every_pixel=is_alpha)
    layer = PixelLayer(0, plateaus=plateaus, depth=item.depth)
    tiles = code_samples(indices[..., None], layer, item.depth) or {}
    masks = Exact(replace(layer, first_target=first), tiles, is_alpha, indices > 0)
    unit = 1 if item.depth == 8 else max(int(np.ptp(samples)), 1) / 255
    rest = samples.mean(2, dtype=np.float32) * np.float32(samples.shape[2] ** 0.5 / unit)
    unfilled = Survey.of(rest[None], tile_areas(rest.shape))
    fill_smoothly(rest, indices > 0)
    survey = Survey.of(rest[None], tile_areas(rest.shape))
    step = guess(rest, survey)
    filled_size, plain_size = survey.sizes(step).sum(), unfilled.sizes(step).sum()
    masks = replace(masks, is_filled=filled_size < _WORTH_FILLING * plain_size)
    size = masks.size + (filled_size if masks.is_filled else plain_size)
    if may_round:
        samples = _rounded(samples, plateaus, _ROUNDING_STEPS * step_size(step) * unit)
    whole = whole_channels(samples, first, item, is_alpha, ABOUT_THE_SAME * size)
    return replace(whole or masks, pays=(whole.size if whole else size) < plain_size)


def _rounded(alpha: np.ndarray, plateaus: np.ndarray, spacing: float) -> np.ndarray:
    """The thin rim of a sprite costs less as a few exact values than as a mask and its rest."""
    low, high = int(alpha.min()), int(alpha.max())
    count = min(max(round((high - low) / spacing) + 1, _MIN_ALPHAS), high - low + 1)
    values = np.union1d(np.rint(np.linspace(low, high, count)), plateaus)
    nearest = np.searchsorted((values[1:] + values[:-1]) / 2, np.arange(high + 1))
    return values.astype(alpha.dtype)[nearest][alpha]
