"""Format 2 files: putting their sections together, and opening them with the C core."""

from dataclasses import dataclass

from ..colour import Colour
from ..limits import check_size
from ..model.channels import Channels, Map
from ..native import decoder
from . import frame, image_fields
from .fields import FieldWriter

VERSION = 2
SECTIONS = {0: "image", 2: "stationary model", 6: "shaping", 8: "lines", 1: "colour"}


@dataclass(frozen=True)
class NativeFile:
    """A file whose every section the core has checked."""

    data: bytes
    header: decoder.Header
    summary: decoder.Summary
    maps: tuple[Map, ...]
    colours: tuple[Colour, ...]

    @property
    def width(self) -> int:
        return self.header.width

    @property
    def height(self) -> int:
        return self.header.height


def picture_sections(
    width: int, height: int, channels: Channels, colours: tuple[Colour, ...]
) -> dict[str, bytes]:
    fields = FieldWriter()
    image_fields.write_image(fields, width, height, channels)
    sections = {"image": fields.finish()}
    if any(colour != Colour() for colour in colours):
        sections["colour"] = image_fields.pack_colours(colours)
    return sections


def pack(sections: dict[str, bytes]) -> bytes:
    tagged = [(tag, sections[name]) for tag, name in SECTIONS.items() if name in sections]
    return frame.pack(tagged, VERSION)


def read(data: bytes, max_pixels: int) -> NativeFile:
    bodies = {SECTIONS.get(tag): body for tag, body in frame.unpack(data)}
    header, summary = decoder.inspect(data)
    maps = tuple(
        Map(m.name.decode(errors="surrogateescape"), m.channels, m.depth, bool(m.is_normal_map))
        for m in header.maps[: header.map_count]
    )
    image_fields.check_names(maps)
    check_size(header.width, header.height, max_pixels, sum(item.channels for item in maps))
    colours = image_fields.unpack_colours(bodies.get("colour", bytes(len(maps))), len(maps))
    return NativeFile(data, header, summary, maps, colours)
