"""Synthesis straight from a picture, by whichever way suits it."""

import numpy as np

from ..fitting.parameters import fit_parameters
from ..fitting.pattern_fit import is_periodic
from ..model.appearance import Appearance, fit_appearance
from ..model.channels import Map
from ..model.channels_fit import fit_channels
from ..model.filters import tiles
from ..synthesis.patches import patched
from ..threads import serial_blas
from .decoding import decode_maps, request_for
from .opening import open_file
from .options import View, Way

# Beyond these a texture has edges or objects, which a sample of the model would lose.
_HEAVIEST_TAILS = 1.1
_WIDEST_CONTRAST_SPREAD = 3


def synthesize_pixels(
    pixels: np.ndarray, maps: tuple[Map, ...], view: View, way: Way
) -> np.ndarray:
    request = request_for(view, pixels.shape[:2], pixels.shape[2])
    with serial_blas():
        channels = fit_channels(pixels, maps)
        if (
            way != "model"
            and request.can_patch(pixels.shape[:2], way == "patches")
            and channels.plane_count
        ):
            planes = channels.to_planes(pixels)
            wraps = tiles(planes[0])
            if (
                way == "patches"
                or request.tile
                or not _is_noise_like(fit_appearance(planes[:1], banded=True))
                or is_periodic(planes[0])
            ):
                return channels.to_pixels(patched(planes, wraps, request))
        file = open_file(fit_parameters(pixels, maps).data, view.max_pixels)
    return np.atleast_3d(decode_maps(file, view)[""])


def _is_noise_like(appearance: Appearance) -> bool:
    """Even contrast, and coarser bands whose tails reach no further than a Gaussian's."""
    reaches = [
        np.ptp(b.values[2:-2]) / 3 / (np.ptp(b.values[4:-4]) + 1e-9)
        for b in appearance.planes[0].bands[1:]
    ]
    return max(reaches) < _HEAVIEST_TAILS and appearance.contrast.spread <= _WIDEST_CONTRAST_SPREAD
