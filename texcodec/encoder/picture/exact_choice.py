"""Choose what a lossy file keeps exact: cut-outs, clear and solid alpha, plateaus and flat maps.

Such samples can be coded in two ways. Either all of them are exact, or a mask says where the
plateaus lie and the transform codes the rest. Each is tried, and the cheaper one is kept.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...model.channels import Map, spans_of
from ...model.layers import MAX_PLATEAUS, PixelLayer, step_size
from ..filling import fill_smoothly, with_nearest_seen
from ..stacks import Stack
from .draft import tile_areas
from .exact import ExactPart, whole_channels
from .pixel_fit import code_samples
from .plateaus import find_plateaus, plateau_indices
from .rate_estimate import RateEstimator

# Exact is taken if it costs at most this many times the bytes.
ABOUT_THE_SAME = 1.1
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
class _Samples:
    """Hold the colours or the alpha of one map, which start at the stack's channel `first`."""

    values: np.ndarray
    first: int
    item: Map
    is_alpha: bool
    unseen: np.ndarray | None

    @property
    def unit(self) -> float:
        """Return the code values in one unit of the transform's planes."""
        return 1 if self.item.depth == 8 else max(int(np.ptp(self.values)), 1) / 255

    def all_exact(self, limit: float = np.inf) -> ExactPart | None:
        return whole_channels(self.values, self.first, self.item, self.is_alpha, limit)


def exact_parts(stack: Stack, guess: StepGuess) -> list[ExactPart]:
    """Return all that is worth keeping exact, in the order of the channels."""

    def samples(item: Map, start: int, stop: int, is_alpha: bool) -> _Samples:
        values = stack.pixels[..., start:stop]
        return _Samples(values, start, item, is_alpha, stack.weights.unseen(start))

    parts = []
    for item, span in zip(stack.maps, spans_of(stack.maps), strict=True):
        colour_stop = span.stop - item.has_alpha
        colour = samples(item, span.start, colour_stop, is_alpha=False)
        seen = colour.values if colour.unseen is None else colour.values[~colour.unseen][None]
        has_planes = bool(seen.size) and seen.min((0, 1)).tolist() != seen.max((0, 1)).tolist()
        if has_planes and len(plateaus := find_plateaus(colour.values, colour.unseen)):
            parts.append(_cheaper_way(colour, plateaus, guess, may_round=False))
            has_planes = parts[-1].covered is not None
        if item.has_alpha:
            # A file without planes counts as lossless, so there alpha must not be rounded.
            alpha = samples(item, colour_stop, span.stop, is_alpha=True)
            parts += filter(None, [_alpha_part(alpha, guess, may_round=has_planes)])
    return parts


def _alpha_part(alpha: _Samples, guess: StepGuess, may_round: bool) -> ExactPart | None:
    """Return a cut-out whole, and of soft alpha at least what is clear or solid."""
    low, high = int(alpha.values.min()), int(alpha.values.max())
    if low == high:
        return None
    if ((alpha.values == low) | (alpha.values == high)).all():
        part = alpha.all_exact()
        return part and replace(part, is_cut_out=True)
    clear_or_solid = [end for end in (low, high) if end in map(alpha.item.code_of, (0, 1))]
    flat = find_plateaus(alpha.values, alpha.unseen).ravel().tolist()
    plateaus = np.array(list(dict.fromkeys(clear_or_solid + flat))[:MAX_PLATEAUS])
    return _cheaper_way(alpha, plateaus[:, None], guess, may_round) if len(plateaus) else None


def _cheaper_way(
    samples: _Samples, plateaus: np.ndarray, guess: StepGuess, may_round: bool
) -> ExactPart:
    """Return a mask of the plateaus, or all the samples if that costs about the same in the end."""
    samples = replace(samples, values=with_nearest_seen(samples.values, samples.unseen))
    mask = _mask_of(samples, plateaus)

    plane = samples.values.mean(2, dtype=np.float32)
    plane *= np.float32(samples.values.shape[2] ** 0.5 / samples.unit)
    unfilled = RateEstimator.of(plane[None], tile_areas(plane.shape))
    fill_smoothly(plane, np.asarray(mask.covered))
    filled = RateEstimator.of(plane[None], tile_areas(plane.shape))
    step = guess(plane, filled)
    filled_size, unfilled_size = filled.sizes(step).sum(), unfilled.sizes(step).sum()
    mask = replace(mask, is_filled=filled_size < _WORTH_FILLING * unfilled_size)
    size_with_mask = mask.size + (filled_size if mask.is_filled else unfilled_size)

    if may_round:
        spacing = _ROUNDING_STEPS * step_size(step) * samples.unit
        samples = replace(samples, values=_rounded(samples.values, plateaus, spacing))
    if whole := samples.all_exact(ABOUT_THE_SAME * size_with_mask):
        return replace(whole, pays=whole.size < unfilled_size)
    return replace(mask, pays=size_with_mask < unfilled_size)


def _mask_of(samples: _Samples, plateaus: np.ndarray) -> ExactPart:
    indices = plateau_indices(samples.values, plateaus, every_pixel=samples.is_alpha)
    layer = PixelLayer(0, plateaus=plateaus, depth=samples.item.depth)
    tiles = code_samples(indices[..., None], layer, samples.item.depth) or {}
    return ExactPart(
        replace(layer, first_target=samples.first), tiles, samples.is_alpha, indices > 0
    )


def _rounded(alpha: np.ndarray, plateaus: np.ndarray, spacing: float) -> np.ndarray:
    """Return alpha rounded to a few values, which cost less than a mask and a thin soft edge."""
    low, high = int(alpha.min()), int(alpha.max())
    count = min(max(round((high - low) / spacing) + 1, _MIN_ALPHAS), high - low + 1)
    values = np.union1d(np.rint(np.linspace(low, high, count)), plateaus)
    nearest = np.searchsorted((values[1:] + values[:-1]) / 2, np.arange(high + 1))
    return values.astype(alpha.dtype)[nearest][alpha]
