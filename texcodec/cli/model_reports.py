"""Print the table of a model's images, and what `info` and `compare` say of models."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..batch.jobs import Record
from ..errors import InputError
from ..imagefiles.suffixes import MODEL_SUFFIXES
from .messages import about, say, say_json

# Characters of an image's name that the table shows. The end tells names apart.
_NAME_WIDTH = 28


def is_model(path: Path) -> bool:
    return path.suffix.lower() in MODEL_SUFFIXES and not path.is_dir()


def show_model_info(path: Path, wants_plot: bool, as_json: bool) -> None:
    from ..gltf.functions import model_info

    with about(path):
        if wants_plot:
            raise InputError("--plot is for a .txc file, and not a model")
        found = model_info(path)
    record: Record = {
        "bytes": found.size,
        "mesh_bytes": found.mesh_bytes,
        "video_memory": found.video_memory,
        "table": list(map(asdict, found.images)),
    }
    if as_json:
        return say_json(record)
    for line in f"{path}: {found.size:,} bytes", *table_lines(record, has_source=False):
        say(line)


def show_model_scores(
    source: Path, other: Path, has_image_flags: bool, max_pixels: int, as_json: bool
) -> None:
    from ..gltf.document import checked_structure, read_model
    from ..gltf.scores import shown_psnr

    models = []
    for path in source, other:
        with about(path), checked_structure():
            if not is_model(path):
                raise InputError("a model is compared only with another model")
            if has_image_flags:
                raise InputError("-o and --metric are for images; texcodec view shows two models")
            models.append(read_model(path))
    with about(other), checked_structure():
        whole, by_image = shown_psnr(*models, max_pixels=max_pixels)
    sizes = {"bytes": models[1].stored_bytes, "source_bytes": models[0].stored_bytes}
    if as_json:
        finite = {n: db if math.isfinite(db) else None for n, db in {"": whole, **by_image}.items()}
        return say_json(sizes | {"psnr_shown": finite.pop(""), "images": finite})
    say("{bytes:,} bytes, against {source_bytes:,} of the source".format_map(sizes))
    say("PSNR, with each texel weighted by how much the lit model shows it:")
    for name, value in ("all images", whole), *by_image.items():
        say(f"  {value:5.1f} dB  {name}")


def table_lines(record: Record, has_source: bool) -> list[str]:
    """Return a line for each image of the record's "table", and one for the whole model."""

    def sides(size: Any) -> str:
        return "{}x{}".format(*size) if size else "?"

    def cells(row: Record) -> dict[str, str]:
        name, share = row["name"], row["covered"]
        return {
            "image": name if len(name) <= _NAME_WIDTH else "..." + name[3 - _NAME_WIDTH :],
            "slots": ", ".join(row["slots"]) or "none",
            "before": sides(row["size_before"]),
            "size": sides(row["size"]),
            "covered": "" if share is None else f"{share:.0%}",
            "bytes": f"{row['bytes']:,}",
            "dropped": ", ".join(row["dropped"]),
            "coded": "yes" if row["is_coded"] else "no",
        }

    heads = ["image", "slots", "before", "size", "covered", "bytes", "dropped"]
    heads = heads if has_source else ["image", "slots", "size", "bytes", "coded"]
    rows = [dict(zip(heads, heads, strict=True)), *map(cells, record["table"])]
    widths = {head: max(len(row[head]) for row in rows) for head in heads}
    sides_of = {head: ">" if head in ("covered", "bytes") else "<" for head in heads}
    lines = [
        "  ".join(f"{row[h]:{sides_of[h]}{widths[h]}}" for h in heads).rstrip() for row in rows
    ]
    total = "The mesh takes {mesh_bytes:,} bytes, and the images {0:.1f} MB of video memory."
    return [
        f"  {line}"
        for line in (
            *lines * (len(lines) > 1),
            total.format(record["video_memory"] / 1e6, **record),
        )
    ]
