"""What `info` tells about a file."""

from dataclasses import dataclass
from typing import Any

from ..container import contents, format2
from ..container.frame import section_sizes
from ..container.opening import open_file
from ..detail.layer import DOSE_ONE
from ..limits import MAX_SIDE
from ..model.columns import ColumnModel

# Reading a file's fields allocates nothing the size of the picture, so no pixel limit is needed.
ANY_SIZE = 4 * MAX_SIDE**2


@dataclass(frozen=True, kw_only=True)
class MapInfo:
    """One picture in a file. `name` is empty unless the file holds a material."""

    name: str
    channels: int
    depth: int


@dataclass(frozen=True, kw_only=True)
class Info:
    """A file's header. Later releases may add fields.

    `model` is "stationary", "columns" or, for a flat picture, "none". `block_size`, `rank` and
    `period` are the column model's m, dense rank and period. `sections` gives bytes by section.
    `levels` counts the scales that have a model each; `order` is the largest among them.
    """

    version: int
    size: int
    width: int
    height: int
    maps: tuple[MapInfo, ...]
    model: str
    method: str | None
    order: int
    parameters: int
    block_size: int | None
    rank: int | None
    period: int | None
    lines: int
    detail: bool
    grain: float
    sections: dict[str, int]
    levels: int = 1

    @property
    def bits_per_pixel(self) -> float:
        return 8 * self.size / (self.width * self.height)

    @property
    def ratio(self) -> float:
        """Bytes of raw pixels for each byte of the file."""
        return (
            self.width * self.height * sum(m.channels * m.depth for m in self.maps) / 8 / self.size
        )


def describe(data: bytes) -> Info:
    file = open_file(data, ANY_SIZE)
    is_old = isinstance(file, contents.Contents)
    return Info(
        version=1 if is_old else format2.VERSION,
        size=len(data),
        width=file.width,
        height=file.height,
        maps=tuple(MapInfo(name=m.name, channels=m.channels, depth=m.depth) for m in file.maps),
        sections=section_sizes(data, contents.SECTIONS if is_old else format2.SECTIONS),
        **(_format1_fields(file) if isinstance(file, contents.Contents) else _format2_fields(file)),
    )


def _format2_fields(file: format2.NativeFile) -> dict[str, Any]:
    summary = file.summary
    return {
        "model": "stationary" if summary.levels else "none",
        "method": ("arma" if summary.is_arma else "me") if summary.levels else None,
        "order": summary.order,
        "parameters": summary.parameters,
        "levels": summary.levels,
        "block_size": None,
        "rank": None,
        "period": None,
        "lines": summary.lines,
        "detail": False,
        "grain": 0.0,
    }


def _format1_fields(file: contents.Contents) -> dict[str, Any]:
    model, grain = file.model, file.finish.grain
    columns = model if isinstance(model, ColumnModel) else None
    return {
        "model": "columns" if columns else "stationary" if model else "none",
        "method": ("arma" if model.is_arma else "me") if model else None,
        "order": model.order if model else 0,
        "parameters": model.parameter_count if model else 0,
        "levels": 1 if model else 0,
        "block_size": columns.planes * columns.strip if columns else None,
        "rank": columns.rank if columns else None,
        "period": columns.period if columns else None,
        "lines": len(file.lines.cycles) if file.lines else 0,
        "detail": file.detail is not None,
        "grain": grain.dose / DOSE_ONE if grain else 0.0,
    }
