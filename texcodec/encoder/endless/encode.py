"""Encode a surface so that it can be laid without end."""

from dataclasses import replace
from typing import get_args

import numpy as np

from ...container import format2
from ...container.endless_fields import endless_sections
from ...errors import InputError, joined_notes
from ...goals import Default
from ...model.endless import MAX_ENDLESS_SIDE, MAX_LABEL_SIDE
from ...model.filters import BOTH_WRAP, pixel_wrapping_axes
from ...options import Form, Options
from ...system import progress
from ..features import features_of
from ..forms import Encoded, encode_parameters
from ..light import has_uneven_light, with_even_light
from ..picture.encode import encode_picture
from ..shapes import is_surface
from ..stacks import Stack
from .axes import find_fixed_axis
from .blotches import fit_blotches, without_blotches
from .ladder import Ladder
from .parameters import try_parameters, with_table
from .size import encode_smallest
from .surface import MIN_SIDE, Surface
from .tiling import find_wraps, made_to_tile

# The axis that stays as it is, by the one that is endless.
_FIXED_AXES = {"x": 0, "y": 1}
# Broad bands are only a fall of light if a parabola explains this share of them.
_ONLY_LIGHT = 0.95
# A source that tiles has uneven light if a parabola explains this share of its large changes.
_LIGHT_IN_A_TILE = 0.8
# The same for one that does not tile, where uneven light is far more likely.
_LIGHT_IN_A_PHOTOGRAPH = 0.55
# The table may take this share of a budget.
_TABLE_SHARE = 0.12
# Each cut has the most knots among these that fit that share.
_KNOTS = (128, 64, 32, 8)
# About what all the cuts take for each knot of one.
_BYTES_PER_KNOT = 5
# A map of stones has the most labels a side among these that fit. With 0 there is none.
_LABEL_SIDES = (MAX_LABEL_SIDE, 128, 0)
# About what such a map takes for each label along its side.
_BYTES_PER_LABEL = 16
# Each section's tag and length, and a longer length of the whole file.
_FRAME_BYTES = 4
_NO_SURFACE_NOTE = "it looks like a lone shape and not a surface, so its plane will look odd"
_EVENED_NOTE = "its light was uneven and has been evened; --along x or y keeps a change of tone"
_UNEVEN_NOTE = "its light is uneven, which its plane will repeat; --even-light takes that out"
_BANDS_NOTE = "it has broad bands, so it is endless along {} only; --along both overrides that"
_CROPPED_NOTE = "it does not tile, so it is cut to {1}x{0} pixels, where its pattern is in step"


def encode_endless(stack: Stack, options: Options) -> Encoded:
    """Return the file, with the reason for its form."""
    shape = stack.pixels.shape[:2]
    if min(shape) < MIN_SIDE or max(shape) > MAX_ENDLESS_SIDE:
        raise InputError(f"an endless picture needs {MIN_SIDE} to {MAX_ENDLESS_SIDE} pixels a side")
    if options.wants_parameters:
        return _with_parameters(stack, options)
    surface, note = _with_axes_and_light(stack, options)
    stack, refusal = replace(stack, pixels=surface.pixels), ""
    is_free = not options.form and surface.fixed_axis is None
    if is_free and options.goal == Default() and options.tune == "look":
        progress.report(added=1)
        data, refusal = try_parameters(stack, options)
        progress.report(finished=1)
        if data:
            reason = "their samples look like it at every scale"
            return Encoded(with_table(data, stack, _number_of("parameters")), note, reason)
    encoded = _with_picture(stack, surface, options)
    return Encoded(
        encoded.data, joined_notes(note, encoded.note), joined_notes(refusal, encoded.reason)
    )


def _number_of(form: Form) -> int:
    return get_args(Form).index(form) + 1


def _may_even(options: Options) -> bool:
    """Tell whether the picture's tones may be changed for the sake of its plane."""
    return options.tune == "look" and not options.goal.keeps_source


def _with_axes_and_light(stack: Stack, options: Options) -> tuple[Surface, str]:
    """Return the surface with its fixed axis or its light evened, and a note on any guess."""
    surface = Surface(stack.pixels, stack.maps, fixed_axis=_FIXED_AXES.get(options.along or ""))
    if surface.fixed_axis is not None:
        return surface, ""
    axis = None if options.along else find_fixed_axis(surface)
    if axis is not None and not has_uneven_light(stack.pixels, stack.maps, _ONLY_LIGHT):
        return replace(surface, fixed_axis=axis), _BANDS_NOTE.format("xy"[axis])
    share = _LIGHT_IN_A_TILE if all(pixel_wrapping_axes(stack.pixels)) else _LIGHT_IN_A_PHOTOGRAPH
    if not has_uneven_light(stack.pixels, stack.maps, share):
        return surface, ""
    if not _may_even(options):
        return surface, _UNEVEN_NOTE
    return replace(surface, pixels=with_even_light(stack.pixels, stack.maps)), _EVENED_NOTE


def _with_parameters(stack: Stack, options: Options) -> Encoded:
    """Return parameters that were asked for. Without room for a table, readers make a plain one."""
    budget = options.goal.budget
    encoded = replace(encode_parameters(stack, options), reason="they were asked for")
    data = with_table(encoded.data, stack, _number_of("parameters"))
    return encoded if budget is not None and len(data) > budget else replace(encoded, data=data)


def _with_picture(stack: Stack, surface: Surface, options: Options) -> Encoded:
    """Return a picture that tiles, with the table of the form that suits it."""
    is_lone = not is_surface(features_of(surface.pixels, surface.maps)[0].values)
    surface = replace(surface, wraps=find_wraps(surface))
    if not options.wants_lossless:
        surface = made_to_tile(surface)
    blotches = fit_blotches(surface, _may_even(options))
    if _may_even(options):
        surface = replace(surface, pixels=without_blotches(surface))
    room = np.inf if options.goal.budget is None else _TABLE_SHARE * options.goal.budget
    knots = next((n for n in _KNOTS if _BYTES_PER_KNOT * n <= room), _KNOTS[-1])
    ladder = Ladder(surface, knots, next(n for n in _LABEL_SIDES if _BYTES_PER_LABEL * n <= room))
    choice = ladder.forced(options.form) if options.form else ladder.best()
    table = replace(choice.table, variation=blotches.variation, blotches=blotches.model)
    sections = endless_sections(table, _number_of(choice.form))
    is_cropped = np.less(surface.shape, stack.pixels.shape[:2]).any()
    data = _coded(replace(stack, pixels=surface.pixels, wraps=BOTH_WRAP), options, sections)
    notes = _NO_SURFACE_NOTE * is_lone, _CROPPED_NOTE.format(*surface.shape) * bool(is_cropped)
    return Encoded(data, joined_notes(*notes, choice.warning), choice.reason)


def _coded(stack: Stack, options: Options, sections: dict[str, bytes]) -> bytes:
    """Return the file of the picture and these sections, all within the budget."""
    if options.goal == Default():
        return format2.with_sections(encode_smallest(stack, options), sections)
    budget = options.goal.budget
    spent = sum(len(each) + _FRAME_BYTES for each in sections.values())
    try:
        data = encode_picture(stack, options.within(None if budget is None else budget - spent))
    except format2.TooFewBytesError as error:
        raise format2.too_few_bytes(budget, error.smallest + spent) from None
    return format2.with_sections(data, sections)
