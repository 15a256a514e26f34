"""From a decoded map to a .dds or .ktx2 file."""

import numpy as np

from ..imagefiles import dds_writer
from ..imagefiles.picture import Picture, as_rgba, to_8_bits
from ..imagefiles.write import Written, colour_loss
from ..model.channels import Map, has_unit_vectors
from .blocks import compress
from .formats import FORMATS, GpuOptions
from .ktx2 import write_ktx2
from .mipmaps import Filtering, mipmaps

# A lossy file's grey is this far from neutral at most, in code values.
_NEARLY_GREY = 2


def write_texture(
    picture: Picture, item: Map, wraps: tuple[bool, bool], suffix: str, options: GpuOptions
) -> Written:
    pixels, is_dds = np.atleast_3d(picture.pixels), suffix.lower() == ".dds"
    blocks = _best_blocks(item) if options.blocks == "auto" else options.blocks
    is_light = item.role in ("colour", "emission") and not item.span
    is_srgb = is_light and not picture.colour.is_linear and (not blocks or FORMATS[blocks].has_srgb)
    hides = is_light and item.has_alpha and not item.premultiplied
    filtering = Filtering(wraps, is_srgb, has_unit_vectors(item, pixels), hides)
    levels = mipmaps(pixels, filtering) if options.mipmaps else [pixels]
    if blocks:
        coded = [compress(as_rgba(to_8_bits(level)), blocks, is_srgb) for level in levels]
    if is_dds and blocks:
        data = dds_writer.write_blocks(coded, pixels.shape, (FORMATS[blocks].dxgi or 0) + is_srgb)
    elif is_dds:
        data = dds_writer.write_pixels(levels)
    else:
        coded = coded if blocks else [as_rgba(level).tobytes() for level in levels]
        has_srgb_format = is_srgb and (bool(blocks) or item.depth == 8)
        data = write_ktx2(coded, pixels.shape, blocks, item.depth, has_srgb_format)
    losses = [_channel_loss(pixels, item, blocks), colour_loss(picture.colour, suffix[1:].upper())]
    if item.span:
        losses.append("the values 0 and 1 stand for {:g} and {:g}".format(*item.span))
    return Written(data, "; ".join(filter(None, losses)))


def _best_blocks(item: Map) -> str:
    if item.role == "normal" and item.channels == 3:
        return "bc5"
    return "bc4" if item.channels == 1 and item.role not in ("colour", "emission") else "bc7"


def _channel_loss(pixels: np.ndarray, item: Map, blocks: str | None) -> str:
    if blocks not in ("bc1", "bc4", "bc5"):
        return ""
    red, green, blue, alpha = np.moveaxis(as_rgba(to_8_bits(pixels)).astype(np.int16), -1, 0)
    if blocks == "bc1":
        is_soft = np.any((alpha > 0) & (alpha < 255))
        return "BC1 makes each texel clear or solid; bc7 keeps soft alpha" * bool(is_soft)
    is_grey = max(np.abs(green - red).max(), np.abs(blue - red).max()) <= _NEARLY_GREY
    is_kept = is_grey or (blocks == "bc5" and (item.role == "normal" or not blue.any()))
    if is_kept and alpha.min() == 255:
        return ""

    kept = "red" if blocks == "bc4" else "red and green"
    return f"{blocks.upper()} keeps only {kept}; bc7 keeps all"
