"""Say what coding a model has left behind, dropped or changed."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..batch.tasks import listed
from .document import Model, is_fallback
from .extensions import named_files, unknown_extensions
from .options import ModelOptions
from .sharing import Coded
from .survey import Survey
from .table import ImageInfo, ModelInfo

_COLOURS = "red", "green", "blue"
# An image is mostly read from this mipmap level or a smaller one, if the zoom alone has shrunk it.
_FAR_LEVEL = 1.5
_SHRINKING_A_MESH = "gltfpack or glTF-Transform's meshopt and simplify shrink a mesh, and go first"


def structure_notes(model: Model, is_moved: bool) -> list[str]:
    """Return the notes. `is_moved` says that the output lies in another folder than the source."""
    notes, buffers = [], model.tree.get("buffers", [])
    if any(is_fallback(buffer) and "uri" in buffer for buffer in buffers):
        notes.append("its uncompressed fallback is left out, so loaders now need meshopt")
    if is_moved and (files := named_files(model.tree)):
        notes.append(f"its extensions name {', '.join(files)}, which must be copied beside it")
    if buffers and (unknown := unknown_extensions(model.tree)):
        notes.append(
            f"what {listed(unknown)} holds is not known and is kept as it is, with any buffer "
            "that it names; the other buffers are joined into one"
        )
    return notes


def on_left(model: Model, reasons: Mapping[int, str]) -> list[str]:
    return _by_reason(model, reasons, "is left as it is", "are left as they are")


def _by_reason(model: Model, reasons: Mapping[int, str], one: str, several: str) -> list[str]:
    by_reason = defaultdict(list)
    for index, reason in sorted(reasons.items()):
        by_reason[reason].append(model.image_name(index))
    return [
        f"image {names[0]} {one}: {reason}"
        if len(names) == 1
        else f"images {listed(names)} {several}, each since {reason}"
        for reason, names in by_reason.items()
    ]


def with_losses(
    info: ModelInfo,
    survey: Survey,
    coded: Mapping[int, Coded],
    failures: Mapping[int, str],
    options: ModelOptions,
) -> ModelInfo:
    """Return the description with what is gone of each image, and with its notes."""
    model = survey.model
    kept = {
        n: failures.get(n, "coding would not make it smaller")
        for n, each in coded.items()
        if each.data == model.images[n]
    }
    images = tuple(
        row if index in kept else _with_losses(row, index, survey, coded.get(index))
        for index, row in enumerate(info.images)
    )
    notes = on_left(model, survey.left | kept) if images else ["it has no images to code"]
    notes += _by_reason(model, survey.dropped, "is dropped", "are dropped")
    notes += _by_reason(model, survey.doubts, "counts as wholly visible", "count as wholly visible")
    far = [
        row.name
        for index, row in enumerate(images)
        if row.size != row.size_before and _is_far(survey, index)
    ]
    if far:
        notes.append(
            f"at --zoom {options.zoom:g} the finest detail of {listed(far)} is not seen "
            "and is gone; raise it for a nearer view"
        )
    return replace(info, images=images, notes=tuple(notes))


def _is_far(survey: Survey, index: int) -> bool:
    if index not in survey.costs or not (seen := survey.images[index].visibility):
        return False
    weights = seen.points.weights.sum(1)
    return bool(weights[seen.points.level >= _FAR_LEVEL].sum() > weights.sum() / 2)


def _with_losses(row: ImageInfo, index: int, survey: Survey, coded: Coded | None) -> ImageInfo:
    if index in survey.dropped:
        return replace(row, dropped=(f"all: {survey.dropped[index]}",))
    if not coded:
        return row
    image, dropped = survey.images[index], []
    seen = image.visibility
    covered = seen.covered if seen else None
    share = None if seen is None else 1.0 if covered is None else float(np.mean(covered))
    if not coded.recipe:
        return replace(
            row,
            covered=share,
            dropped=("all but one colour" + ", now a factor" * (not row.video_memory),),
        )
    if covered is not None and not coded.recipe.keeps_gaps and not covered.all():
        dropped.append("uncovered texels")
    if not image.keeps_channels:
        weights = seen.points.weights.sum(0)[:3] if seen else ()
        dropped += [name for name, weight in zip(_COLOURS, weights, strict=False) if not weight]
        dropped += ["alpha"] * (len(image.holds) == 3 and index in survey.with_alpha)
    return replace(row, covered=share, dropped=tuple(dropped))


def mesh_too_large(size: int, budget: int) -> str:
    return f"{budget:,} bytes is too few: the mesh alone takes {size:,}; {_SHRINKING_A_MESH}"


def over_budget(info: ModelInfo, budget: int) -> str:
    """Return why a model that is as small as it can be is still too large."""
    left = [each.name for each in info.images if each.size != (1, 1) and not each.is_coded]
    uncoded = f", and {listed(left)} cannot be coded" if left else ""
    return (
        f"{budget:,} bytes is too few: the smallest model with these options takes {info.size:,}, "
        f"of which the mesh takes {info.mesh_bytes:,}{uncoded}; {_SHRINKING_A_MESH}"
    )
