"""Write DDS files, in layouts that Microsoft's documentation lists."""

from collections.abc import Sequence

import numpy as np

from ..meaning.contents import Alpha
from .dds_header import ALPHA_PIXELS, FOUR_CC, LUMINANCE, RGB, PixelFormat, pack_header
from .raster import as_rgba

# By the kind of sample: RGBA, and for floats also red alone.
_DXGI_RGBA = {"uint8": 28, "uint16": 11, "float16": 10, "float32": 2}
_DXGI_RED = {"float16": 54, "float32": 41}
# By channels and kind: L8, A8L8, X8R8G8B8, A8R8G8B8 and L16. Direct3D 11 has no 24-bit format.
_MASKED = {
    (1, "uint8"): PixelFormat(LUMINANCE, b"", 8, (0xFF, 0, 0, 0)),
    (2, "uint8"): PixelFormat(LUMINANCE | ALPHA_PIXELS, b"", 16, (0xFF, 0, 0, 0xFF00)),
    (3, "uint8"): PixelFormat(RGB, b"", 32, (0xFF0000, 0xFF00, 0xFF, 0)),
    (4, "uint8"): PixelFormat(RGB | ALPHA_PIXELS, b"", 32, (0xFF0000, 0xFF00, 0xFF, 0xFF000000)),
    (1, "uint16"): PixelFormat(LUMINANCE, b"", 16, (0xFFFF, 0, 0, 0)),
}
_EXTENDED = PixelFormat(FOUR_CC, b"DX10", 0, (0, 0, 0, 0))


def write_pixels(levels: Sequence[np.ndarray], alpha: Alpha | None) -> bytes:
    """Return an uncompressed file.

    Each level is (height, width, channel), and the largest comes first.
    """
    shape, kind = levels[0].shape, levels[0].dtype.name
    masked, dxgi = _MASKED.get((shape[2], kind)), _DXGI_RGBA[kind]
    if shape[2] == 1 and kind in _DXGI_RED:
        dxgi = _DXGI_RED[kind]
    elif masked is None:
        levels = [as_rgba(level) for level in levels]
    elif shape[2] > 2:
        levels = [as_rgba(level)[..., [2, 1, 0, 3]] for level in levels]
    pitch = levels[0][0].nbytes
    header = pack_header(shape, len(levels), masked or _EXTENDED, dxgi, alpha, pitch=pitch)
    return b"".join([header, *(level.tobytes() for level in levels)])


def write_blocks(
    levels: Sequence[bytes], shape: tuple[int, ...], dxgi: int, alpha: Alpha | None
) -> bytes:
    header = pack_header(shape, len(levels), _EXTENDED, dxgi, alpha, size=len(levels[0]))
    return b"".join([header, *levels])
