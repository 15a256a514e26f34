"""Read what a model's addresses name, and nothing else of this machine."""

import base64
import re
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes

from ..errors import InputError


class MissingFileError(InputError):
    """Signal an address that names no file."""


def is_embedded(uri: str) -> bool:
    return uri.lower().startswith("data:")


def is_remote(uri: str) -> bool:
    return not is_embedded(uri) and bool(re.match(r"[A-Za-z][\w+.-]+:|//", uri))


def embedded_bytes(uri: str) -> bytes:
    kind, _, payload = uri.partition(",")
    raw = unquote_to_bytes(payload)
    return base64.b64decode(raw + b"==") if kind.lower().endswith(";base64") else raw


def as_embedded(data: bytes) -> str:
    return f"data:application/octet-stream;base64,{base64.b64encode(data).decode()}"


def file_at(uri: str, folders: list[Path]) -> Path:
    """Return the file at an address, which starts from the first folder and must lie in one.

    Some writers do not escape their addresses, so one that is not found is tried as it stands.
    """
    if is_remote(uri):
        raise InputError(f"the address {uri} is remote; only files in the model's folder are read")
    if not folders:
        raise InputError(f"it names the file {readable(uri)}, so give the model's path")
    for name in (spelling.replace("\\", "/") for spelling in (unquote(uri), uri)):
        if "\0" in name:
            continue
        path = (folders[0] / name).resolve()
        is_foreign = re.match(r"[A-Za-z]:", name) and not path.drive
        if is_foreign or not any(map(path.is_relative_to, folders)):
            hint = f"; --allow {path.parent} lets it be read" * (not is_foreign)
            raise InputError(f"the address {uri} leaves the model's folder{hint}")
        if path.is_file():
            return path
    raise MissingFileError(f"its file {readable(uri)} is missing")


def readable(uri: str) -> str:
    """Return an address without its escapes, unless they turn out to be none."""
    try:
        return unquote(uri, errors="strict")
    except UnicodeDecodeError:
        return uri
