"""Convert stored channels (red, green, alpha, height...) to decorrelated planes, and back."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..meaning.contents import Meaning
from ..meaning.roles import Role
from ..meaning.transfer import INTEGERS, Transfer
from ..system.threads import row_chunks, thread_map

# The stored weight of a plane in a channel that stands for 1.
AXIS_SCALE = 256


@dataclass(frozen=True)
class Map:
    """Describe one picture of a file.

    A plain image is one map without a name.

    The decoder makes the vectors of a `normal` map unit length, and may keep colour
    `within_alpha`. Without a `meaning`, the role and the name tell it.
    """

    name: str
    channels: int
    depth: int
    normal: bool = False
    role: Role = "colour"
    within_alpha: bool = False
    transfer: Transfer = INTEGERS
    meaning: Meaning | None = None

    @property
    def has_alpha(self) -> bool:
        return self.channels in (2, 4)

    @property
    def has_opacity(self) -> bool:
        return self.has_alpha and (self.meaning is None or self.meaning.alpha != "data")

    def code_of(self, value: float) -> int:
        """Return the code that a shader samples as this value."""
        return round(float(self.transfer.share_of(value)) * (2**self.depth - 1))


def spans_of(maps: tuple[Map, ...]) -> list[slice]:
    """Return each map's run of channels."""
    stops = np.cumsum([item.channels for item in maps]).tolist()
    return [slice(end - item.channels, end) for item, end in zip(maps, stops, strict=True)]


def is_safe_name(name: str) -> bool:
    """Return whether a map's name, with a suffix added, is one plain file name on every system."""
    return (
        name.isprintable()
        and 0 < len(name.encode()) <= 200
        and not re.search(r'^[. ]|[/\\:*?"<>|]', name)
        and not re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", name, re.IGNORECASE)
    )


@dataclass(frozen=True)
class Channels:
    """Say how planes make pixels: mean + unit * (axes @ planes) / 256, within low..high.

    A `two_valued` channel is `high` above its `mean` and `low` otherwise. Flat channels and
    null directions (grey stored as RGB) have no plane.
    """

    maps: tuple[Map, ...]
    low: np.ndarray
    high: np.ndarray
    mean: np.ndarray
    two_valued: np.ndarray
    axes: np.ndarray

    @property
    def plane_count(self) -> int:
        return self.axes.shape[1]

    @cached_property
    def spans(self) -> list[slice]:
        return spans_of(self.maps)

    @cached_property
    def alpha(self) -> np.ndarray:
        """Return which channels are alpha."""
        stops = [
            span.stop - 1
            for item, span in zip(self.maps, self.spans, strict=True)
            if item.has_alpha
        ]
        return np.isin(np.arange(len(self.mean)), stops)

    @property
    def planes_by_map(self) -> list[list[int]]:
        return [np.flatnonzero(self.axes[span].any(0)).tolist() for span in self.spans]

    @property
    def masked(self) -> np.ndarray:
        """Return the two-valued channels that no plane carries."""
        return np.flatnonzero(self.two_valued & ~self.axes.any(1))

    @cached_property
    def unit(self) -> np.ndarray:
        """Return the code values in one model unit: 1, or for 16-bit data 1/255 of the range in
        use.
        """
        unit = np.maximum(self.high - self.low, 1) / 255
        for item, span in zip(self.maps, self.spans, strict=True):
            if item.depth == 8:
                unit[span] = 1
            elif item.channels > 2:
                unit[span][:3] = unit[span][:3].max()
        return unit

    def to_planes(self, pixels: np.ndarray) -> np.ndarray:
        """Convert (height, width, channel) integers to (plane, height, width) floats."""
        height, width, count = pixels.shape
        matrix = np.linalg.pinv(self.axes / AXIS_SCALE) / self.unit
        offset, matrix = (matrix @ self.mean).astype(np.float32), matrix.astype(np.float32)
        planes = np.empty((self.plane_count, height, width), np.float32)
        for rows in row_chunks(height, width):
            block = matrix @ pixels[rows].reshape(-1, count).T.astype(np.float32) - offset[:, None]
            planes[:, rows] = block.reshape(planes[:, rows].shape)
        return planes

    def to_pixels(self, planes: np.ndarray) -> np.ndarray:
        _, height, width = planes.shape
        deep = any(item.depth == 16 for item in self.maps)
        pixels = np.empty((height, width, len(self.mean)), np.uint16 if deep else np.uint8)
        matrix = (self.unit[:, None] * self.axes / AXIS_SCALE).astype(np.float32)
        mean, low, high = (v.astype(np.float32)[:, None] for v in (self.mean, self.low, self.high))

        def convert(rows: slice) -> None:
            target = pixels[rows].reshape(-1, len(mean))
            values = matrix @ planes[:, rows].reshape(self.plane_count, len(target))
            for channel in np.flatnonzero(self.two_valued):
                values[channel] = np.where(values[channel] > 0, np.inf, -np.inf)
            values += mean
            np.clip(values, low, high, out=values)
            for item, span in zip(self.maps, self.spans, strict=True):
                if item.normal:
                    make_unit_length(values[span][:3], (2**item.depth - 1) / 2)
                if item.within_alpha:
                    np.minimum(values[span], values[span][-1], out=values[span])
            for column, row in zip(target.T, np.rint(values, out=values), strict=True):
                column[:] = row

        thread_map(convert, row_chunks(height, width))
        return pixels


def make_unit_length(vectors: np.ndarray, half_range: float) -> None:
    """Scale vectors of (3, ...) code values to unit length, in place."""
    vectors -= half_range
    vectors *= half_range / np.maximum(np.sqrt((vectors**2).sum(0)), 1e-6)
    vectors += half_range
