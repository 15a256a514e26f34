"""Define the public functions on models."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..limits import MAX_PIXELS
from ..options import DEFAULT_EFFORT, Tune
from ..system.forks import no_fork
from .convert import CodedModel, Workers, check_mesh_fits, decode_images, encode_surveyed, surveyed
from .document import Model, checked_structure, read_model
from .glb import write_glb
from .notes import structure_notes
from .options import DEFAULT_ZOOM, ModelOptions, Qualities
from .table import ModelInfo, describe_model
from .uses import check_needed_images

Place = str | os.PathLike[str]


@no_fork()
def encode_model(
    model: Place | bytes,
    *,
    max_bytes: int | None = None,
    quality: Qualities = None,
    lossless: bool = False,
    resize: int | None = None,
    zoom: float = DEFAULT_ZOOM,
    keep_texels: bool = False,
    drop_alternatives: bool = False,
    skip_missing: bool = False,
    tune: Tune = "look",
    effort: int = DEFAULT_EFFORT,
    preview: bool = False,
    allow: Sequence[Place] = (),
    max_pixels: int = MAX_PIXELS,
) -> CodedModel:
    """Code the images of a .gltf or .glb file, given by its path or its bytes.

    Returns the `data` of one .glb file and its `info`, whose `notes` are meant to be read.

    `max_bytes` is a budget for the whole file. `quality` is from 1 to 100, or is given for each
    kind of slot, as in {"": 40, "normal": "lossless"}. `resize` caps the longer side of every map.
    At a `zoom` of 1 the whole model spans 1024 pixels, and this is the nearest at which it will be
    seen. `keep_texels` keeps every texel and size, whatever the mesh reads. `drop_alternatives`
    codes a texture's PNG or JPEG and drops its other forms, such as KTX2. `allow` names further
    folders that files may be read from. The rest are as for `encode`.
    """
    options = ModelOptions.among(locals())
    with checked_structure():
        source = _read(model, allow)
        data, info = encoded(source, options, Workers())
        return CodedModel(data, replace(info, notes=(*info.notes, *structure_notes(source, True))))


@no_fork()
def decode_model(
    model: Place | bytes, *, allow: Sequence[Place] = (), max_pixels: int = MAX_PIXELS
) -> CodedModel:
    """Turn a model's .txc images into PNG files, which any glTF reader takes."""
    with checked_structure():
        return decoded(
            _read(model, allow), ModelOptions.among({"max_pixels": max_pixels}), Workers()
        )


@no_fork()
def model_info(model: Place | bytes, *, allow: Sequence[Place] = ()) -> ModelInfo:
    """Describe a model and its images, without decoding them."""
    with checked_structure():
        found = _read(model, allow)
        return describe_model(found, len(model) if isinstance(model, bytes) else found.stored_bytes)


def encoded(source: Model, options: ModelOptions, workers: Workers) -> CodedModel:
    if not options.skip_missing:
        check_needed_images(source)
    check_mesh_fits(source, options.max_bytes)
    return encode_surveyed(source, surveyed(source, options, workers), options, workers)


def decoded(source: Model, options: ModelOptions, workers: Workers) -> CodedModel:
    if not options.skip_missing:
        check_needed_images(source)
    model, notes = decode_images(source, options.usual.max_pixels, workers)
    data = write_glb(model)
    return CodedModel(data, replace(describe_model(model, len(data), source), notes=tuple(notes)))


def _read(model: Place | bytes, allow: Sequence[Place]) -> Model:
    return read_model(model if isinstance(model, bytes) else Path(model), list(map(Path, allow)))
