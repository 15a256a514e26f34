"""Choose what a lossy file keeps exact: cut-outs, clear and solid alpha, plateaus and flat maps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...container.layer_fields import pack_values
from ...model.channels import Map, spans_of
from ...model.layers import MAX_PLATEAUS, PixelLayer, step_size
from ...native.encoder import CodedTile
from ..filling import fill_smoothly
from .draft import Draft, tile_areas
from .pixel_fit import code_samples, fit_predictors
from .plateaus import find_plateaus, plateau_indices
from .rate_estimate import RateEstimator
from .value_lists import indices_in, lists_to_try

# Exact is taken if it costs at most this many times the bytes.
ABOUT_THE_SAME = 1.1
# Older readers know no lists of values, so one must save more than this factor of the bytes.
_WORTH_PER_LIST = 1.02
# A flat area costs nothing, and a filled one a little everywhere, which the estimate underrates.
# So filling must seem to leave less than this share of the bytes.
_WORTH_FILLING = 0.6
# Soft alpha may be rounded to values this many of the transform's steps apart.
_ROUNDING_STEPS = 1.5
# It keeps at least this many values, so that a soft edge shows no bands.
_MIN_ALPHAS = 16
# This takes one plane and its estimator, and returns the step at which it is likely to be coded.
StepGuess = Callable[[np.ndarray, RateEstimator], int]


@dataclass(frozen=True)
class ExactPart:
    """Hold a coded pixel layer.

    `covered` is where its plateaus lie, or None if it covers everything.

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


def with_exact_parts(draft: Draft, parts: list[ExactPart]) -> Draft:
    detail = replace(draft.detail, pixel_layers=tuple(part.layer for part in parts))
    return replace(
        draft, detail=detail, pixel_tiles={n: part.tiles for n, part in enumerate(parts)}
    )


def whole_channels(
    samples: np.ndarray, first: int, item: Map, is_alpha: bool = False, limit: float = np.inf
) -> ExactPart | None:
    """Code every sample of these channels of a map.

    Return None if that takes over `limit` bytes.
    """
    best = None
    for lists in *lists_to_try(samples), ():
        coded = indices_in(lists, samples) if lists else samples
        layer = PixelLayer(0, fit_predictors(coded))

        room = limit if best is None else min(limit, best.size * (1 if lists else _WORTH_PER_LIST))
        if (tiles := code_samples(coded, layer, item.depth, room)) is not None:
            part = ExactPart(replace(layer, first_target=first, lists=lists), tiles, is_alpha)
            best = part if part.size <= room else best
    return best


def exact_parts(pixels: np.ndarray, maps: tuple[Map, ...], guess: StepGuess) -> list[ExactPart]:
    """Return all that is worth keeping exact, in the order of the channels."""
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
) -> ExactPart | None:
    low, high = int(alpha.min()), int(alpha.max())
    if low == high:
        return None
    if ((alpha == low) | (alpha == high)).all():
        part = whole_channels(alpha, first, item, is_alpha=True)
        return part and replace(part, is_cut_out=True)
    extremes = [value for value in (low, high) if value in (item.code_of(0), item.code_of(1))]
    values = list(dict.fromkeys([*extremes, *find_plateaus(alpha).ravel().tolist()]))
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
) -> ExactPart:
    """Code the plateaus alone, or all the samples if that costs about the same in the end."""
    indices = plateau_indices(samples, plateaus, every_pixel=is_alpha)
    layer = PixelLayer(0, plateaus=plateaus, depth=item.depth)
    tiles = code_samples(indices[..., None], layer, item.depth) or {}
    masks = ExactPart(replace(layer, first_target=first), tiles, is_alpha, indices > 0)
    unit = 1 if item.depth == 8 else max(int(np.ptp(samples)), 1) / 255
    rest = samples.mean(2, dtype=np.float32) * np.float32(samples.shape[2] ** 0.5 / unit)
    unfilled = RateEstimator.of(rest[None], tile_areas(rest.shape))
    fill_smoothly(rest, indices > 0)
    estimator = RateEstimator.of(rest[None], tile_areas(rest.shape))
    step = guess(rest, estimator)
    filled_size, plain_size = estimator.sizes(step).sum(), unfilled.sizes(step).sum()
    masks = replace(masks, is_filled=filled_size < _WORTH_FILLING * plain_size)
    size = masks.size + (filled_size if masks.is_filled else plain_size)
    if may_round:
        samples = _rounded(samples, plateaus, _ROUNDING_STEPS * step_size(step) * unit)
    whole = whole_channels(samples, first, item, is_alpha, ABOUT_THE_SAME * size)
    return replace(whole or masks, pays=(whole.size if whole else size) < plain_size)


def _rounded(alpha: np.ndarray, plateaus: np.ndarray, spacing: float) -> np.ndarray:
    """Return alpha rounded to a few values, which cost less than a mask and a thin soft edge."""
    low, high = int(alpha.min()), int(alpha.max())
    count = min(max(round((high - low) / spacing) + 1, _MIN_ALPHAS), high - low + 1)
    values = np.union1d(np.rint(np.linspace(low, high, count)), plateaus)
    nearest = np.searchsorted((values[1:] + values[:-1]) / 2, np.arange(high + 1))
    return values.astype(alpha.dtype)[nearest][alpha]
