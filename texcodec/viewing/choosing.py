"""Make the page on which a source is seen beside each of its candidate files."""

import shlex
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

from ..api.describing import describe
from ..batch.executor import run_tasks
from ..batch.plan import Job
from ..batch.preparing import Preparation, Rasters, largest_shape, load_source
from ..batch.tasks import Failure
from ..errors import InputError
from ..limits import DEFAULT_QUALITY
from ..options import Options
from .candidates import Candidate, as_png, make_candidate, recipes_for
from .pages import as_base64, filled_page

# A source with more pixels than this is cropped, or the page would be slow to make and to open.
_MAX_PIXELS = 1200 * 1200
# Pixels a side, of that crop.
_CROP_SIDE = 1024
_CROPPED_NOTE = (
    "The source is {1}x{0}, which is too large for one page, so this is its middle. "
    "For the whole of it, leave --crop out of the command."
)


def choosing_page(
    job: Job,
    words: list[str],
    options: Options,
    preparation: Preparation,
    jobs: int | None,
    progress: bool,
) -> tuple[bytes, list[str]]:
    """Return the page, and notes. `words` name the source and its options on the command line."""
    whole, notes = load_source(job, options, "--material" in words)
    rasters = preparation.applied(whole, options.max_pixels)
    shape, page_note = largest_shape(rasters), ""
    if shape[0] * shape[1] > _MAX_PIXELS:
        preparation = _of_the_middle(preparation, largest_shape(whole), shape)
        rasters, page_note = (
            preparation.applied(whole, options.max_pixels),
            _CROPPED_NOTE.format(*shape),
        )
    candidates, failures = _candidates(rasters, jobs, progress)
    command = ["texcodec", "encode", *words, *preparation.flags(), "-o", job.target.name]
    facts = {
        "name": Path(job.name).name,
        "fileName": job.target.name,
        "note": page_note,
        "source": {name: as_base64(as_png(raster)) for name, raster in rasters.items()},
        "meanings": {name: str(raster.meaning) for name, raster in rasters.items()},
        "candidates": [
            _facts(list(same), shlex.join(command))
            for _, same in groupby(candidates, lambda each: each.data)
        ],
    }
    return filled_page("choosing.html", facts), [*filter(None, [*notes, page_note]), *failures]


def _of_the_middle(
    asked: Preparation, whole: tuple[int, ...], prepared: tuple[int, ...]
) -> Preparation:
    """Return the preparation that gives the middle of what was asked for, at its scale."""
    x, y, width, height = asked.crop or (0, 0, whole[1], whole[0])
    new_height, new_width = (min(side, _CROP_SIDE) for side in prepared)
    across, down = round(width * new_width / prepared[1]), round(height * new_height / prepared[0])
    crop = x + (width - across) // 2, y + (height - down) // 2, across, down
    return replace(asked, crop=crop, resize=asked.resize and (new_width, new_height))


def _candidates(
    rasters: Rasters, jobs: int | None, progress: bool
) -> tuple[list[Candidate], list[str]]:
    """Return the candidates from the smallest, and a note on each that could not be made."""
    # The slowest go first, so that no core is idle at the end: endless, then the high qualities.
    recipes = sorted(recipes_for(rasters), key=lambda recipe: "endless" in recipe.settings)[::-1]
    made, failures = [], []
    for recipe, result in run_tasks(
        partial(make_candidate, rasters), recipes, jobs, None, progress
    ):
        if isinstance(result, Failure):
            failures.append(f"{recipe.flags} is left out: {result.cause}")
        else:
            made.append(result)
    if not any(each.recipe.is_picture for each in made):
        raise InputError(failures[-1])
    return sorted(made, key=lambda each: (len(each.data), each.recipe.label)), failures


def _facts(same: list[Candidate], command: str) -> dict[str, object]:
    """Return one step of the page, from the candidates that gave one and the same file."""
    defaults = [each for each in same if each.recipe.settings.get("quality") == DEFAULT_QUALITY]
    candidate, label = (defaults or same)[0], ", ".join(each.recipe.label for each in same)
    info, recipe, files = describe(candidate.data), candidate.recipe, candidate.peer_files
    remarks = [info.form or "", "one file" * (len(same) > 1), "lossless" * info.lossless]
    peer = {
        "label": candidate.peer_label,
        "size": sum(map(len, files.values())),
        "images": {name: as_base64(data) for name, data in files.items()},
    }
    return {
        "label": label + f" ({', '.join(filter(None, remarks))})" * any(remarks),
        "isDefault": bool(defaults),
        "isEndlessChoice": "endless" in recipe.settings,
        "data": as_base64(candidate.data),
        "videoMemory": candidate.video_memory,
        "warning": candidate.note,
        "command": f"{command} {recipe.flags}",
        "peer": peer if files else None,
    }
