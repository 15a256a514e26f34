"""From pixels to a file: parameters alone, or with detail."""

from dataclasses import dataclass, replace

import numpy as np

from ..container import format2
from ..encoder.light import has_uneven_light, with_even_light
from ..encoder.parameters.encode import fit_parameters
from ..encoder.picture.encode import encode_picture
from ..encoder.picture.wish import Wish
from ..meaning.colour import Colour
from ..model.appearance_fit import fit_appearance
from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..model.columns_fit import fit_columns
from ..system.threads import serial_blas
from .maps import Stack
from .options import Options

# The column model is chosen as if to describe at most this many pixels.
_COLUMN_SAMPLES = 30000
# A section's tag and length; and what even the smallest maps may take of a budget.
_NESTING_BYTES, _SMALL_PART = 8, 400
_UNLIKE_NOTE = (
    "parameters cannot hold this picture's {}, so samples will not look like it; "
    "use --quality 20 or more, whose files also give new canvases with decode --size"
)
_LIGHT_NOTE = "its light is uneven, which samples show as blotches; --even-light takes that out"


@dataclass(frozen=True)
class Encoded:
    """A file, and a line that its maker should read, if there is one."""

    data: bytes
    note: str = ""


def encode_stacks(stacks: list[Stack], options: Options) -> Encoded:
    """The stacks of smaller maps go first, each with its share of what is left of a budget."""
    if options.even_light:
        stacks = [replace(s, pixels=with_even_light(s.pixels, s.maps)) for s in stacks]
    largest = stacks[0]
    budget, data = options.budget(largest.pixels[..., 0].size), b""
    with serial_blas():
        if options.quality == 0:
            return _encode_parameters(largest, options, budget)
        for count in range(len(stacks), 0, -1):
            samples = [stack.pixels.size for stack in stacks[:count]]
            room = None if budget is None else budget - len(data) - _NESTING_BYTES * bool(data)
            share = (
                room
                if room is None or count == 1
                else max(room * samples[-1] // sum(samples), min(room // count, _SMALL_PART))
            )
            part = _encode_picture(stacks[count - 1], options, share)
            data = format2.with_smaller_maps(part, data) if data else part
    return Encoded(data)


def _encode_picture(stack: Stack, options: Options, budget: int | None) -> bytes:
    wish = Wish(
        quality=options.quality,
        budget=budget,
        psnr=options.psnr,
        tune=options.tune,
        effort=options.effort,
        order=options.order,
        method=options.method,
        uses_columns=options.model == "columns",
        rank=options.rank,
        lossless=options.lossless,
        keeps_hidden=options.keep_hidden,
    )
    return encode_picture(stack.pixels, stack.maps, stack.colours, wish)


def _encode_parameters(stack: Stack, options: Options, budget: int | None) -> Encoded:
    pixels, maps, colours = stack.pixels, stack.maps, stack.colours
    if options.model == "columns":
        return Encoded(format2.pack(_column_sections(pixels, maps, options, colours), budget))
    fitted = fit_parameters(pixels, maps, colours, budget, options.order, options.method)
    from ..encoder.parameters.likeness import lost_features

    lost = (
        " and ".join(lost_features(fitted.data, fitted.channels, fitted.pyramid))
        if fitted.pyramid
        else ""
    )
    notes = [_LIGHT_NOTE] * has_uneven_light(pixels, maps) + [_UNLIKE_NOTE.format(lost)] * bool(
        lost
    )
    return Encoded(fitted.data, "; ".join(notes))


def _column_sections(
    pixels: np.ndarray, maps: tuple[Map, ...], options: Options, colours: tuple[Colour, ...]
) -> dict[str, bytes]:
    channels = fit_channels(pixels, maps)
    sections = format2.picture_sections(pixels.shape[1], pixels.shape[0], channels, colours)
    if channels.plane_count:
        planes = channels.to_planes(pixels)
        samples = min(_COLUMN_SAMPLES, planes[0].size)
        model, _ = fit_columns(planes, samples, options.order, options.rank, options.method)
        sections["column model"] = format2.pack_columns(model)
        sections["appearance"] = format2.pack_appearance(fit_appearance(planes, banded=False))
    return sections
