"""Check the options of GPU output. This module is light, so the command line can import it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ..block_formats import FORMATS
from ..errors import InputError

if TYPE_CHECKING:
    Blocks = str
else:
    # The values of --gpu: "auto", and every format that a file can hold.
    Blocks = Literal[(*(name for name, each in FORMATS.items() if each.vulkan), "auto")]


@dataclass(frozen=True)
class GpuOptions:
    """Hold the options of GPU output.

    `cutoff` is the alpha test whose coverage mipmaps keep: 0 for none, and None for a guess.
    """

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

    @property
    def needs_ktx2(self) -> bool:
        return self.blocks in FORMATS and FORMATS[self.blocks].dxgi is None

    def applies_to(self, suffix: str) -> bool:
        """Return whether this output is a GPU texture.

        Raises if it cannot be what was asked for.
        """
        is_asked, suffix = bool(self.blocks or self.mipmaps), suffix.lower()
        if is_asked and suffix not in (".dds", ".ktx2"):
            raise InputError(f"--gpu and --mipmaps need a .dds or .ktx2 output, not {suffix}")
        if suffix == ".dds" and self.needs_ktx2:
            raise InputError(
                f"DDS has no standard code for {str(self.blocks).upper()}; write .ktx2"
            )
        return suffix in (".dds", ".ktx2")
