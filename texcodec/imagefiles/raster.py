"""Hold the pixels of one image with what its file says of them, and change their layout."""

from typing import NamedTuple

import numpy as np

from ..meaning.colour import Colour
from ..meaning.contents import Meaning
from ..meaning.evidence import PixelEvidence
from ..meaning.transfer import INTEGERS, PEAK, Transfer


class Raster(NamedTuple):
    """Hold `pixels` of uint8 or uint16, upright, with a channel axis unless they are grey.

    `note` tells the user of anything in the file that was left out. `is_premultiplied` is what
    the file's format says, and `meaning` is None until it has been decided.
    """

    pixels: np.ndarray
    colour: Colour = Colour()
    transfer: Transfer = INTEGERS
    note: str = ""
    is_premultiplied: bool = False
    meaning: Meaning | None = None

    @property
    def channels(self) -> int:
        return self.pixels[0, 0].size

    @property
    def is_float(self) -> bool:
        return self.transfer.is_float

    @property
    def evidence(self) -> PixelEvidence:
        return PixelEvidence(np.atleast_3d(self.pixels), self.transfer)

    def with_transfer(self, transfer: Transfer) -> "Raster":
        """Return the same floats on other codes. Integers stay as they are."""
        if not self.is_float:
            return self
        codes = transfer.codes(self.transfer.values(np.arange(PEAK + 1)))
        return self._replace(pixels=codes[self.pixels], transfer=transfer)


def from_depth(samples: np.ndarray, bits: int, is_deep: bool) -> np.ndarray:
    """Return samples of this many bits, stretched over 16 bits if `is_deep`, and else over 8."""
    kind = np.dtype(np.uint16 if is_deep else np.uint8)
    if bits == 8 * kind.itemsize:
        return samples.astype(kind, copy=False)
    codes = np.rint(np.linspace(0, 256**kind.itemsize - 1, 1 << bits)).astype(kind)
    return codes.take(samples.astype(np.uint16), mode="clip")


def to_8_bits(pixels: np.ndarray) -> np.ndarray:
    return from_depth(pixels, 8 * pixels.itemsize, False)


def squeezed(pixels: np.ndarray) -> np.ndarray:
    """Return the pixels as users see them, where grey has no channel axis."""
    return pixels[..., 0] if pixels.shape[2] == 1 else pixels


def as_rgba(pixels: np.ndarray) -> np.ndarray:
    channels = np.atleast_3d(pixels)
    solid = 1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max
    rgba = np.full((*channels.shape[:2], 4), solid, pixels.dtype)
    rgba[..., :3] = channels[..., : 3 if channels.shape[2] > 2 else 1]
    if channels.shape[2] in (2, 4):
        rgba[..., 3] = channels[..., -1]
    return rgba
