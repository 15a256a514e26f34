"""Read a .gltf or .glb model with all that it refers to, and write it as one .glb."""

import base64
import json
import re
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote, unquote_to_bytes

from ..errors import InputError
from .json_text import parsed

Json = dict[str, Any]
_MAGIC = b"glTF"
_JSON_CHUNK = b"JSON"
_BINARY_CHUNK = b"BIN\0"
# The version of binary glTF.
_VERSION = 2
_FILE_HEADER = struct.Struct("<4sII")
_CHUNK_HEADER = struct.Struct("<I4s")
# The 64-bit numbers of some extensions need more alignment than a chunk's length does.
_ALIGNMENT = 8
# A chunk's length is a multiple of this many bytes.
_LENGTH_UNIT = 4
_MEDIA_TYPES = {
    rb"\x89PNG": "image/png",
    rb"\xff\xd8": "image/jpeg",
    rb"RIFF": "image/webp",
    rb"\xabKTX": "image/ktx2",
    rb"DDS ": "image/vnd-ms.dds",
    rb"....ftyp": "image/avif",
    rb"\x89TX": "image/x-txc",
}


@dataclass
class Model:
    """Hold a model. `buffers` has None for one that meshopt compression fills on loading."""

    tree: Json
    buffers: list[bytes | None]
    images: list[bytes]
    files: list[Path]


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


def read_model(path: Path, allowed: Sequence[Path] = ()) -> Model:
    """Read a model, with files from its own folder and from those that are `allowed`."""
    text, binary = _chunks(path.read_bytes())
    tree, folders = parsed(text), [folder.resolve() for folder in (path.parent, *allowed)]
    version = tree.get("asset", {}).get("version") if isinstance(tree, dict) else None
    if not str(version).startswith("2."):
        raise InputError("not a glTF 2 model")
    model = Model(tree, [], [], [path])
    for index, buffer in enumerate(tree.get("buffers", [])):
        embedded = binary if index == 0 else None
        model.buffers.append(_fetch(model, folders, buffer["uri"]) if "uri" in buffer else embedded)
    for image in tree.get("images", []):
        if "uri" in image:
            model.images.append(_fetch(model, folders, image["uri"]))
        else:
            model.images.append(_bytes_of(model, item(tree["bufferViews"], image["bufferView"])))
    return model


def item(items: list[Any], index: object) -> Any:
    if type(index) is not int or not 0 <= index < len(items):
        raise InputError(f"not a valid glTF model: the index {index!r} leads nowhere")
    return items[index]


def _chunks(data: bytes) -> tuple[bytes, bytes | None]:
    if not data.startswith(_MAGIC):
        return data, None
    if len(data) < _FILE_HEADER.size or len(data) < _FILE_HEADER.unpack_from(data)[2]:
        raise InputError("truncated .glb file")
    position, chunks = _FILE_HEADER.size, dict[bytes, bytes]()
    while position + _CHUNK_HEADER.size <= len(data):
        length, kind = _CHUNK_HEADER.unpack_from(data, position)
        position += _CHUNK_HEADER.size + length
        chunks.setdefault(kind, data[position - length : position])
    return chunks.get(_JSON_CHUNK, b""), chunks.get(_BINARY_CHUNK)


def _fetch(model: Model, folders: list[Path], uri: str) -> bytes:
    """Return the bytes at an address.

    A stranger's model must not pull this machine's other files into the output.
    """
    if uri.lower().startswith("data:"):
        kind, _, payload = uri.partition(",")
        raw = unquote_to_bytes(payload)
        return base64.b64decode(raw + b"==") if kind.lower().endswith(";base64") else raw
    if re.match(r"[A-Za-z][\w+.-]+:|//", uri):
        raise InputError(f"the address {uri} is remote; only files in the model's folder are read")
    name = unquote(uri).replace("\\", "/")
    path = (folders[0] / name).resolve()
    is_foreign = re.match(r"[A-Za-z]:", name) and not path.drive
    if is_foreign or not any(map(path.is_relative_to, folders)):
        hint = f"; --allow {path.parent} lets it be read" * (not is_foreign)
        raise InputError(f"the address {uri} leaves the model's folder{hint}")
    if not path.is_file():
        raise InputError(f"its file {name} is missing")
    model.files.append(path)
    return path.read_bytes()


def _bytes_of(model: Model, view: Json) -> bytes:
    buffer, start = item(model.buffers, view["buffer"]) or b"", view.get("byteOffset", 0)
    if not 0 <= start <= start + view["byteLength"] <= len(buffer):
        raise InputError("not a valid glTF model: a buffer view lies outside its buffer")
    return buffer[start : start + view["byteLength"]]


def write_glb(model: Model) -> bytes:
    """Return the model as binary glTF, changing it so that all its data is in the first buffer."""
    tree, binary = model.tree, bytearray()
    contents = _image_views(model)
    empty = [index for index, buffer in enumerate(model.buffers) if buffer is None]
    for view in _views(tree):
        if id(view) not in contents and view["buffer"] in empty:
            view["buffer"] = 1 + empty.index(view["buffer"])
            continue
        data = contents.get(id(view)) or _bytes_of(model, view)
        # An accessor's alignment counts from the start of the buffer.
        binary += bytes((view.get("byteOffset", 0) - len(binary)) % _ALIGNMENT)
        view.update(buffer=0, byteOffset=len(binary), byteLength=len(data))
        binary += data
    if binary:
        old = tree.get("buffers", [])
        first: Json = next((b for index, b in enumerate(old) if index not in empty), {})
        first.pop("uri", None)
        tree["buffers"] = [first | {"byteLength": len(binary)}, *(old[index] for index in empty)]
    else:
        tree.pop("buffers", None)
    text = json.dumps(tree, separators=(",", ":"), allow_nan=False).encode()
    # The binary chunk starts at a multiple of the alignment, counted from the start of the file.
    text += b" " * (-(_FILE_HEADER.size + _CHUNK_HEADER.size + len(text)) % _ALIGNMENT)
    binary += bytes(-len(binary) % _LENGTH_UNIT)
    chunks = _chunk(_JSON_CHUNK, text) + _chunk(_BINARY_CHUNK, bytes(binary))
    return _FILE_HEADER.pack(_MAGIC, _VERSION, _FILE_HEADER.size + len(chunks)) + chunks


def _image_views(model: Model) -> dict[int, bytes]:
    """Give each image a view of its own, and return their bytes by the views' identities."""
    contents: dict[int, bytes] = {}
    for image, data in zip(model.tree.get("images", []), model.images, strict=True):
        views = model.tree.setdefault("bufferViews", [])
        if image.pop("uri", None) is not None or id(views[image["bufferView"]]) in contents:
            image["bufferView"] = len(views)
            views.append({})
        contents[id(views[image["bufferView"]])] = data
        known = (kind for start, kind in _MEDIA_TYPES.items() if re.match(start, data, re.DOTALL))
        image["mimeType"] = next(known, image.get("mimeType", "application/octet-stream"))
    return contents


def _views(tree: Json) -> Iterator[Json]:
    """Yield each buffer view, and the second range of bytes that meshopt compression gives it."""
    for view in tree.get("bufferViews", []):
        yield view
        yield from (
            extension for extension in view.get("extensions", {}).values() if "buffer" in extension
        )


def _chunk(kind: bytes, body: bytes) -> bytes:
    return _CHUNK_HEADER.pack(len(body), kind) + body if body else b""
