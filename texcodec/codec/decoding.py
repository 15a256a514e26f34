"""From an opened file to its maps' pixels."""

from dataclasses import replace

import numpy as np

from ..container.contents import Contents
from ..container.opening import File
from ..errors import InputError
from ..native import decoder
from . import arrays
from .options import View
from .request import Request


def decode_maps(file: File, view: View) -> dict[str, np.ndarray]:
    """Each map by its name, in its own depth. Grey maps have no channel axis."""
    channels = sum(item.channels for item in file.maps)
    request = Request.of(view, (file.height, file.width), channels)
    if isinstance(file, Contents):
        return arrays.unstacked(_from_format1(file, request), file.channels)
    maps = decoder.decode(file.data, file.header, request.shape, request.origin, request.seed)
    return {
        item.name: pixels[..., 0] if item.channels == 1 else pixels
        for item, pixels in zip(file.maps, maps, strict=True)
    }


def _from_format1(contents: Contents, request: Request) -> np.ndarray:
    from .rendering import render

    if request.origin is None:
        return render(contents, request)
    if contents.model and not contents.detail:
        raise InputError(
            "format 1 and the column model have no endless plane: "
            "encode the source again with the default model"
        )
    own_shape = contents.height, contents.width
    crop = request.crop(own_shape)
    return render(contents, replace(request, shape=own_shape, origin=None))[crop]
