"""Writing DDS files, in layouts that Microsoft's documentation lists."""

from collections.abc import Sequence

import numpy as np

from .dds_header import ALPHA_PIXELS, FOUR_CC, LUMINANCE, RGB, PixelFormat, pack_header
from .picture import as_rgba

_DXGI_RGBA16 = 11
# By channels and bytes a sample: L8, A8L8, R8G8B8, A8R8G8B8 and L16.
_MASKED = {
    (1, 1): PixelFormat(LUMINANCE, b"", 8, (0xFF, 0, 0, 0)),
    (2, 1): PixelFormat(LUMINANCE | ALPHA_PIXELS, b"", 16, (0xFF, 0, 0, 0xFF00)),
    (3, 1): PixelFormat(RGB, b"", 24, (0xFF0000, 0xFF00, 0xFF, 0)),
    (4, 1): PixelFormat(RGB | ALPHA_PIXELS, b"", 32, (0xFF0000, 0xFF00, 0xFF, 0xFF000000)),
    (1, 2): PixelFormat(LUMINANCE, b"", 16, (0xFFFF, 0, 0, 0)),
}
_EXTENDED = PixelFormat(FOUR_CC, b"DX10", 0, (0, 0, 0, 0))


def write_pixels(levels: Sequence[np.ndarray]) -> bytes:
    """Each level is (height, width, channel), and the largest comes first."""
    first = levels[0]
    masked = _MASKED.get((first.shape[2], first.itemsize))
    if masked is None:
        levels = [as_rgba(level) for level in levels]
    elif first.shape[2] > 2:
        levels = [level[..., [2, 1, 0, 3][: first.shape[2]]] for level in levels]
    pitch = levels[0][0].nbytes
    header = pack_header(first.shape, len(levels), masked or _EXTENDED, _DXGI_RGBA16, pitch=pitch)
    return b"".join([header, *(level.tobytes() for level in levels)])


def write_blocks(levels: Sequence[bytes], shape: tuple[int, ...], dxgi: int) -> bytes:
    return b"".join(
        [pack_header(shape, len(levels), _EXTENDED, dxgi, size=len(levels[0])), *levels]
    )
