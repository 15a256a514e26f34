"""Describe each GPU block format once, for the encoders, the containers and the command line."""

from dataclasses import dataclass, replace
from typing import Literal

# Texels along each side of a block.
BLOCK_SIDE = 4
# All the mipmaps take this many times the largest.
WITH_MIPMAPS = 4 / 3


@dataclass(frozen=True, kw_only=True)
class BlockFormat:
    """Hold what a format stores, and how files and encoders name it.

    `dxgi` and `vulkan` are its codes in DDS and in KTX2, or None where we do not write it. They are
    those of the linear variant, and the code of an sRGB variant is one more. `library` is the
    module of the `gpu` extra that encodes it. Only that can, unless it `is_in_decoder`.
    """

    block_bytes: int
    side: int = BLOCK_SIDE
    colour_channels: int = 3
    alpha: Literal["none", "cut-out", "full"] = "none"
    has_srgb: bool = False
    dxgi: int | None = None
    vulkan: int | None = None
    khronos_model: int = 0
    khronos_channels: tuple[int, ...] = (0,)
    library: str | None = "ispc_texcomp"
    is_in_decoder: bool = True


# The order is that of txc_blocks in txc.h.
FORMATS = {
    "bc1": BlockFormat(
        block_bytes=8,
        alpha="cut-out",
        has_srgb=True,
        dxgi=71,
        vulkan=133,
        khronos_model=128,
        khronos_channels=(1,),
    ),
    "bc4": BlockFormat(block_bytes=8, colour_channels=1, dxgi=80, vulkan=139, khronos_model=131),
    "bc5": BlockFormat(
        block_bytes=16,
        colour_channels=2,
        dxgi=83,
        vulkan=141,
        khronos_model=132,
        khronos_channels=(0, 1),
    ),
    "bc7": BlockFormat(
        block_bytes=16, alpha="full", has_srgb=True, dxgi=98, vulkan=145, khronos_model=134
    ),
    "astc": BlockFormat(
        block_bytes=16,
        alpha="full",
        has_srgb=True,
        vulkan=157,
        khronos_model=162,
        library="astc_encoder",
    ),
    "eac-rg11": BlockFormat(
        block_bytes=16,
        colour_channels=2,
        vulkan=155,
        khronos_model=161,
        khronos_channels=(0, 1),
        library=None,
    ),
}
FORMATS |= {
    f"astc-{side}x{side}": replace(FORMATS["astc"], side=side, vulkan=vulkan, is_in_decoder=False)
    for side, vulkan in {5: 161, 6: 165, 8: 171, 10: 179, 12: 183}.items()
}


def has_cut_out_alpha(name: str | None) -> bool:
    """Return whether this is a format whose texels are either clear or solid."""
    return name in FORMATS and FORMATS[name].alpha == "cut-out"
