"""From pixels to a file: parameters alone, or with detail."""

from dataclasses import dataclass, replace

import numpy as np

from ..colour import Colour
from ..container.contents import Contents, write
from ..container.image_fields import pack_masks
from ..errors import InputError
from ..fitting.parameters import fit_parameters, within
from ..model.appearance import fit_appearance
from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..model.columns_fit import fit_columns
from ..model.kinds import Model
from ..model.moments import NEWTON_GRID, measure
from ..model.stationary_fit import fit_stationary
from ..threads import serial_blas
from .options import Options

# Description length is counted as if for this many pixels, whatever the picture's size.
_SAMPLES_FOR_LOOKS = 30000
_SAMPLES_FOR_DETAIL = 3000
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
    with serial_blas():
        if options.quality != 0:
            return Encoded(_with_detail(pixels, maps, options, colours))
        if options.model == "columns":
            return Encoded(
                within(write(_column_parameters(pixels, maps, options, colours)), budget)
            )
        fitted = fit_parameters(pixels, maps, colours, budget, options.order, options.method)
        return Encoded(fitted.data, "" if fitted.is_alike else _UNLIKE_NOTE)


def _column_parameters(
    pixels: np.ndarray, maps: tuple[Map, ...], options: Options, colours: tuple[Colour, ...]
) -> Contents:
    channels = fit_channels(pixels, maps)
    contents = Contents(pixels.shape[1], pixels.shape[0], channels, colours=colours)
    if not channels.plane_count:
        return contents
    planes = channels.to_planes(pixels)
    model = _fit_model(planes, min(_SAMPLES_FOR_LOOKS, planes[0].size), options)
    return replace(contents, model=model, appearance=fit_appearance(planes, banded=False))


def _fit_model(planes: np.ndarray, samples: float, options: Options) -> Model:
    if options.model == "columns":
        return fit_columns(planes, samples, options.order, options.rank, options.method)[0]
    # A coarser Newton grid is four times as fast, and enough for detail.
    grid = NEWTON_GRID if (options.order or 0) > 4 else NEWTON_GRID // 2
    return fit_stationary(
        measure(planes, grid=(grid, grid)), max(samples, 50), options.order, options.method
    )[0]


def _with_detail(
    pixels: np.ndarray, maps: tuple[Map, ...], options: Options, colours: tuple[Colour, ...]
) -> bytes:
    """Try the full header first, and leaner ones if the budget is too tight for it."""
    from .rate_control import RateControl

    height, width, _ = pixels.shape
    budget, sizes = options.budget(height * width), []
    for exact_masks, samples in (True, _SAMPLES_FOR_DETAIL), (True, 0), (False, 0):
        channels = fit_channels(pixels, maps, exact_masks)
        masks = pixels[..., channels.masked] == channels.high[channels.masked]
        contents = Contents(
            width, height, channels, masks=pack_masks(np.moveaxis(masks, -1, 0)), colours=colours
        )
        if not channels.plane_count:
            data = write(contents)
            if budget is None or len(data) <= budget:
                return data
            sizes.append(len(data))
            continue
        planes = [channels.to_planes(pixels)]
        model = _fit_model(planes[0], min(samples, height * width / 16), options)
        # Handing over the only reference lets the planes go once they are transformed.
        control = RateControl(pixels, planes.pop(), replace(contents, model=model), options)
        if budget is None:
            return control.by_quality() if options.psnr is None else control.by_psnr(options.psnr)
        # The full model is only worth it if it leaves most of the budget for detail.
        sizes.append(len(control.smallest()) * (3 if samples else 1))
        if budget >= sizes[-1]:
            return control.by_size(budget)
    raise InputError(
        f"{budget} bytes is too few: the smallest file for this image is {min(sizes)} bytes"
    )
