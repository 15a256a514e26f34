"""Read and write OpenEXR files, whose light is linear and already multiplied by alpha."""

import io
from typing import Any

import numpy as np

from ..errors import InputError
from ..limits import check_size
from ..meaning.colour import Colour
from .floats import from_floats
from .from_pillow import fixed_point
from .raster import Raster, squeezed

MAGIC = b"v/1\x01"
_NAMES = {1: "Y", 2: "YA", 3: "RGB", 4: "RGBA"}
_ORDERS = "RGBA", "RGB", "XYZ", "YA", "RG", "Y"
# OpenEXR puts the white point last, and PNG first.
_WHITE_NUMBERS = 2


def read_exr(data: bytes, max_pixels: int) -> Raster:
    import OpenEXR

    with OpenEXR.File(io.BytesIO(data), header_only=True) as file:
        if len(file.parts) != 1:
            raise InputError("an OpenEXR file with several parts is not supported")
        header = dict(file.header())
        stored, shown = (np.array(header[name], int) for name in ("dataWindow", "displayWindow"))
        for first, last in stored, shown:
            check_size(*(last - first + 1).tolist(), max_pixels)  # type: ignore[call-arg]
        if header["type"] not in (OpenEXR.scanlineimage, OpenEXR.tiledimage):
            raise InputError("deep OpenEXR files are not supported")
        colour = _colour_of(header)
    with OpenEXR.File(io.BytesIO(data), separate_channels=True) as file:
        channels = {name: channel.pixels for name, channel in file.channels().items()}
        names = _picture_channels(list(channels))
        planes = [channels[name] for name in names]
        # Two channels would mean grey and alpha.
        planes += [np.zeros_like(planes[0])] * (names[-1][-1].upper() == "G" and len(names) == 2)
        values = _displayed(np.dstack(planes), stored, shown)
    others = ", ".join(name for name in channels if name not in names)
    return from_floats(squeezed(values))._replace(
        colour=colour, is_premultiplied=True, note=others and f"its channels {others} are left out"
    )


def _picture_channels(names: list[str]) -> list[str]:
    """Return the channels of the main layer, or else of the first layer that holds an image."""
    if {"RY", "BY"} & set(names):
        raise InputError("OpenEXR files of luminance and chroma are not supported; save it as RGB")
    layers: dict[str, dict[str, str]] = {}
    for name in sorted(names, key=lambda name: "." in name):
        layer, _, own = name.rpartition(".")
        layers.setdefault(layer, {})[own.upper()] = name
    for by_letter in layers.values():
        if order := next((o for o in _ORDERS if set(o) <= set(by_letter)), None):
            return [by_letter[letter] for letter in order]
    if len(names) > 1:
        raise InputError(f"its channels ({', '.join(names)}) are not grey, RGB or RGBA")
    return names


def _displayed(values: np.ndarray, stored: np.ndarray, shown: np.ndarray) -> np.ndarray:
    """Return the display window, which is the image. Where that has no data, it is zero."""
    if np.array_equal(stored, shown):
        return values
    result = np.zeros((*(shown[1] - shown[0] + 1)[::-1], values.shape[2]), values.dtype)
    first = np.maximum(stored[0], shown[0])
    size = np.maximum(np.minimum(stored[1], shown[1]) + 1 - first, 0)
    source, target = (
        tuple(slice(start, start + n) for start, n in zip(first - window[0], size, strict=True))[
            ::-1
        ]
        for window in (stored, shown)
    )
    result[target] = values[source]
    return result


def _colour_of(header: dict[str, Any]) -> Colour:
    numbers = np.roll(header.get("chromaticities", ()), _WHITE_NUMBERS).tolist()
    colour = Colour(chromaticities=fixed_point(numbers) if min(numbers, default=0) >= 0 else b"")
    return Colour() if colour.is_like_srgb else colour


def write_exr(values: np.ndarray, colour: Colour) -> bytes:
    """Return the file. `values` have a channel axis."""
    import OpenEXR

    planes, output = np.moveaxis(values, -1, 0), io.BytesIO()
    channels = dict(zip(_NAMES[len(planes)], map(np.ascontiguousarray, planes), strict=True))
    header = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage}
    if numbers := colour.as_pillow_info().get("chromaticity"):
        header["chromaticities"] = tuple(np.roll(np.array(numbers), -_WHITE_NUMBERS).tolist())
    with OpenEXR.File(header, channels) as file:
        file.write(output)
    return output.getvalue()
