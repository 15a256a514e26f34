"""Maps of floating-point values, which are held as 16 bits over their range."""

import io

import numpy as np

from ..errors import InputError
from ..limits import check_size
from .picture import Picture

EXR_MAGIC = b"v/1\x01"
_PEAK = 65535
# Light whose median gets fewer than this many of the 16-bit values would come back in bands.
_FEWEST_CODES = 256
_EXR_NAMES = {1: "Y", 2: "YA", 3: "RGB", 4: "RGBA"}


def from_floats(values: np.ndarray) -> Picture:
    """All channels share one span. It is 0..1 or -1..1 if colours or normals lie within that."""
    if not np.isfinite(values).all():
        raise InputError("the image holds NaN or infinity")
    low, high, channels = float(values.min()), float(values.max()), values[0, 0].size
    if channels > 1 and low >= -1 and high <= 1:
        low, high = -1.0 if low < 0 else 0.0, 1.0
    elif channels > 2 and np.median(values[..., :3]) - low < (high - low) * _FEWEST_CODES / _PEAK:
        raise InputError("high dynamic range (HDR) light is not supported: 16 bits cannot hold it")
    if max(-low, high) > np.finfo(np.float32).max:
        raise InputError("its values are too large for 32-bit floating point")
    low, high = float(np.float32(low)), float(np.float32(high))
    return Picture(to_codes(values, (low, high)), span=(low, high))


def to_codes(values: np.ndarray, span: tuple[float, float]) -> np.ndarray:
    low, high = span
    return (
        np.rint((values.astype(float) - low) / (high - low or 1) * _PEAK)
        .clip(0, _PEAK)
        .astype(np.uint16)
    )


def to_floats(codes: np.ndarray, span: tuple[float, float]) -> np.ndarray:
    return np.linspace(*span, _PEAK + 1).astype(np.float32)[codes]


def read_exr(data: bytes, max_pixels: int) -> Picture:
    import OpenEXR

    with OpenEXR.File(io.BytesIO(data), header_only=True) as file:
        if len(file.parts) != 1:
            raise InputError("an OpenEXR file with several parts is not supported")
        first, last = (np.array(corner, int) for corner in file.header()["dataWindow"])
        width, height = (last - first + 1).tolist()
        check_size(width, height, max_pixels)
    with OpenEXR.File(io.BytesIO(data), separate_channels=True) as file:
        channels = {name: channel.pixels for name, channel in file.channels().items()}
        orders = (*_EXR_NAMES.values(), "XYZ", list(channels)[:1])
        order = next((names for names in orders if set(names) == set(channels)), None)
        if order is None:
            raise InputError(f"its channels ({', '.join(channels)}) are not grey, RGB or RGBA")
        values = np.dstack([channels[name] for name in order])
    return from_floats(values[..., 0] if len(order) == 1 else values)


def write_exr(values: np.ndarray) -> bytes:
    import OpenEXR

    planes, output = np.moveaxis(np.atleast_3d(values), -1, 0), io.BytesIO()
    channels = dict(zip(_EXR_NAMES[len(planes)], map(np.ascontiguousarray, planes), strict=True))
    with OpenEXR.File(
        {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage}, channels
    ) as file:
        file.write(output)
    return output.getvalue()
