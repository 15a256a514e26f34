"""Write and read the outer frame: magic, version, length, tagged sections and checksums."""

import zlib
from collections import Counter

from ..errors import CorruptError, NotTxcError, TooNewError, TruncatedError

MAGIC = b"\x89TX"
# A file of a later format is refused as too new.
NEWEST_VERSION = 2
# Far more than any file has. It bounds the work on a hostile one.
_MAX_SECTIONS = 1 << 14
# With seven bits each, these are enough for any length.
_MAX_VARINT_BYTES = 6


def corrupt(cause: str) -> CorruptError:
    return CorruptError(f"corrupt file: {cause}")


def pack(sections: list[tuple[int, bytes]], version: int) -> bytes:
    body = b"".join(varint(tag) + varint(len(data)) + data for tag, data in sections)
    head = MAGIC + bytes([version]) + varint(len(body))
    whole = head + _check_byte(head) + body
    return whole + zlib.crc32(whole).to_bytes(4, "big")


def version_of(data: bytes) -> int | None:
    """Return the version that the file states, unchecked."""
    return data[len(MAGIC)] if len(data) > len(MAGIC) else None


def section_sizes(data: bytes, names: dict[int, str]) -> dict[str, int]:
    """Return the bytes by kind of section.

    "frame" is the rest: header, tags, lengths and checksum.
    """
    sizes: Counter[str] = Counter()
    for tag, body in unpack(data):
        sizes[names.get(tag, "unknown")] += len(body)
    return {"frame": len(data) - sizes.total(), **sizes}


def unpack(data: bytes) -> list[tuple[int, bytes]]:
    if not data or not MAGIC.startswith(data[: len(MAGIC)]):
        raise NotTxcError("not a .txc file" if data else "not a .txc file: it is empty")
    try:
        length, position = _read_varint(data, len(MAGIC) + 1)
        check = data[position]
    except IndexError:
        raise TruncatedError("truncated file: it ends inside the header") from None
    # The header has its own check, so that damage there is not taken for a short or newer file.
    if bytes([check]) != _check_byte(data[:position]):
        raise corrupt("the header's checksum does not match")
    version, total = data[len(MAGIC)], position + 1 + length + 4
    if version > NEWEST_VERSION:
        raise TooNewError(f"file too new: format version {version} needs a later texcodec")
    if version < 1:
        raise corrupt("there is no format version 0")
    if len(data) < total:
        raise TruncatedError(f"truncated file: {len(data)} of {total} bytes")
    if len(data) > total:
        raise corrupt(f"{len(data) - total} bytes follow its end")
    if zlib.crc32(data[:-4]) != int.from_bytes(data[-4:], "big"):
        raise corrupt("the checksum does not match")
    return _split(data[position + 1 : -4])


def _split(body: bytes) -> list[tuple[int, bytes]]:
    sections: list[tuple[int, bytes]] = []
    position = 0
    while position < len(body):
        try:
            tag, position = _read_varint(body, position)
            length, position = _read_varint(body, position)
        except IndexError:
            raise corrupt("a section header is cut short") from None
        if position + length > len(body):
            raise corrupt("a section runs past the end")
        if len(sections) == _MAX_SECTIONS:
            raise corrupt("too many sections")
        sections.append((tag, body[position : position + length]))
        position += length
    return sections


def _check_byte(head: bytes) -> bytes:
    """Return the CRC-8 with polynomial 0x07, which catches any change within one byte."""
    value = 0
    for byte in head:
        value ^= byte
        for _ in range(8):
            value = value << 1 ^ (0x107 if value & 0x80 else 0)
    return bytes([value])


def varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def _read_varint(data: bytes, position: int) -> tuple[int, int]:
    value = 0
    for count in range(_MAX_VARINT_BYTES):
        byte = data[position + count]
        value |= (byte & 127) << 7 * count
        if byte < 128:
            return value, position + count + 1
    raise corrupt("a length is too long")
