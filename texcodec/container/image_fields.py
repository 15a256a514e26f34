"""Write and read the image, roles, meanings and colour sections."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import limits
from ..errors import LimitError
from ..meaning.colour import Colour
from ..meaning.contents import CONTENTS, Meaning
from ..meaning.roles import ROLES
from ..model.channels import AXIS_SCALE, Channels, Map, is_safe_name
from .fields import FieldReader, FieldWriter, require
from .frame import corrupt

# A stored side may claim this many bits. The limit on sizes is checked afterwards.
_SIDE_BITS = 31
# Bytes that a stored name may claim.
_MAX_NAME = 255
# The bits of a map's first byte in the colour section, and the size of each chunk that follows.
_IS_SRGB = 0x01
_HAS_PROFILE = 0x08
_INTENT_SHIFT = 4
_RESERVED = 0x80
_COLOUR_CHUNKS = {"gamma": (0x02, 4), "chromaticities": (0x04, 32), "code_points": (0x40, 4)}


def _write_side(fields: FieldWriter, side: int) -> None:
    """Write a side as an odd number times a power of two, since most sides are a power of two."""
    twos = (side & -side).bit_length() - 1
    fields.unsigned("twos", twos)
    fields.unsigned("side", side >> twos + 1)


def _read_side(fields: FieldReader) -> int:
    twos = fields.unsigned("twos", _SIDE_BITS)
    return 2 * fields.unsigned("side", 1 << _SIDE_BITS) + 1 << twos


def write_image(fields: FieldWriter, width: int, height: int, channels: Channels) -> None:
    _write_side(fields, width)
    _write_side(fields, height)
    fields.unsigned("maps", len(channels.maps) - 1)
    for item, span in zip(channels.maps, channels.spans, strict=True):
        name = item.name.encode()
        fields.unsigned("name", len(name))
        fields.bits(int.from_bytes(name, "big"), 8 * len(name))
        fields.bits(item.channels - 1, 2)
        fields.bits(item.depth == 16, 1)
        fields.bits(item.normal, 1)
        for channel in range(span.start, span.stop):
            for values in channels.low, channels.high, channels.mean:
                fields.bits(values[channel], item.depth)
            fields.bits(channels.two_valued[channel], 1)
    fields.unsigned("planes", channels.plane_count)
    fields.array("axes", channels.axes)


def check_names(maps: Sequence[Map]) -> None:
    names = [item.name for item in maps]
    if names != [""] and not (
        all(map(is_safe_name, names)) and len({n.casefold() for n in names}) == len(names)
    ):
        raise corrupt("a map's name is unsafe or used twice")


def read_image(fields: FieldReader, max_pixels: int) -> tuple[int, int, Channels]:
    width, height = _read_side(fields), _read_side(fields)
    maps, ranges = [], []
    for _ in range(1 + fields.unsigned("maps", limits.MAX_CHANNELS - 1)):
        name = bytes(fields.bits(8) for _ in range(fields.unsigned("name", _MAX_NAME)))
        item = Map(
            name.decode(errors="surrogateescape"),
            1 + fields.bits(2),
            8 << fields.bits(1),
            bool(fields.bits(1)),
        )
        require(item.channels > 2 or not item.normal, "normal map's channels")
        maps.append(replace(item, role="normal") if item.normal else item)
        ranges += [[fields.bits(n) for n in (item.depth,) * 3 + (1,)] for _ in range(item.channels)]
    check_names(maps)
    if len(ranges) > limits.MAX_CHANNELS:
        raise LimitError(f"{len(ranges)} channels are over the limit of {limits.MAX_CHANNELS}")
    limits.check_size(width, height, max_pixels, len(ranges))
    low, high, mean, two_valued = np.array(ranges).T
    require(((low <= mean) & (mean <= high)).all(), "channel mean")
    axes = fields.array("axes", (len(ranges), fields.unsigned("planes", len(ranges))), AXIS_SCALE)
    return width, height, Channels(tuple(maps), low, high, mean, two_valued.astype(bool), axes)


def pack_roles(maps: Sequence[Map]) -> bytes:
    fields = FieldWriter()
    for item in maps:
        fields.unsigned("role", ROLES.index(item.role))
        fields.bits(item.within_alpha, item.has_alpha)
        fields.bits(item.transfer.is_float, item.depth == 16)
        for end in np.array(item.transfer.float_range or (), np.float32).view(np.uint32).tolist():
            fields.bits(end, 32)
    return fields.finish()


def pack_meanings(meanings: Sequence[Meaning]) -> bytes:
    fields = FieldWriter()
    for m in meanings:
        for content in m.holds:
            fields.unsigned("content", CONTENTS.index(content))
        for flag in m.is_srgb, m.is_premultiplied, m.green_points_down, m.is_spare:
            fields.bits(flag, 1)
    return fields.finish()


def pack_colours(colours: tuple[Colour, ...]) -> bytes:
    packed = b""
    for colour in colours:
        chunks = {flag: getattr(colour, name) for name, (flag, _) in _COLOUR_CHUNKS.items()}
        flags = sum(flag for flag, chunk in chunks.items() if chunk) | _HAS_PROFILE * bool(
            colour.profile
        )
        flags |= 0 if colour.srgb is None else _IS_SRGB | colour.srgb << _INTENT_SHIFT
        packed += bytes([flags]) + b"".join(chunks.values())
        packed += zlib.compress(colour.profile, 9, wbits=-15) if colour.profile else b""
    return packed


def unpack_colours(data: bytes, count: int) -> tuple[Colour, ...]:
    colours = []
    for _ in range(count):
        require(len(data) > 0 and not data[0] & _RESERVED, "colour flags")
        flags, data, parts = data[0], data[1:], {}
        for name, (flag, size) in _COLOUR_CHUNKS.items():
            if flags & flag:
                require(len(data) >= size, "colour section's length")
                parts[name], data = data[:size], data[size:]
        if flags & _HAS_PROFILE:
            parts["profile"], data = inflate(data, limits.MAX_PROFILE_BYTES)
        colours.append(Colour(flags >> _INTENT_SHIFT & 3 if flags & _IS_SRGB else None, **parts))
    require(not data, "colour section's length")
    return tuple(colours)


def inflate(data: bytes, most: int) -> tuple[bytes, bytes]:
    """Return one deflate stream of at most `most` bytes, and the bytes after it."""
    inflater = zlib.decompressobj(wbits=-15)
    try:
        result = inflater.decompress(data, most + 1)
    except zlib.error:
        raise corrupt("deflated data does not inflate") from None
    require(inflater.eof and len(result) <= most, "deflated data's length")
    return result, inflater.unused_data
