"""Run another codec at the quality that comes nearest to a size."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..imagefiles.raster import Raster, to_8_bits
from .formats import FORMATS

# The "setting" of a file that gives every sample back.
LOSSLESS = "lossless"
# The search for a peer's quality stops within this share of the wanted size.
_NEAR_ENOUGH = 0.06
# A peer's quality rises by about this much as its size grows by a factor of e.
_QUALITY_PER_LOG_SIZE = 20
# The search starts at this quality, or at the one that suits a mosaic of the image's squares.
_FIRST_QUALITY = 30
# The side of those squares in pixels, which is that of AVIF's largest usual block.
_SQUARE_SIDE = 64
# The mosaic takes one square in this many, each way.
_SQUARE_STEP = 4
# A smaller mosaic, in pixels a side, would measure little but the file's header.
_MIN_MOSAIC_SIDE = 192


# An image has the name "", and a material has a name for each map.
Maps = dict[str, np.ndarray]


class Encoded(NamedTuple):
    """Hold one encoding. A peer makes a file of each map, and texcodec one file, named ""."""

    setting: str
    rate: float | None
    files: dict[str, bytes]
    seconds: float
    note: str = ""

    @property
    def size(self) -> int:
        return sum(map(len, self.files.values()))


def bytes_at(rate: float, maps: Maps) -> float:
    """Return the bytes that a rate stands for, in bits for each pixel of each map."""
    return rate * sum(each.shape[0] * each.shape[1] for each in maps.values()) / 8


@dataclass(frozen=True)
class Peer:
    """Describe another codec at one setting. `format` is one of `FORMATS`. It gets 8-bit pixels."""

    name: str
    format: str
    settings: dict[str, Any] = field(default_factory=dict)

    def encodings(self, rasters: dict[str, Raster], rates: tuple[float, ...]) -> Iterator[Encoded]:
        """Yield the files nearest to each rate, with all maps at one quality.

        A codec sits out an image that it cannot hold.
        """
        has_alpha = any(each.channels in (2, 4) for each in rasters.values())
        if has_alpha and not FORMATS[self.format].holds_alpha:
            return
        maps = {name: to_8_bits(each.pixels) for name, each in rasters.items()}
        if self.settings.get("lossless"):
            if all(each.pixels.itemsize == 1 for each in rasters.values()):
                yield self._encoded(maps, 0)._replace(setting=LOSSLESS)
            return
        tried: dict[int, Encoded] = {}
        for rate in rates:
            yield self.nearest(maps, bytes_at(rate, maps), tried)._replace(rate=rate)

    def nearest(self, maps: Maps, size: float, tried: dict[int, Encoded]) -> Encoded:
        """Return the encoding whose size is nearest. `tried` keeps each one by its quality."""
        quality = _next_quality(tried, size) if tried else self._first_quality(maps, size)
        while quality not in tried:
            tried[quality] = self._encoded(maps, quality)
            quality = _next_quality(tried, size)
        return tried[quality]

    def _first_quality(self, maps: Maps, size: float) -> int:
        mosaics = {name: _mosaic(pixels) for name, pixels in maps.items()}
        if min(min(each.shape[:2]) for each in mosaics.values()) < _MIN_MOSAIC_SIDE:
            return _FIRST_QUALITY
        share, tried = bytes_at(1, mosaics) / bytes_at(1, maps), dict[int, Encoded]()
        self.nearest(mosaics, share * size, tried)
        misses = _misses(tried, share * size)
        nearest = _nearest_quality(misses)
        return _valid_quality(nearest - _QUALITY_PER_LOG_SIZE * misses[nearest])

    def _encoded(self, maps: Maps, quality: int) -> Encoded:
        start = time.perf_counter()
        files = {name: self.encode(pixels, quality) for name, pixels in maps.items()}
        return Encoded(f"quality {quality}", None, files, time.perf_counter() - start)

    def encode(self, pixels: np.ndarray, quality: int) -> bytes:
        return FORMATS[self.format].encode(pixels, quality, self.settings)

    def decode(self, data: bytes, shape: tuple[int, ...]) -> np.ndarray:
        return FORMATS[self.format].decode(data, shape)

    def decode_maps(self, files: dict[str, bytes], sources: Maps) -> Maps:
        return {name: self.decode(data, sources[name].shape[:2]) for name, data in files.items()}


def _mosaic(pixels: np.ndarray) -> np.ndarray:
    """Return evenly spread squares of an image, side by side."""
    squares = (np.arange(side) // _SQUARE_SIDE for side in pixels.shape[:2])
    return pixels[np.ix_(*(each % _SQUARE_STEP == 1 for each in squares))]


def _misses(tried: dict[int, Encoded], size: float) -> dict[int, float]:
    """Return log(size / wanted size) for each quality."""
    return {quality: math.log(each.size / size) for quality, each in tried.items()}


def _nearest_quality(misses: dict[int, float]) -> int:
    return min(misses, key=lambda quality: abs(misses[quality]))


def _valid_quality(guess: float) -> int:
    return min(max(round(guess), 0), 99)


def _next_quality(tried: dict[int, Encoded], size: float) -> int:
    """Return the next quality to try, by interpolation on log(size / wanted).

    A quality already tried means that it is over.
    """
    misses = _misses(tried, size)
    nearest = _nearest_quality(misses)
    below = max((q for q, miss in misses.items() if miss < 0), default=None)
    above = min((q for q, miss in misses.items() if miss >= 0), default=None)
    if abs(misses[nearest]) < _NEAR_ENOUGH:
        return nearest
    if below is None or above is None:
        edge = min(misses) if below is None else below
        move = math.copysign(max(3, abs(_QUALITY_PER_LOG_SIZE * misses[edge])), -misses[edge])
        return _valid_quality(edge + move)
    if above - below <= 1:
        return nearest
    guess = below + (above - below) * misses[below] / (misses[below] - misses[above])
    return min(max(round(guess), below + 1), above - 1)
