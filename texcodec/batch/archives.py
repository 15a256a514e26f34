"""List the files in a zip archive, under the names that its maker saw."""

import unicodedata
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from ..errors import InputError

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

# The flag that says that a name is UTF-8. Without it, Python reads code page 437.
_IS_UTF8 = 1 << 11
# The tag of Info-ZIP's extra field with a name in UTF-8.
_UNICODE_PATH = b"up"


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and not path.is_dir()


def open_zip(path: Path) -> "ZipFile":
    from zipfile import BadZipFile, ZipFile

    try:
        return ZipFile(path)
    except (BadZipFile, NotImplementedError, ValueError):
        raise InputError("not a zip file, or a damaged one") from None


def members_of(archive: "ZipFile") -> list[tuple[PurePosixPath, "ZipInfo"]]:
    """Return each visible file with its place, in the order of their names."""
    files = (member for member in archive.infolist() if not member.is_dir())
    placed = ((PurePosixPath(_name_of(member).replace("\\", "/")), member) for member in files)
    visible = (each for each in placed if not any(map(_is_hidden, each[0].parts)))
    return sorted(visible, key=lambda each: str(each[0]))


def _is_hidden(name: str) -> bool:
    return name[0] == "." or name == "__MACOSX"


def _name_of(member: "ZipInfo") -> str:
    """Return the name. macOS and Linux write UTF-8 unflagged, and macOS splits accents off."""
    name = member.filename
    if not member.flag_bits & _IS_UTF8:
        with suppress(UnicodeError):
            stored = member.orig_filename.encode("cp437")
            name = (_unicode_path(member.extra, stored) or stored).decode()
    return unicodedata.normalize("NFC", name)


def _unicode_path(extra: bytes, stored: bytes) -> bytes | None:
    """Return the name in the extra field that Windows tools add, if it is for this stored name."""
    start = b"\1" + zlib.crc32(stored).to_bytes(4, "little")
    while len(extra) >= 4:
        end = 4 + int.from_bytes(extra[2:4], "little")
        if extra.startswith(_UNICODE_PATH) and extra[4:end].startswith(start):
            return extra[4 + len(start) : end]
        extra = extra[end:]
    return None
