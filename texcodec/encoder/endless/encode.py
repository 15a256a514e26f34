"""Encoding a surface so that it can be drawn without end."""

from dataclasses import replace

import numpy as np

from ...container import format2
from ...container.endless_fields import endless_sections
from ...errors import InputError
from ...model.channels import spans_of
from ...model.endless import MAX_ENDLESS_SIDE
from ...native import decoder
from ...options import Options
from ...synthesis.canvas import new_canvas
from ...synthesis.request import Request
from ..forms import Encoded, encode_parameters, encode_picture_of, fit_and_judge
from ..parameters.likeness import is_surface, plainly_lost
from ..stacks import Stack
from .blotches import variation_of, without_blotches
from .fit import MIN_SIDE, fit_table, has_large_pattern, wraps_of
from .repeats import repeats_from_afar

# Bits a pixel for the first map and for each other, and the fewest bytes that a picture gets.
_RATE = 0.31
_RATE_PER_MAP = 0.15
_MIN_BYTES = 4000
_PARAMETER_TILE = 1024
# Each cut has as many knots as fit this share of the file.
_KNOTS = (256, 128, 64, 32, 8)
_TABLE_SHARE = 0.12
_BYTES_PER_KNOT = 5
_KNOTS_FOR_PARAMETERS = 16
# The table's tag and length, and a longer length of the whole file.
_FRAME_BYTES = 5
_NO_SURFACE = "it looks like a lone shape and not a surface, so its endless plane will be a jumble"


def encode_endless(stack: Stack, options: Options) -> Encoded:
    shape = stack.pixels.shape[:2]
    if min(shape) < MIN_SIDE or max(shape) > MAX_ENDLESS_SIDE:
        raise InputError(f"an endless picture needs {MIN_SIDE} to {MAX_ENDLESS_SIDE} pixels a side")
    budget = options.budget_for(shape[0] * shape[1])
    if options.quality == 0:
        return _with_parameters(stack, options, budget)
    planes = structure_planes(stack)
    is_ours_to_choose = (budget, options.quality, options.psnr, options.lossless) == (
        None,
        None,
        None,
        False,
    )
    if is_ours_to_choose:
        may_hold = options.tune == "look" and not any(
            plainly_lost(p) or has_large_pattern(p) for p in planes
        )
        if may_hold:
            data, lost = fit_and_judge(stack, options, None)
            if not lost and not repeats_from_afar(data, shape):
                return Encoded(_with_table(data, stack))
        rate = _RATE + _RATE_PER_MAP * (len(stack.maps) - 1)
        budget = max(int(rate * planes[0].size / 8), _MIN_BYTES)
    # At our own rate, a level that is drawn would only make the joints ragged.
    data = _with_picture(stack, options, budget, may_synthesise=not is_ours_to_choose)
    return Encoded(data, "" if is_surface(planes[0]) else _NO_SURFACE)


def structure_planes(stack: Stack) -> list[np.ndarray]:
    """The brightness of each map that shows objects, from 0 to 255, with colour first."""
    both = list(zip(stack.maps, spans_of(stack.maps), strict=True))
    chosen = [
        (m, span) for role in ("colour", "normal", "height") for m, span in both if m.role == role
    ]
    return [
        stack.pixels[..., span].mean(2, dtype=np.float32) * np.float32(255 / (2**m.depth - 1))
        for m, span in chosen or both[:1]
    ]


def _with_table(data: bytes, stack: Stack) -> bytes:
    """A shader draws parameters from one tile of them."""
    shape = tuple(min(side, _PARAMETER_TILE) // 4 * 4 for side in stack.pixels.shape[:2])
    request = decoder.request_for(shape, None, 0, None)
    tile = np.concatenate(decoder.decode(data, decoder.inspect(data)[0], request), axis=2)
    table = fit_table(tile, stack.maps, (True, True), _KNOTS_FOR_PARAMETERS)
    variation = variation_of(tile, stack.maps, False)
    return format2.with_sections(data, endless_sections(replace(table, variation=variation)))


def _with_parameters(stack: Stack, options: Options, budget: int | None) -> Encoded:
    """Where a budget has no room for a table, readers make a plain one."""
    encoded = encode_parameters(stack, options, budget)
    data = _with_table(encoded.data, stack)
    return encoded if budget is not None and len(data) > budget else replace(encoded, data=data)


def _with_picture(
    stack: Stack, options: Options, budget: int | None, may_synthesise: bool
) -> bytes:
    source = stack.pixels
    wraps = wraps_of(source, stack.maps)
    is_mended = not (options.lossless or all(wraps))
    mending = Request(source.shape[:2], None, 0, None, tile=True, renew=False, known_wraps=wraps)
    pixels = new_canvas(source, stack.maps, mending).astype(source.dtype) if is_mended else source
    is_evened = not options.lossless and options.tune == "look" and options.psnr is None
    variation = variation_of(pixels, stack.maps, is_evened)
    if is_evened:
        pixels = without_blotches(pixels, stack.maps)
    room = np.inf if budget is None else _TABLE_SHARE * budget
    knots = next((n for n in _KNOTS if _BYTES_PER_KNOT * n <= room), _KNOTS[-1])
    table = fit_table(pixels, stack.maps, wraps, knots, source if is_mended else None)
    section = endless_sections(replace(table, variation=variation))["endless"]
    spare = None if budget is None else budget - len(section) - _FRAME_BYTES
    try:
        data = encode_picture_of(replace(stack, pixels=pixels), options, spare, may_synthesise)
    except format2.TooFewBytesError as error:
        raise format2.too_few_bytes(budget, error.smallest + len(section) + _FRAME_BYTES) from None
    return format2.with_sections(data, {"endless": section})
