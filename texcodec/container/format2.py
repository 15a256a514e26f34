"""Put the sections of a format 2 file together, and open one with the C core."""

from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..limits import check_size
from ..meaning.colour import Colour
from ..meaning.contents import Meaning
from ..meaning.roles import ROLES, Role
from ..meaning.transfer import INTEGERS, Transfer
from ..model.appearance import Appearance
from ..model.channels import Channels, Map
from ..model.columns import ColumnModel
from ..model.integer_math import TURN
from ..native import decoder
from . import appearance_fields, frame, image_fields, model_fields
from .fields import FieldReader, FieldWriter

# The format that this module writes.
VERSION = 2
# Each section's name by its tag, in the order of writing. `info` shows these names, so they stay.
SECTIONS = {
    15: "preview",
    0: "image",
    2: "stationary model",
    4: "column model",
    6: "shaping",
    8: "lines",
    10: "detail",
    14: "appearance",
    16: "roles",
    18: "smaller maps",
    20: "values",
    22: "drawn levels",
    24: "picture shaping",
    1: "colour",
    3: "meanings",
    5: "endless",
    7: "endless form",
    9: "blotches",
    11: "courses",
    13: "stones",
    12: "tiles",
}


# Points along each axis of the C core's grid of frequencies.
_GRID = 33


@dataclass(frozen=True)
class ColumnSections:
    """Hold the column model, which the C core leaves to Python."""

    channels: Channels
    model: ColumnModel
    appearance: Appearance | None


@dataclass(frozen=True)
class NativeFile:
    """Hold a file whose every section the C core has checked."""

    data: bytes
    header: decoder.Header
    summary: decoder.Summary
    maps: tuple[Map, ...]
    colours: tuple[Colour, ...]
    columns: ColumnSections | None
    smaller: "NativeFile | None"

    @property
    def parts(self) -> list["NativeFile"]:
        """Return one file for each size of map, the largest first."""
        return [self, *self.smaller.parts] if self.smaller else [self]

    @property
    def model(self) -> ColumnModel | None:
        """Return the model, if it is one that the C core leaves to Python."""
        return self.columns.model if self.columns else None

    @property
    def all_maps(self) -> tuple[Map, ...]:
        return tuple(item for part in self.parts for item in part.maps)

    @property
    def wraps(self) -> tuple[bool, bool]:
        """Return whether it tiles down, and across."""
        return bool(self.header.tiles_down), bool(self.header.tiles_across)

    @property
    def is_endless(self) -> bool:
        has_table = any(SECTIONS.get(tag) == "endless" for tag, _ in frame.unpack(self.data))
        return not (self.smaller or self.columns) and (has_table or not self.header.is_picture)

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
    if any(m.role != "colour" or m.within_alpha or m.transfer.is_float for m in channels.maps):
        sections["roles"] = image_fields.pack_roles(channels.maps)
    if any(m.meaning and m.meaning != meaning_by_name(m) for m in channels.maps):
        sections["meanings"] = image_fields.pack_meanings(list(map(meaning_of, channels.maps)))
    if any(colour != Colour() for colour in colours):
        sections["colour"] = image_fields.pack_colours(colours)
    return sections


def meaning_by_name(item: Map) -> Meaning:
    found = decoder.MapHeader(item.name.encode(errors="surrogateescape"), channels=item.channels)
    found.role, found.is_float = ROLES.index(item.role), item.transfer.is_float
    found.is_premultiplied = item.within_alpha
    return decoder.meaning_by_name(found)


def meaning_of(item: Map) -> Meaning:
    return item.meaning or meaning_by_name(item)


def pack_columns(model: ColumnModel) -> bytes:
    fields = FieldWriter()
    model_fields.write_columns(fields, model)
    return fields.finish()


def pack_appearance(appearance: Appearance) -> bytes:
    fields = FieldWriter()
    appearance_fields.write_appearance(fields, appearance)
    return fields.finish()


def spectra_of(model: ColumnModel) -> np.ndarray:
    """Return the logarithms of each plane's variances, on the C core's grid of frequencies."""
    frequencies = np.minimum(np.arange(_GRID) * TURN // (2 * (_GRID - 1)), TURN // 2 - 1)
    logs = [model.log_variance(plane, frequencies, frequencies) for plane in range(model.planes)]
    return np.array(logs, np.int32)


class TooFewBytesError(InputError):
    smallest = 0


def too_few_bytes(budget: int | None, smallest: int) -> InputError:
    error = TooFewBytesError(
        f"{budget} bytes is too few: the smallest file for this image is {smallest} bytes"
    )
    error.smallest = smallest
    return error


def pack(sections: dict[str, bytes], budget: int | None = None) -> bytes:
    """Return the file.

    With a `budget`, these are the fewest sections, so it fails if they do not fit.
    """
    tagged = [(tag, sections[name]) for tag, name in SECTIONS.items() if name in sections]
    data = frame.pack(tagged, VERSION)
    if budget is not None and len(data) > budget:
        raise too_few_bytes(budget, len(data))
    return data


def read(data: bytes, max_pixels: int) -> NativeFile:
    bodies = {SECTIONS.get(tag): body for tag, body in frame.unpack(data)}
    header, summary = decoder.inspect(data)
    maps = tuple(map(_map_of, header.maps[: header.map_count], decoder.read_meanings(data, header)))
    image_fields.check_names(maps)
    smaller = None
    if "smaller maps" in bodies:
        smaller = read(bodies["smaller maps"], max_pixels)
        maps = maps[: -len(smaller.all_maps)]
        header.map_count = len(maps)
    check_size(header.width, header.height, max_pixels, sum(item.channels for item in maps))
    colours = image_fields.unpack_colours(bodies.get("colour", bytes(len(maps))), len(maps))
    columns = _read_columns(bodies, maps, max_pixels) if "column model" in bodies else None
    return NativeFile(data, header, summary, maps, colours, columns, smaller)


def _map_of(found: decoder.MapHeader, meaning: Meaning) -> Map:
    role: Role = ROLES[found.role] if found.role < len(ROLES) else "data"
    transfer = Transfer(found.low, found.high, True) if found.is_float else INTEGERS
    name = found.name.decode(errors="surrogateescape")
    within_alpha = bool(found.is_premultiplied)
    return Map(name, found.channels, found.depth, False, role, within_alpha, transfer, meaning)


def with_sections(data: bytes, sections: dict[str, bytes]) -> bytes:
    """Return the file with these sections added or replaced."""
    return pack({SECTIONS[tag]: each for tag, each in frame.unpack(data)} | sections)


def _read_columns(
    bodies: dict[str | None, bytes], maps: tuple[Map, ...], max_pixels: int
) -> ColumnSections:
    width, _, channels = image_fields.read_image(FieldReader(bodies["image"]), max_pixels)
    both = zip(maps, channels.maps, strict=True)
    channels = replace(channels, maps=tuple(replace(a, normal=b.normal) for a, b in both))
    planes = channels.plane_count
    model = model_fields.read_columns(FieldReader(bodies["column model"]), planes, width)
    if "detail" not in bodies:
        # However low the picture, a whole strip is synthesised.
        check_size(width, model.strip, max_pixels, planes)
    appearance_section = bodies.get("appearance")
    appearance = (
        None
        if appearance_section is None
        else appearance_fields.read_appearance(FieldReader(appearance_section), planes)
    )
    return ColumnSections(channels, model, appearance)
