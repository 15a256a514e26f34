"""Make the page on which a lit model is seen beside its source."""

import shlex
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from ..gltf import textures
from ..gltf.convert import Workers, encode_surveyed, surveyed
from ..gltf.document import Json, Model, checked_structure, read_model
from ..gltf.options import ModelOptions
from ..gltf.table import describe_model
from ..limits import DEFAULT_QUALITY
from .drawing import geometry_of, materials_of
from .pages import as_base64, filled_page

_QUALITIES = 20, 40, DEFAULT_QUALITY, 80
# The settings that a command must repeat, where they are not the default.
_FLAGS = "zoom", "resize", "keep_texels", "drop_alternatives"


class _Pieces:
    """Number runs of bytes, so that a page holds only once what several files share."""

    def __init__(self) -> None:
        self.numbers: dict[bytes, int] = {}

    def number(self, data: bytes) -> int:
        return self.numbers.setdefault(data, len(self.numbers))

    def of_file(self, data: bytes, images: list[bytes]) -> list[int]:
        """Return the pieces of a .glb file, which is cut after its JSON and round each image."""
        starts = {start: len(each) for each in images if (start := data.find(each)) > 0}
        ends = (start + size for start, size in starts.items())
        cuts = sorted({0, max(data.find(b"BIN\0"), 0), *starts, *ends, len(data)})
        return [self.number(data[start:end]) for start, end in pairwise(cuts)]

    def look_of(self, model: Model) -> Json:
        materials = materials_of(model)
        read = {slot["image"] for each in materials for slot in each["slots"].values()}
        return {"materials": materials, "images": {n: self.number(model.images[n]) for n in read}}


def model_page(
    paths: list[Path],
    settings: Mapping[str, Any],
    allowed: list[Path],
    jobs: int | None,
    progress: bool,
) -> tuple[bytes, list[str]]:
    """Return the page, and notes. A source alone is shown beside models of several sizes."""
    pieces, notes = _Pieces(), list[str]()
    with checked_structure():
        source, *others = (read_model(path, allowed) for path in paths)
        geometry = geometry_of(source)
        if others or textures.coded_images(source.tree):
            shown = others[0] if others else source
            candidates = [_facts(paths[-1].name, shown, shown.stored_bytes, pieces)]
        else:
            flags = [*_flags(settings), *(f"--allow={each}" for each in allowed)]
            workers = Workers(jobs, progress)
            candidates, notes = _candidates(source, settings, flags, workers, pieces)
        has_source = bool(others) or not textures.coded_images(source.tree)
        page = geometry | {
            "name": paths[0].name,
            "size": source.stored_bytes,
            "fileName": _target(paths[0]),
            "source": pieces.look_of(source) if has_source else None,
            "candidates": candidates,
            "pieces": list(map(as_base64, pieces.numbers)),
        }
    return filled_page("model.html", page), [*geometry["notes"], *notes]


def _candidates(
    source: Model, settings: Mapping[str, Any], flags: list[str], workers: Workers, pieces: _Pieces
) -> tuple[list[Json], list[str]]:
    """Return the models from the smallest, and the notes of the default one."""
    survey, path = surveyed(source, ModelOptions.among(settings), workers), source.files[0]
    by_file, notes = {}, list[str]()
    for quality in _QUALITIES:
        options = ModelOptions.among({**settings, "quality": quality})
        data, info = encode_surveyed(source, survey, options, workers)
        model, is_default = read_model(data), quality == DEFAULT_QUALITY
        words = ["texcodec", "gltf", str(path), "-o", _target(path), *flags, f"--quality={quality}"]
        if is_default or data not in by_file:
            by_file[data] = _facts(f"Quality {quality}", model, len(data), pieces) | {
                "isDefault": is_default,
                "command": shlex.join(words),
                "file": pieces.of_file(data, model.images),
            }
        notes += info.notes * is_default
    return sorted(by_file.values(), key=lambda each: each["size"]), notes


def _facts(label: str, model: Model, size: int, pieces: _Pieces) -> Json:
    info = describe_model(model, size)
    sizes = {"size": size, "meshBytes": info.mesh_bytes, "videoMemory": info.video_memory}
    return {"label": label} | sizes | pieces.look_of(model)


def _flags(settings: Mapping[str, Any]) -> Iterator[str]:
    usual = ModelOptions.among({})
    for name in _FLAGS:
        if (value := settings[name]) != getattr(usual, name):
            yield f"--{name.replace('_', '-')}" + ("" if value is True else f"={value:g}")


def _target(path: Path) -> str:
    return f"{path.stem}{'-small' * (path.suffix.lower() == '.glb')}.glb"
