"""Synthesise a texture straight from an image or a material, by whichever way suits it."""

from dataclasses import replace

import numpy as np

from ..decoder.canvases import new_canvases, resized_map
from ..decoder.maps import decode_maps, request_for
from ..decoder.opening import open_file
from ..encoder.parameters.encode import fit_parameters
from ..encoder.parameters.lines_fit import is_periodic
from ..encoder.stacks import Stack, material_stacks, single_stack
from ..errors import InputError
from ..goals import Parameters
from ..imagefiles.raster import Raster, squeezed
from ..model.appearance_fit import fit_appearance
from ..model.channels import Channels
from ..model.channels_fit import fit_channels
from ..options import Options, View, Way, check_choice
from ..system.threads import serial_blas

# With longer tails than this, against a Gaussian's, a band has edges that the model would lose.
_HEAVIEST_TAILS = 1.1
# With a more uneven contrast than this, in the appearance's steps, a texture has objects.
_MAX_CONTRAST_SPREAD = 3


def synthesize_rasters(
    rasters: dict[str, Raster], view: View, way: Way, hint: str = ""
) -> dict[str, Raster]:
    """Return new, aligned maps by name.

    A single image has the empty name, and its file's as `hint`.
    """
    check_choice("way", way, Way)
    if view.tile and way == "model":
        raise InputError("tile works with patches, not with the model")
    # As for parameters, all the maps are brought to the size of the largest.
    options = Options(goal=Parameters(), max_pixels=view.max_pixels)
    if list(rasters) == [""]:
        stack = single_stack(rasters[""], options, hint)
    else:
        (stack,) = material_stacks(rasters, options)
    shape = stack.pixels.shape[:2]
    request = request_for(view, shape, stack.pixels.shape[2])
    sources = [
        np.atleast_3d(raster.with_transfer(item.transfer).pixels)
        for raster, item in zip(rasters.values(), stack.maps, strict=True)
    ]
    with serial_blas():
        channels = fit_channels(stack.pixels, stack.maps)
        can_patch = way != "model" and request.can_patch(shape, way == "patches")
        if can_patch and (way == "patches" or request.tile or _needs_patches(stack, channels)):
            results = new_canvases(sources, stack.maps, request)
        else:
            file = open_file(fit_parameters(stack.pixels, stack.maps), view.max_pixels)
            samples = decode_maps(file, replace(view, tile=False)).values()
            results = [
                resized_map(sample, item, request.scaled(shape, source.shape[:2]).shape)
                for sample, source, item in zip(samples, sources, stack.maps, strict=True)
            ]
    return {
        item.name: Raster(squeezed(pixels), colour, item.transfer, meaning=item.meaning)
        for item, colour, pixels in zip(stack.maps, stack.colours, results, strict=True)
    }


def _needs_patches(stack: Stack, channels: Channels) -> bool:
    if not channels.plane_count:
        return False
    has_outlines = channels.axes[channels.alpha].any()
    return bool(has_outlines) or not suits_the_model(channels.to_planes(stack.pixels)[0])


def suits_the_model(plane: np.ndarray) -> bool:
    """Return whether a plane has no pattern, an even contrast, and the tails of a Gaussian."""
    appearance = fit_appearance(plane[None], banded=True)
    reaches = [
        np.ptp(band.values[2:-2]) / 3 / (np.ptp(band.values[4:-4]) + 1e-9)
        for band in appearance.planes[0].bands[1:]
    ]
    is_even = appearance.contrast.spread <= _MAX_CONTRAST_SPREAD
    return max(reaches) < _HEAVIEST_TAILS and is_even and not is_periodic(plane)
