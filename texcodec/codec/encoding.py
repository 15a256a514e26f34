"""From pixels to a file: parameters alone, or with detail."""

from dataclasses import replace

import numpy as np

from ..colour import Colour
from ..container.contents import Contents, write
from ..container.image_fields import pack_masks
from ..errors import InputError
from ..model.appearance import fit_appearance
from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..model.columns_fit import fit_columns
from ..model.kinds import Model
from ..model.lines_fit import fit_lines, is_periodic
from ..model.moments import NEWTON_GRID, measure
from ..model.stationary_fit import fit_stationary
from ..threads import serial_blas
from .options import Options

# Description length is counted as if for this many pixels, whatever the picture's size.
_SAMPLES_FOR_LOOKS = 30000
_SAMPLES_FOR_DETAIL = 3000


def encode_pixels(
    pixels: np.ndarray, maps: tuple[Map, ...], options: Options, colours: tuple[Colour, ...]
) -> bytes:
    with serial_blas():
        if options.quality == 0:
            return write(replace(fit_parameters(pixels, maps, options), colours=colours))
        return _with_detail(pixels, maps, options, colours)


def fit_parameters(pixels: np.ndarray, maps: tuple[Map, ...], options: Options) -> Contents:
    channels = fit_channels(pixels, maps)
    contents = Contents(pixels.shape[1], pixels.shape[0], channels)
    if not channels.plane_count:
        return contents
    planes = channels.to_planes(pixels)
    stationary = options.model == "stationary"
    appearance = fit_appearance(planes, banded=stationary)
    lines, rest = fit_lines(planes) if stationary and is_periodic(planes[0]) else (None, planes)
    model = _fit_model(rest, min(_SAMPLES_FOR_LOOKS, planes[0].size), options)
    return replace(contents, model=model, appearance=appearance, lines=lines)


def _fit_model(planes: np.ndarray, samples: float, options: Options) -> Model:
    if options.model == "columns":
        return fit_columns(planes, samples, options.order, options.rank, options.method)[0]
    # A coarser Newton grid is four times as fast: enough for detail, and needed for many planes.
    fine = (options.order or 0) > 4 or (options.quality == 0 and len(planes) <= 4)
    grid = NEWTON_GRID if fine else NEWTON_GRID // 2
    return fit_stationary(
        measure(planes, grid=grid), max(samples, 50), options.order, options.method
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
