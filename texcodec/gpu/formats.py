"""The block formats, and their codes in each container. Light, for the command line."""

from dataclasses import dataclass
from typing import Literal

from ..errors import InputError

Blocks = Literal["bc7", "bc5", "bc4", "bc1", "astc", "auto"]
BLOCK_SIDE = 4


@dataclass(frozen=True)
class BlockFormat:
    """The codes are of the linear variant. Where there is an sRGB one, its code is one more."""

    size: int
    has_srgb: bool
    dxgi: int | None
    vulkan: int
    khronos_model: int


FORMATS = {
    "bc1": BlockFormat(8, True, 71, 133, 128),
    "bc4": BlockFormat(8, False, 80, 139, 131),
    "bc5": BlockFormat(16, False, 83, 141, 132),
    "bc7": BlockFormat(16, True, 98, 145, 134),
    "astc": BlockFormat(16, True, None, 157, 162),
}


@dataclass(frozen=True)
class GpuOptions:
    """`cutoff` is the alpha test whose coverage mipmaps keep: 0 for none, and None for a guess."""

    blocks: Blocks | None = None
    mipmaps: bool = False
    cutoff: float | None = None
    flip: bool = False
    fast: bool = False

    def __post_init__(self) -> None:
        if self.fast and not self.blocks:
            raise InputError("--fast needs --gpu")
        if self.cutoff is not None and not 0 <= self.cutoff < 1:
            raise InputError(f"cutoff must be from 0 to below 1, not {self.cutoff}")
        if self.cutoff is not None and not (self.mipmaps or self.blocks == "bc1"):
            raise InputError("--cutoff needs --mipmaps or --gpu bc1")

    def applies_to(self, suffix: str) -> bool:
        """Whether this output is a GPU texture. Raises if it cannot be what was asked for."""
        is_asked, suffix = bool(self.blocks or self.mipmaps), suffix.lower()
        if is_asked and suffix not in (".dds", ".ktx2"):
            raise InputError(f"--gpu and --mipmaps need a .dds or .ktx2 output, not {suffix}")
        if self.blocks == "astc" and suffix == ".dds":
            raise InputError("DDS has no standard code for ASTC; write .ktx2")
        return suffix in (".dds", ".ktx2")
