"""What `info` tells about a file."""

from dataclasses import dataclass

from ..container.contents import read, section_sizes
from ..container.frame import MAGIC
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
    contents = read(data, ANY_SIZE)
    model, grain = contents.model, contents.finish.grain
    columns = model if isinstance(model, ColumnModel) else None
    return Info(
        version=data[len(MAGIC)],
        size=len(data),
        width=contents.width,
        height=contents.height,
        maps=tuple(
            MapInfo(name=m.name, channels=m.channels, depth=m.depth) for m in contents.channels.maps
        ),
        model="columns" if columns else "stationary" if model else "none",
        method=("arma" if model.is_arma else "me") if model else None,
        order=model.order if model else 0,
        parameters=model.parameter_count if model else 0,
        block_size=columns.planes * columns.strip if columns else None,
        rank=columns.rank if columns else None,
        period=columns.period if columns else None,
        lines=len(contents.lines.cycles) if contents.lines else 0,
        detail=contents.detail is not None,
        grain=grain.dose / DOSE_ONE if grain else 0.0,
        sections=section_sizes(data),
    )
