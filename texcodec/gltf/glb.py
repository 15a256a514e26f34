"""Write a model as one .glb file, in which nothing is stored twice."""

import copy
import json
import re
from collections import defaultdict

from .addresses import as_embedded
from .document import (
    BINARY_CHUNK,
    CHUNK_HEADER,
    FILE_HEADER,
    JSON_CHUNK,
    MAGIC,
    MESHOPT,
    Json,
    Model,
    bytes_of,
    item,
)
from .extensions import named_buffers, unknown_extensions

# The version of binary glTF.
_VERSION = 2
# The 64-bit numbers of some extensions need more alignment than a chunk's length does.
ALIGNMENT = 8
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


def write_glb(model: Model) -> bytes:
    """Return the model as binary glTF. Buffer views keep their indices."""
    tree, whole = copy.deepcopy(model.tree), kept_buffers(model)
    images = _image_views(tree, model.images)
    of_images = {id(view) for view, _ in images}
    ranges = [each for each in _ranges(tree) if id(each) not in of_images]
    binary = bytearray(model.buffers[0] or b"" if 0 in whole else b"")
    filled_on_loading = [each for each in ranges if item(model.buffers, each["buffer"]) is None]
    moved = [
        r for r in ranges if r["buffer"] not in whole and model.buffers[r["buffer"]] is not None
    ]
    _append_ranges(binary, moved, model)
    _append_images(binary, images)
    _list_buffers(tree, model, len(binary), filled_on_loading)
    text = json.dumps(tree, separators=(",", ":"), allow_nan=False).encode()
    # The binary chunk starts at a multiple of the alignment, counted from the start of the file.
    text += b" " * (-(FILE_HEADER.size + CHUNK_HEADER.size + len(text)) % ALIGNMENT)
    binary += bytes(-len(binary) % _LENGTH_UNIT)
    chunks = _chunk(JSON_CHUNK, text) + _chunk(BINARY_CHUNK, bytes(binary))
    return FILE_HEADER.pack(MAGIC, _VERSION, FILE_HEADER.size + len(chunks)) + chunks


def kept_buffers(model: Model) -> set[int]:
    """Return the buffers that keep their index and all their bytes, for an unknown extension."""
    if not unknown_extensions(model.tree):
        return set()
    unviewed = set(range(len(model.buffers))) - {each["buffer"] for each in _ranges(model.tree)}
    return {n for n in named_buffers(model.tree) | unviewed if model.buffers[n] is not None}


def _ranges(tree: Json) -> list[Json]:
    """Return each buffer view, and the second range of bytes that meshopt compression gives it."""
    views = tree.get("bufferViews", [])
    extensions = (view.get("extensions", {}) for view in views)
    return [*views, *(each[name] for each in extensions for name in MESHOPT if name in each)]


def _image_views(tree: Json, images: list[bytes]) -> list[tuple[Json, bytes]]:
    """Give each image a view of its own, and return those with their bytes."""
    found: dict[int, bytes] = {}
    for image, data in zip(tree.get("images", []), images, strict=True):
        if not data:
            continue
        views = tree.setdefault("bufferViews", [])
        if image.pop("uri", None) is not None or image["bufferView"] in found:
            image["bufferView"] = len(views)
            views.append({})
        found[image["bufferView"]] = data
        known = (kind for start, kind in _MEDIA_TYPES.items() if re.match(start, data, re.DOTALL))
        image["mimeType"] = next(known, image.get("mimeType", "application/octet-stream"))
    return [(tree["bufferViews"][index], data) for index, data in found.items()]


def _append_ranges(binary: bytearray, ranges: list[Json], model: Model) -> None:
    """Copy the ranges to the end of `binary`, and point them there. Those that overlap still do."""
    by_buffer = defaultdict(list)
    for each in ranges:
        by_buffer[model.buffers[each["buffer"]]].append(each)
    for own in by_buffer.values():
        copied_to, shift = -1, 0
        for each in sorted(own, key=lambda each: each.get("byteOffset", 0)):
            start, data = each.get("byteOffset", 0), bytes_of(model, each)
            if start > copied_to:
                # An accessor's alignment counts from the start of the buffer.
                binary += bytes((start - len(binary)) % ALIGNMENT)
                copied_to, shift = start, len(binary) - start
            binary += data[copied_to - start :]
            copied_to = max(copied_to, start + len(data))
            each.update(buffer=0, byteOffset=start + shift)


def _append_images(binary: bytearray, images: list[tuple[Json, bytes]]) -> None:
    offsets: dict[bytes, int] = {}
    for view, data in images:
        if data not in offsets:
            binary += bytes(-len(binary) % ALIGNMENT)
            offsets[data] = len(binary)
            binary += data
        view.update(buffer=0, byteOffset=offsets[data], byteLength=len(data))


def _list_buffers(tree: Json, model: Model, size: int, filled_on_loading: list[Json]) -> None:
    """List the file's own buffer, then those that are kept, and then those that have no bytes."""
    old, whole = tree.pop("buffers", []), kept_buffers(model)
    first: Json = next((each for each, data in zip(old, model.buffers, strict=True) if data), {})
    buffers = [_without_uri(first) | {"byteLength": size}]
    for index in range(1, max(whole, default=0) + 1):
        data = (model.buffers[index] if index in whole else None) or b"\0"
        buffers.append(old[index] | {"uri": as_embedded(data), "byteLength": len(data)})
    empty = sorted({each["buffer"] for each in filled_on_loading})
    for each in filled_on_loading:
        each["buffer"] = len(buffers) + empty.index(each["buffer"])
    if size or whole:
        tree["buffers"] = buffers + [_without_uri(old[index]) for index in empty]
    # With no fallback, a loader must know the compression.
    if empty and (used := [name for name in tree.get("extensionsUsed", []) if name in MESHOPT]):
        tree["extensionsRequired"] = list(dict.fromkeys(tree.get("extensionsRequired", []) + used))


def _without_uri(buffer: Json) -> Json:
    return {key: value for key, value in buffer.items() if key != "uri"}


def _chunk(kind: bytes, body: bytes) -> bytes:
    return CHUNK_HEADER.pack(len(body), kind) + body if body else b""
