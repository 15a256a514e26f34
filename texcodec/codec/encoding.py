"""From pixels to a file: parameters alone, or with detail."""

from dataclasses import dataclass

import numpy as np

from ..coding.lossy import Wish
from ..coding.picture import encode_picture
from ..colour import Colour
from ..container import format2
from ..fitting.parameters import fit_parameters
from ..model.appearance import fit_appearance
from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..model.columns_fit import fit_columns
from ..threads import serial_blas
from .options import Options

# The column model is chosen as if to describe at most this many pixels.
_COLUMN_SAMPLES = 30000
_UNLIKE_NOTE = (
    "parameters cannot hold this picture's shapes, so samples will not look like it; "
    "use --quality 40 or more, whose files also give new canvases with decode --size"
)


@dataclass(frozen=True)
class Encoded:
    """A file, and a line that its maker should read, if there is one."""

    data: bytes
    note: str = ""


def encode_pixels(
    pixels: np.ndarray, maps: tuple[Map, ...], options: Options, colours: tuple[Colour, ...]
) -> Encoded:
    budget = options.budget(pixels.shape[0] * pixels.shape[1])
    order, method = options.order, options.method
    with serial_blas():
        if options.quality != 0:
            wish = Wish(
                options.quality,
                budget,
                options.psnr,
                options.tune,
                options.effort,
                order,
                method,
                options.model == "columns",
                options.rank,
            )
            return Encoded(encode_picture(pixels, maps, colours, wish))
        if options.model == "columns":
            return Encoded(format2.pack(_column_sections(pixels, maps, options, colours), budget))
        fitted = fit_parameters(pixels, maps, colours, budget, order, method)
        return Encoded(fitted.data, "" if fitted.is_alike else _UNLIKE_NOTE)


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
