"""Encode maps of one size as parameters alone, and say what their samples will lack."""

from dataclasses import dataclass, replace

import numpy as np

from ..container import format2
from ..errors import joined_notes
from ..meaning.colour import Colour
from ..model.appearance_fit import fit_appearance
from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..model.columns_fit import fit_columns
from ..options import Options
from .light import has_uneven_light
from .parameters.encode import fit_parameters
from .stacks import Stack

# The column model is chosen as if to describe at most this many pixels.
_COLUMN_SAMPLES = 30000
_UNLIKE_NOTE = (
    "parameters cannot hold this picture's {}, so samples will not look like it; "
    "--endless without --quality 0 keeps them"
)
_LIGHT_NOTE = "its light is uneven, which samples show as blotches; --even-light takes that out"


@dataclass(frozen=True)
class Encoded:
    """Hold a file, and a line that its maker should read, if there is one.

    For an endless surface, `reason` says why it has its form.
    """

    data: bytes
    note: str = ""
    reason: str = ""

    def noting(self, note: str) -> "Encoded":
        return replace(self, note=joined_notes(self.note, note))


def encode_parameters(stack: Stack, options: Options) -> Encoded:
    budget = options.goal.budget
    pixels, maps, colours = stack.pixels, stack.maps, stack.colours
    if options.model == "columns":
        return Encoded(format2.pack(_column_sections(pixels, maps, options, colours), budget))
    data, lost = fit_and_judge(stack, options, budget)
    notes = [_LIGHT_NOTE] if has_uneven_light(pixels, maps) else []
    if lost:
        notes.append(_UNLIKE_NOTE.format(" and ".join(lost)))
    return Encoded(data, "; ".join(notes))


def fit_and_judge(stack: Stack, options: Options, budget: int | None) -> tuple[bytes, list[str]]:
    """Return a file of parameters, and the source's features that it does not hold."""
    from .parameters.likeness import lost_features

    pixels, maps = stack.pixels, stack.maps
    data = fit_parameters(pixels, maps, stack.colours, budget, options.order, options.method)
    return data, lost_features(data, pixels, maps)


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
