"""Encode pixels as a picture, lossy or lossless."""

import functools
from dataclasses import replace

import numpy as np

from ...container import format2
from ...goals import Psnr
from ...limits import DEFAULT_QUALITY
from ...model.channels import Channels
from ...model.channels_fit import fit_channels
from ...model.columns_fit import fit_columns
from ...model.filters import pixel_wrapping_axes, wrapping_axes
from ...model.layers import Detail
from ...model.weights import Weights
from ...options import Options
from ..filling import fill_smoothly
from ..hidden import opacity_weights
from ..stacks import Stack
from .draft import Draft, tile_areas
from .exact import ExactPart, with_exact_parts
from .exact_choice import ABOUT_THE_SAME, StepGuess, exact_parts
from .layers_fit import group_planes, typical_area
from .lossless import encode_lossless
from .lossy import LossyEncoder, OutOfReachError
from .low_rate import encode_low_rate
from .plan import make_plan, with_bare_layers
from .quality import LayerSteps
from .rate_estimate import RateEstimator

# The column model is chosen as if to describe at most this many pixels.
_COLUMN_SAMPLES = 3000
# From the default quality up, nobody would give up exact pixels to save this many bytes.
_NEGLIGIBLE_BYTES = 150
# What is exact gives way to the rest of the picture if it would take more of a budget than this.
_SHARE_FOR_ALL = 0.4
# Alpha alone may take this share, since its errors show more.
_SHARE_FOR_ALPHA = 0.55
# The outline of a cut-out may take nearly all.
_SHARE_FOR_CUT_OUTS = 0.9


def encode_picture(stack: Stack, options: Options, synthesised_levels: int | None = None) -> bytes:
    """Return the file.

    It is lossless if that is asked for, needed, within the budget or as cheap. With
    `synthesised_levels`, a low-rate picture has that many, and no others are tried.
    """
    if not options.keep_hidden:
        stack = stack.weighted(opacity_weights(stack.pixels, stack.maps))
    goal = options.goal
    if options.wants_lossless:
        data = encode_lossless(stack) or b""
        if goal.budget is not None and len(data) > goal.budget:
            raise format2.too_few_bytes(goal.budget, len(data))
        return data
    if goal.budget is not None:
        exact = encode_lossless(stack, goal.budget)
        return exact or _lossy(stack, options, synthesised_levels)
    try:
        data = _lossy(stack, options, synthesised_levels)
    except OutOfReachError:
        return encode_lossless(stack) or b""
    allowance = _NEGLIGIBLE_BYTES * (goal.quality >= DEFAULT_QUALITY)
    limit = len(data) if isinstance(goal, Psnr) else len(data) * ABOUT_THE_SAME + allowance
    return encode_lossless(stack, limit) or data


def _lossy(stack: Stack, options: Options, synthesised_levels: int | None) -> bytes:
    """Return a lossy file.

    With little room, first the plateaus are no longer exact, and then alpha.
    """
    pixels, maps, colours = stack.pixels, stack.maps, stack.colours
    found = exact_parts(stack, _step_guess(pixels, options))
    if stack.weights.of_channels:
        # What counts in a model is the lit error, to which an exact plateau adds nothing.
        found = [part for part in found if part.is_alpha or part.pays]
    budget, sizes = np.inf if options.goal.budget is None else options.goal.budget, []
    for parts in _within_budget(found, budget):
        whole = [part.targets for part in parts if part.covered is None]
        channels = fit_channels(pixels, maps, whole, stack.weights)
        sections = format2.picture_sections(pixels.shape[1], pixels.shape[0], channels, colours)
        planes = channels.to_planes(pixels)
        _fill_free_pixels(planes, channels, parts, stack.weights)
        # The first plane has most of the detail, so it shows a seam best.
        wraps = stack.wraps or (
            wrapping_axes(planes[0]) if len(planes) else pixel_wrapping_axes(pixels)
        )
        draft = with_exact_parts(Draft(pixels.shape[:2], sections, Detail(wraps)), parts)
        bare = with_bare_layers(draft, group_planes(channels)).pack()
        sizes.append(len(bare))
        if len(bare) > budget:
            continue
        if not channels.plane_count:
            return bare
        if options.model == "columns":
            draft = _with_columns(draft, planes, options, len(bare))
        if low_rate_file := encode_low_rate(
            draft, channels, planes, stack, options, synthesised_levels
        ):
            return low_rate_file
        plan = make_plan(draft, channels, planes, stack, options)
        return LossyEncoder(plan, channels, stack, options).encode().pack()
    raise format2.too_few_bytes(options.goal.budget, min(sizes))


def _within_budget(found: list[ExactPart], budget: float) -> list[list[ExactPart]]:
    """Return the sets of parts to try in turn.

    The last resort is all of them, which suits a tiny picture.
    """
    alphas = [part for part in found if part.is_alpha or part.pays]
    cut_outs = [part for part in found if part.is_cut_out or part.pays]
    sets = zip(
        (found, alphas, cut_outs, [part for part in found if part.is_cut_out]),
        (_SHARE_FOR_ALL, _SHARE_FOR_ALPHA, _SHARE_FOR_CUT_OUTS, _SHARE_FOR_CUT_OUTS),
        strict=True,
    )
    fitting = [parts for parts, share in sets if sum(p.size for p in parts) <= share * budget]
    return [*fitting, [], found]


def _step_guess(pixels: np.ndarray, options: Options) -> StepGuess:
    @functools.cache
    def step_within(budget: int) -> int:
        """Return the step at which the whole picture takes about this many bytes.

        Alike channels share most of their bytes, so each counts for less than it takes alone.
        """
        count, areas = pixels.shape[2], tile_areas(pixels.shape)
        scale = np.float32(255 / max(pixels.max(), 255))
        estimators = (RateEstimator.of(pixels[None, ..., c] * scale, areas) for c in range(count))
        return RateEstimator(np.sum([s.counts for s in estimators], 0)).step_for_size(
            budget * count**0.5
        )

    def guess(plane: np.ndarray, estimator: RateEstimator) -> int:
        if options.goal.budget is not None:
            return step_within(options.goal.budget)
        area = typical_area(plane, tile_areas(plane.shape))
        return options.goal.first_step(LayerSteps(plane[None], area, estimator))

    return guess


def _fill_free_pixels(
    planes: np.ndarray, channels: Channels, parts: list[ExactPart], weights: Weights
) -> None:
    """Fill the planes smoothly under plateaus, and where their weight is 0."""
    for group in group_planes(channels):
        span = channels.spans[group.map_index]
        first = span.stop - 1 if group.is_alpha else span.start
        free = [
            p.covered
            for p in parts
            if p.covered is not None and p.is_filled and p.layer.first_target == first
        ]
        if (is_unseen := weights.unseen(first)) is not None:
            free.append(is_unseen)
        for plane in group.planes if free else ():
            fill_smoothly(planes[plane], np.any(free, axis=0))


def _with_columns(draft: Draft, planes: np.ndarray, options: Options, spent: int) -> Draft:
    """Return the draft with a column model, unless that would take most of the budget."""
    samples = min(_COLUMN_SAMPLES, planes[0].size / 16)
    model, _ = fit_columns(planes, samples, options.order, options.rank, options.method)
    section = format2.pack_columns(model)
    if options.goal.budget is not None and spent + 3 * len(section) > options.goal.budget:
        return draft
    sections = draft.sections | {"column model": section}
    return replace(draft, sections=sections, spectra=format2.spectra_of(model))
