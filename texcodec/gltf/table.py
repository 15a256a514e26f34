"""Describe a model's images: what each is for, and what coding it has changed."""

import io
import struct
import warnings
from collections import defaultdict
from dataclasses import dataclass

from PIL import Image

from ..api.describing import describe
from ..block_formats import BLOCK_SIDE, WITH_MIPMAPS
from ..container.frame import MAGIC
from ..errors import TexcodecError
from .document import Model
from .readers import readers_of

# Bytes of video memory for a texel of an image that is not in blocks.
_RGBA_BYTES = 4
# A KTX2 file starts with these bytes, and has its width and height here.
_KTX2 = b"\xabKTX"
_KTX2_SIZE = struct.Struct("<20xII")


@dataclass(frozen=True, kw_only=True)
class ImageInfo:
    """Describe one image of a model. Later releases may add fields.

    A size is (width, height), or None if the image cannot be read. `covered` is the share of its
    texels that triangles read, where that was worked out. `dropped` says what is gone of it.
    """

    name: str
    slots: tuple[str, ...]
    size_before: tuple[int, int] | None
    size: tuple[int, int] | None
    bytes_before: int
    bytes: int
    is_coded: bool
    video_memory: int
    covered: float | None = None
    dropped: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ModelInfo:
    """Describe a model. Later releases may add fields.

    `mesh_bytes` are all of its `size` but the images. `video_memory` is that of the images which
    materials read, with their mipmaps, and with .txc images as blocks of one byte a texel.
    """

    size: int
    mesh_bytes: int
    video_memory: int
    images: tuple[ImageInfo, ...]
    notes: tuple[str, ...] = ()


def describe_model(model: Model, size: int, source: Model | None = None) -> ModelInfo:
    """Describe a model of `size` bytes, beside the `source` that it was made from."""
    source, slots_now = source or model, _slots(model)
    slots, images = _slots(source), []
    for index, (before, data) in enumerate(zip(source.images, model.images, strict=True)):
        sides = _size_of(data)
        images.append(
            ImageInfo(
                name=source.image_name(index),
                slots=tuple(slots[index]),
                size_before=_size_of(before),
                size=sides,
                bytes_before=len(before),
                bytes=len(data),
                is_coded=data.startswith(MAGIC),
                video_memory=_video_memory(data, sides) if sides and slots_now[index] else 0,
            )
        )
    return ModelInfo(
        size=size,
        mesh_bytes=size - sum(map(len, set(model.images))),
        video_memory=sum(each.video_memory for each in images),
        images=tuple(images),
    )


def _slots(model: Model) -> dict[int, dict[str, None]]:
    """Return the names of each image's slots, in the order of their first use."""
    slots = defaultdict[int, dict[str, None]](dict)
    for material in model.tree.get("materials", []):
        for reader in readers_of(model.tree, material):
            slots[reader.image][reader.name.removesuffix("Texture")] = None
    return slots


def _size_of(data: bytes) -> tuple[int, int] | None:
    try:
        if data.startswith(MAGIC):
            return (found := describe(data)).width, found.height
        if data.startswith(_KTX2):
            return _KTX2_SIZE.unpack_from(data)
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data)) as image:
            return image.size
    except (TexcodecError, OSError, ValueError, struct.error, Image.DecompressionBombError):
        return None


def _video_memory(data: bytes, sides: tuple[int, int]) -> int:
    has_blocks = data.startswith((MAGIC, _KTX2)) and not any(side % BLOCK_SIDE for side in sides)
    return round(WITH_MIPMAPS * sides[0] * sides[1] * (1 if has_blocks else _RGBA_BYTES))
