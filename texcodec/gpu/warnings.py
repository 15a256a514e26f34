"""Word what a user must be told of a GPU file."""

import numpy as np

from ..block_formats import BLOCK_SIDE, FORMATS, has_cut_out_alpha
from ..imagefiles.raster import as_rgba
from ..meaning.contents import Meaning

# A lossy file's grey is this far from neutral at most, in code values.
_NEARLY_GREY = 2
# Direct3D's limit, which few GPUs pass.
_MAX_SIDE = 16384


def unusable_size(shape: tuple[int, ...], blocks: str | None) -> str:
    height, width = shape[:2]
    if max(height, width) > _MAX_SIDE:
        return f"most GPUs take at most {_MAX_SIDE} pixels a side; --window gives a piece"
    unit = FORMATS[blocks].side if blocks else 1
    if height % unit == width % unit == 0:
        return ""
    near = "x".join(str(max(side // unit, 1) * unit) for side in (width, height))
    takers = "WebGL, WebGPU and Direct3D" if unit == BLOCK_SIDE else "WebGPU"
    return (
        f"{width}x{height} is no multiple of {unit} each way, so {takers} "
        f"may refuse it or show black; resize or crop it to {near}, or leave out --gpu"
    )


def lost_channels(pixels: np.ndarray, meaning: Meaning, blocks: str | None) -> str:
    if not blocks or FORMATS[blocks].alpha == "full":
        return ""
    red, green, blue, alpha = np.moveaxis(as_rgba(pixels).astype(np.int16), -1, 0)
    if has_cut_out_alpha(blocks) and meaning.alpha == "data":
        return f"{blocks.upper()} drops the data in alpha; bc7 keeps it" * bool(alpha.min() < 255)
    if has_cut_out_alpha(blocks):
        is_soft = np.any((alpha > 0) & (alpha < 255))
        return f"{blocks.upper()} makes each texel clear or solid; bc7 keeps soft alpha" * bool(
            is_soft
        )
    is_grey = max(np.abs(green - red).max(), np.abs(blue - red).max()) <= _NEARLY_GREY
    has_green = FORMATS[blocks].colour_channels > 1
    is_kept = is_grey or (has_green and (meaning.role == "normal" or not blue.any()))
    if is_kept and alpha.min() == 255:
        return ""
    kept = "red and green" if has_green else "red"
    return f"{blocks.upper()} keeps only {kept}; bc7 keeps all"
