"""Describe a file, for `info`."""

from dataclasses import dataclass
from typing import Any, get_args

from ..container import format2
from ..container.frame import section_sizes
from ..decoder.opening import open_file
from ..limits import MAX_SIDE
from ..model.layers import GRAIN_STRENGTH_ONE
from ..model.summary import model_facts
from ..options import Form

# Reading a file's fields allocates nothing the size of the picture, so no pixel limit is needed.
ANY_SIZE = 4 * MAX_SIDE**2
# The endless axes, by the bits of those that are fixed: 1 for down and 2 for across.
_ALONG = {0: "both", 1: "x", 2: "y"}


@dataclass(frozen=True, kw_only=True)
class MapInfo:
    """Describe one picture in a file.

    `name` is empty unless the file holds a material.

    `range` is what the least and the greatest code value stand for, if the source had floats.
    The fields after it are what the options of `encode` with the same names override. A spare map
    gives way to another that holds the same.
    """

    name: str
    channels: int
    depth: int
    width: int = 0
    height: int = 0
    role: str = "colour"
    range: tuple[float, float] | None = None
    holds: tuple[str, ...] = ()
    alpha: str | None = None
    green: str | None = None
    space: str = "srgb"
    is_spare: bool = False


@dataclass(frozen=True, kw_only=True)
class Info:
    """Describe a file.

    Later releases may add fields.

    `model` is "stationary", "columns" or, for a flat picture or a very small file, "none".
    `block_size`, `rank` and
    `period` are the column model's m, dense rank and period. `sections` gives bytes by section.
    `levels` counts the scales that have a model each; `order` is the largest among them.
    `drawn_levels` counts the finest levels of a picture that are synthesised, and not coded.
    `endless` says whether the file has an endless plane. If it was encoded so, `form` says how
    that is made, and `along` is "x", "y" or "both".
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
    lossless: bool = False
    drawn_levels: int = 0
    endless: bool = False
    form: str | None = None
    along: str | None = None

    @property
    def bits_per_pixel(self) -> float:
        return 8 * self.size / (self.width * self.height)

    @property
    def ratio(self) -> float:
        """Return bytes of raw pixels for each byte of the file."""
        return sum(m.width * m.height * m.channels * m.depth for m in self.maps) / 8 / self.size


def describe(data: bytes) -> Info:
    file = open_file(data, ANY_SIZE)
    return Info(
        size=len(data),
        width=file.width,
        height=file.height,
        maps=tuple(
            MapInfo(
                name=m.name,
                channels=m.channels,
                depth=m.depth,
                width=part.width,
                height=part.height,
                role=m.role,
                range=m.transfer.float_range,
                holds=meaning.holds,
                alpha=meaning.alpha,
                green=meaning.green,
                space=meaning.space,
                is_spare=meaning.is_spare,
            )
            for part in file.parts
            for m in part.maps
            for meaning in [format2.meaning_of(m)]
        ),
        **(_facts(file) if isinstance(file, format2.NativeFile) else file.facts(data)),
    )


def meanings_of(data: bytes) -> dict[str, str]:
    """Return what each map is, in words."""
    maps = (item for part in open_file(data, ANY_SIZE).parts for item in part.maps)
    return {item.name: str(format2.meaning_of(item)) for item in maps}


def _facts(file: format2.NativeFile) -> dict[str, Any]:
    summary = file.summary
    fields = model_facts(file.model)
    fields |= {"version": format2.VERSION, "sections": section_sizes(file.data, format2.SECTIONS)}
    if summary.levels:
        fields |= {"model": "stationary", "method": "arma" if summary.is_arma else "me"}
        fields |= {name: getattr(summary, name) for name in ("order", "parameters", "levels")}
    grain = 1.0 if summary.synthesised_levels else summary.grain_strength / GRAIN_STRENGTH_ONE
    fields |= {"drawn_levels": summary.synthesised_levels, "endless": file.is_endless}
    if 1 <= summary.form <= len(forms := get_args(Form)):
        fields |= {"form": forms[summary.form - 1], "along": _ALONG.get(summary.fixed_axes)}
    fields["lossless"] = all(part.summary.is_lossless for part in file.parts) and not any(
        m.transfer.is_float for m in file.all_maps
    )
    return fields | {"lines": summary.lines, "detail": bool(file.header.is_picture), "grain": grain}
