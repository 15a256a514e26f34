"""Read a .gltf or .glb model with all that it refers to."""

import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError
from .addresses import embedded_bytes, file_at, is_embedded, readable
from .json_text import parsed

Json = dict[str, Any]
MAGIC = b"glTF"
JSON_CHUNK = b"JSON"
BINARY_CHUNK = b"BIN\0"
FILE_HEADER = struct.Struct("<4sII")
CHUNK_HEADER = struct.Struct("<I4s")
MESHOPT = "EXT_meshopt_compression", "KHR_meshopt_compression"


@dataclass
class Model:
    """Hold a model.

    `buffers` has None for one that meshopt compression fills on loading. An image that could not be
    read has no bytes, and `unread` says why.
    """

    tree: Json
    files: list[Path]
    buffers: list[bytes | None] = field(default_factory=list)
    images: list[bytes] = field(default_factory=list)
    unread: dict[int, InputError] = field(default_factory=dict)

    @property
    def stored_bytes(self) -> int:
        """Return the size of all the files that a loader fetches."""
        return sum(path.stat().st_size for path in set(self.files))

    def image_name(self, index: int) -> str:
        image = self.tree["images"][index]
        address = str(image.get("uri", "data:"))
        return str(image.get("name", index if is_embedded(address) else readable(address)))


@contextmanager
def checked_structure() -> Iterator[None]:
    """Turn a missing or mistyped value into an InputError, while walking a stranger's JSON."""
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"not a valid glTF model: {error} is missing") from None
    except (TypeError, AttributeError, IndexError, ValueError, RecursionError) as error:
        raise InputError(f"not a valid glTF model: {error}") from None


def read_model(source: Path | bytes, allowed: Sequence[Path] = ()) -> Model:
    """Read a model, with files from its own folder and from those that are `allowed`."""
    files = [source] if isinstance(source, Path) else []
    text, binary = _chunks(source.read_bytes() if isinstance(source, Path) else source)
    tree = parsed(text)
    folders = [folder.resolve() for folder in (*(each.parent for each in files), *allowed)]
    version = tree.get("asset", {}).get("version") if isinstance(tree, dict) else None
    if not str(version).startswith("2."):
        raise InputError("not a glTF 2 model")
    model = Model(tree, files)

    def fetched(uri: str) -> bytes:
        if is_embedded(uri):
            return embedded_bytes(uri)
        model.files.append(file_at(uri, folders))
        return model.files[-1].read_bytes()

    for index, buffer in enumerate(tree.get("buffers", [])):
        if is_fallback(buffer) or ("uri" not in buffer and index):
            model.buffers.append(None)
        else:
            model.buffers.append(fetched(buffer["uri"]) if "uri" in buffer else binary)
    for index, image in enumerate(tree.get("images", [])):
        if "uri" not in image:
            model.images.append(bytes_of(model, item(tree["bufferViews"], image["bufferView"])))
            continue
        try:
            model.images.append(fetched(image["uri"]))
        except InputError as error:
            model.images.append(b"")
            model.unread[index] = error
    return model


def is_fallback(buffer: Json) -> bool:
    """Return whether a buffer only repeats, uncompressed, what meshopt compression holds."""
    return any(buffer.get("extensions", {}).get(name, {}).get("fallback") for name in MESHOPT)


def item(items: list[Any], index: object) -> Any:
    if type(index) is not int or not 0 <= index < len(items):
        raise InputError(f"not a valid glTF model: the index {index!r} leads nowhere")
    return items[index]


def _chunks(data: bytes) -> tuple[bytes, bytes | None]:
    if not data.startswith(MAGIC):
        return data, None
    if len(data) < FILE_HEADER.size or len(data) < FILE_HEADER.unpack_from(data)[2]:
        raise InputError("truncated .glb file")
    position, chunks = FILE_HEADER.size, dict[bytes, bytes]()
    while position + CHUNK_HEADER.size <= len(data):
        length, kind = CHUNK_HEADER.unpack_from(data, position)
        position += CHUNK_HEADER.size + length
        chunks.setdefault(kind, data[position - length : position])
    return chunks.get(JSON_CHUNK, b""), chunks.get(BINARY_CHUNK)


def bytes_of(model: Model, view: Json) -> bytes:
    buffer, start = item(model.buffers, view["buffer"]) or b"", view.get("byteOffset", 0)
    if not 0 <= start <= start + view["byteLength"] <= len(buffer):
        raise InputError("not a valid glTF model: a buffer view lies outside its buffer")
    return buffer[start : start + view["byteLength"]]
