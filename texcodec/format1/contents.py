"""Defines what a format 1 file holds, and reads it from the file's sections."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ..container import appearance_fields, frame, image_fields, model_fields
from ..container.fields import FieldReader
from ..errors import TooNewError
from ..limits import check_size
from ..meaning.colour import Colour
from ..meaning.contents import role_of
from ..meaning.names import hints_of
from ..model.appearance import Appearance
from ..model.channels import Channels, Map
from ..model.columns import ColumnModel
from ..model.layers import GRAIN_STRENGTH_ONE
from ..model.lines import Lines
from ..model.summary import model_facts
from . import detail_fields, sample_fields
from .kinds import Model
from .layer import Detail, Finish, slabs

# A reader may skip a section with an odd tag that it does not know, but not one with an even tag.
SECTIONS = {
    0: "image",
    2: "stationary model",
    4: "column model",
    6: "appearance",
    8: "lines",
    10: "detail",
    12: "stream",
    14: "filters",
    16: "grain",
    18: "masks",
    20: "links",
    1: "colour",
}

Part = TypeVar("Part")


@dataclass(frozen=True)
class Contents:
    """Everything in one file.

    `masks` holds the packed bits of `channels.masked`. A flat picture has no model.
    """

    width: int
    height: int
    channels: Channels
    model: Model | None = None
    appearance: Appearance | None = None
    lines: Lines | None = None
    detail: Detail | None = None
    finish: Finish = field(default_factory=Finish)
    masks: bytes = b""
    colours: tuple[Colour, ...] = ()

    @property
    def maps(self) -> tuple[Map, ...]:
        return self.channels.maps

    @property
    def wraps(self) -> tuple[bool, bool]:
        """Tell whether it tiles down, and across."""
        return self.detail.lapping.wraps if self.detail else (not self.masks,) * 2

    @property
    def parts(self) -> list["Contents"]:
        """Return the one group of maps, since format 1 holds maps of one size only."""
        return [self]

    def facts(self, data: bytes) -> dict[str, Any]:
        """Return what `info` says of this file's `data`, besides its size and its maps."""
        return model_facts(self.model) | {
            "version": 1,
            "sections": frame.section_sizes(data, SECTIONS),
            "lines": len(self.lines.cycles) if self.lines else 0,
            "detail": self.detail is not None,
            "grain": self.finish.grain.strength / GRAIN_STRENGTH_ONE if self.finish.grain else 0.0,
        }


def read(data: bytes, max_pixels: int) -> Contents:
    bodies, streams = _sorted_sections(frame.unpack(data))

    def take(name: str, reader: Callable[..., Part], *known: object) -> Part | None:
        return reader(FieldReader(bodies.pop(name)), *known) if name in bodies else None

    image = take("image", image_fields.read_image, max_pixels)
    if image is None:
        raise frame.corrupt("the image section is missing")
    count = len(image[2].maps)
    colours = image_fields.unpack_colours(bodies.pop("colour", bytes(count)), count)
    contents = Contents(*image, colours=colours)
    if len(contents.channels.masked):
        contents = replace(contents, masks=bodies.pop("masks", b""))
    if planes := contents.channels.plane_count:
        model: Model | None = take("stationary model", sample_fields.read_stationary, planes)
        model = model or take("column model", model_fields.read_columns, planes, contents.width)
        shape = contents.height, contents.width
        if detail := take("detail", detail_fields.read_detail, planes, shape, tuple(streams)):
            detail = replace(detail, links=take("links", detail_fields.read_links, planes) or {})
            filters = take("filters", detail_fields.read_filters, planes) or ()
            finish = Finish(filters, take("grain", detail_fields.read_grain, planes))
            contents = replace(contents, model=model, detail=detail, finish=finish)
        else:
            if isinstance(model, ColumnModel):
                # However low the picture, a whole strip is synthesised.
                check_size(contents.width, model.strip, max_pixels, planes)
            appearance = take("appearance", appearance_fields.read_appearance, planes)
            lines = take("lines", sample_fields.read_lines, planes)
            contents = replace(contents, model=model, appearance=appearance, lines=lines)
        if model is None:
            raise frame.corrupt("the model is missing")
    if len(streams) != (len(slabs(contents.detail.lapping)) if contents.detail else 0):
        raise frame.corrupt("the number of detail streams is wrong")
    if bodies:
        raise frame.corrupt(f"the {next(iter(bodies))} section does not belong")
    return replace(contents, channels=replace(contents.channels, maps=_with_roles(contents.maps)))


def _with_roles(maps: tuple[Map, ...]) -> tuple[Map, ...]:
    """Return the maps with roles from their names, since format 1 marks only normal maps."""
    return tuple(
        replace(item, role=role_of(hint.colours)) if hint.colours and not item.normal else item
        for item, hint in zip(maps, hints_of([m.name for m in maps]), strict=True)
    )


def _sorted_sections(sections: list[tuple[int, bytes]]) -> tuple[dict[str, bytes], list[bytes]]:
    bodies, streams = {}, []
    for tag, body in sections:
        name = SECTIONS.get(tag)
        if name is None and tag % 2 == 0:
            raise TooNewError(f"file too new: section {tag} needs a later texcodec")
        if name in bodies:
            raise frame.corrupt(f"there are two {name} sections")
        if name == "stream":
            streams.append(body)
        elif name:
            bodies[name] = body
    return bodies, streams
