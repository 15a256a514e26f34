"""Write a decoded map as a .dds or .ktx2 file."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..block_formats import FORMATS, has_cut_out_alpha
from ..errors import InputError, joined_notes
from ..imagefiles import dds_writer
from ..imagefiles.raster import Raster, as_rgba
from ..imagefiles.values import has_signed_normals, meaning_of
from ..imagefiles.write import Written, colour_loss
from ..meaning.contents import Meaning
from ..native.blocks import quick_blocks
from ..native.mipmaps import filtering_for, smaller_levels
from . import warnings
from .blocks import compress, has_encoder
from .ktx2 import TexelFormat, write_ktx2
from .options import GpuOptions
from .texels import Texels, block_texels, fits_blocks, plain_texels


class Levels(NamedTuple):
    """Hold a map's `mipmaps` as pixels, from the largest, and `coded` in any format of `blocks`."""

    texels: Texels
    mipmaps: list[np.ndarray]
    blocks: str | None
    coded: list[bytes]


def levels_of(raster: Raster, wraps: tuple[bool, bool], options: GpuOptions) -> Levels:
    blocks = best_blocks(raster) if options.blocks == "auto" else options.blocks
    texels = block_texels(raster, blocks) if blocks else plain_texels(raster)
    levels = _levels(raster, texels, wraps, options.cutoff) if options.mipmaps else [texels.pixels]
    if not blocks:
        return Levels(texels, levels, None, [])
    is_slow = not options.fast and has_encoder(blocks)
    if not is_slow and not FORMATS[blocks].is_in_decoder:
        raise InputError(f"{blocks} needs astcenc from the gpu extra, and cannot go with --fast")
    each_rgba = (_rgba(level, meaning_of(raster), blocks, options) for level in levels)
    coded = [
        compress(rgba, blocks, texels.is_srgb) if is_slow else quick_blocks(rgba, blocks)
        for rgba in each_rgba
    ]
    return Levels(texels, levels, blocks, coded)


def write_texture(
    raster: Raster, wraps: tuple[bool, bool], suffix: str, options: GpuOptions
) -> Written:
    meaning = meaning_of(raster)
    texels, levels, blocks, coded = levels_of(raster, wraps, options)
    if suffix.lower() == ".dds":
        data = _dds(levels, coded, blocks, texels.is_srgb, meaning)
    else:
        described = TexelFormat(
            blocks, texels.pixels.dtype, texels.is_srgb, meaning.is_premultiplied, options.flip
        )
        plain = [as_rgba(level).tobytes() for level in levels if not blocks]
        data = write_ktx2(coded or plain, texels.pixels.shape, described)
    notes = [
        "its values leave 0..1, so it is written as floats" * bool(options.blocks and not blocks),
        texels.note,
        "" if options.blocks == "auto" else warnings.lost_channels(texels.pixels, meaning, blocks),
        warnings.unusable_size(texels.pixels.shape, blocks),
        colour_loss(raster.colour, suffix[1:].upper(), holds_linear=True),
    ]
    return Written(data, joined_notes(*notes))


def best_blocks(raster: Raster) -> str | None:
    """Return the block format that suits a map on a desktop, or None if none can hold it."""
    meaning = meaning_of(raster)
    if not fits_blocks(raster):
        return None
    if meaning.role == "normal" and raster.channels == 3:
        return "bc5"
    return "bc4" if _is_one_value(raster) else "bc7"


def _is_one_value(raster: Raster) -> bool:
    """Tell whether a map is grey data, even if it was saved as RGB or with a solid alpha."""
    meaning = meaning_of(raster)
    if meaning.is_light or raster.channels == 1:
        return not meaning.is_light
    is_solid = not meaning.has_alpha or raster.transfer.values(raster.pixels[..., -1].min()) >= 1
    return bool(len(set(meaning.colours)) == 1 and is_solid and raster.evidence.is_grey)


def _levels(
    raster: Raster, texels: Texels, wraps: tuple[bool, bool], cutoff: float | None
) -> list[np.ndarray]:
    meaning, pixels = replace(meaning_of(raster), is_srgb=texels.is_srgb), texels.pixels
    is_float = pixels.dtype.kind == "f"
    values = pixels.astype(np.float32) if is_float else pixels
    # A map of normals may hold other things in Z, which must then be left as they are.
    is_unit = meaning.role == "normal" and raster.evidence.is_unit_length
    filtering = filtering_for(values, meaning, is_unit)
    if is_float and is_unit and has_signed_normals(raster):
        filtering.offset = filtering.scale = 0.5
    if cutoff is not None:
        filtering.cutoff = cutoff
    smaller = smaller_levels(values, filtering, wraps, max(pixels.shape[:2]).bit_length() - 1)
    return [pixels, *(level.astype(pixels.dtype, copy=False) for level in smaller)]


def _rgba(level: np.ndarray, meaning: Meaning, blocks: str, options: GpuOptions) -> np.ndarray:
    """Return a level as RGBA. BC1 blackens clear texels, so only an opacity may make them clear."""
    rgba = as_rgba(level)
    if has_cut_out_alpha(blocks):
        is_solid = (rgba[..., 3] > 255 * (options.cutoff or 0.5)) | (meaning.alpha == "data")
        rgba[..., 3] = 255 * is_solid
    return rgba


def _dds(
    levels: list[np.ndarray],
    coded: list[bytes],
    blocks: str | None,
    is_srgb: bool,
    meaning: Meaning,
) -> bytes:
    if not blocks:
        return dds_writer.write_pixels(levels, meaning.alpha)
    dxgi = (FORMATS[blocks].dxgi or 0) + is_srgb
    return dds_writer.write_blocks(coded, levels[0].shape, dxgi, meaning.alpha)
