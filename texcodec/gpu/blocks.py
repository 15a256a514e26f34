"""Compress blocks with the encoders of the `gpu` extra."""

from importlib import import_module
from importlib.util import find_spec

import numpy as np

from ..block_formats import BLOCK_SIDE, FORMATS, has_cut_out_alpha
from ..system.threads import row_chunks, thread_map

_BC1_BLOCK = np.dtype([("endpoints", "<u2", 2), ("indices", "<u4")])
# The index of a clear texel in a BC1 block.
_BC1_CLEAR = 3


def has_encoder(name: str) -> bool:
    return bool((library := FORMATS[name].library) and find_spec(library))


def compress(rgba: np.ndarray, name: str, is_srgb: bool) -> bytes:
    """Return the blocks of 8-bit RGBA pixels, row by row. Partial blocks repeat the last texel."""
    padding = [(0, -side % FORMATS[name].side) for side in rgba.shape[:2]]
    rgba = np.pad(rgba, [*padding, (0, 0)], "edge")
    if FORMATS[name].library == "astc_encoder":
        return _astc(rgba, FORMATS[name].side, is_srgb)
    bands = rgba.reshape(-1, BLOCK_SIDE, *rgba.shape[1:])
    pieces = (
        bands[rows].reshape(-1, *rgba.shape[1:]) for rows in row_chunks(len(bands), bands[0].size)
    )
    return b"".join(thread_map(lambda piece: _bcn(piece, name), pieces))


def _bcn(rgba: np.ndarray, name: str) -> bytes:
    ispc, (height, width, _) = import_module("ispc_texcomp"), rgba.shape
    # Despite its name, the surface is read as one byte a texel for BC4, and two for BC5.
    channels = FORMATS[name].colour_channels + (FORMATS[name].alpha != "none")
    data = rgba[..., :channels].tobytes().ljust(rgba.size, b"\0")
    surface, is_solid = (
        ispc.RGBASurface(data, width, height, width * channels),
        rgba[..., 3].min() == 255,
    )
    if name == "bc7":
        settings = ispc.BC7EncSettings.from_profile("basic" if is_solid else "alpha_basic")
        return bytes(ispc.compress_blocks_bc7(surface, settings))
    size = width * height // BLOCK_SIDE**2 * FORMATS[name].block_bytes
    blocks = bytes(getattr(ispc, f"compress_blocks_{name}")(surface))[:size]
    return _with_holes(blocks, rgba) if has_cut_out_alpha(name) and not is_solid else blocks


def _with_holes(blocks: bytes, rgba: np.ndarray) -> bytes:
    """Return BC1 blocks that have clear texels, moved to the mode of three colours and a hole."""
    texels = rgba.reshape(len(rgba) // BLOCK_SIDE, BLOCK_SIDE, -1, BLOCK_SIDE, 4).swapaxes(1, 2)
    texels = texels.reshape(-1, BLOCK_SIDE**2, 4)
    result, is_clear = np.frombuffer(blocks, _BC1_BLOCK).copy(), texels[..., 3] < 128
    holed = is_clear.any(1)
    endpoints = np.sort(result["endpoints"][holed], axis=1)
    colours = (endpoints[..., None] >> (11, 5, 0) & (31, 63, 31)) * (255 / np.array((31, 63, 31)))
    palette = np.concatenate([colours, colours.mean(1, keepdims=True)], axis=1)
    nearest = ((texels[holed, :, None, :3] - palette[:, None]) ** 2).sum(3).argmin(2)
    indices = np.where(is_clear[holed], _BC1_CLEAR, nearest)
    result["endpoints"][holed] = endpoints
    result["indices"][holed] = (indices << 2 * np.arange(BLOCK_SIDE**2)).sum(1)
    return result.tobytes()


def _astc(rgba: np.ndarray, side: int, is_srgb: bool) -> bytes:
    astc = import_module("astc_encoder")
    profile = astc.ASTCProfile.LDR_SRGB if is_srgb else astc.ASTCProfile.LDR
    context = astc.ASTCContext(astc.ASTCConfig(profile, side, side))
    image = astc.ASTCImage(astc.ASTCType.U8, rgba.shape[1], len(rgba), data=rgba.tobytes())
    return bytes(context.compress(image, astc.ASTCSwizzle.from_str("RGBA")))
