"""Convert one model file. This runs in a worker process when there are several."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..batch.jobs import SKIPPED, Record, noted
from ..batch.overwriting import Overwrite
from ..batch.plan import Job
from ..meaning.roles import Role
from ..options import Options


@dataclass(frozen=True)
class ModelConverter:
    """Convert a model.

    `jobs` and `shows_progress` are for a model's images, and `allowed` are further folders.
    """

    options: Mapping[Role, Options]
    plain: bool
    allowed: tuple[Path, ...]
    overwrite: Overwrite
    jobs: int | None
    shows_progress: bool
    skips_missing: bool

    def memory(self, _job: Job) -> int:
        from ..batch.memory import WORKER_BYTES

        return WORKER_BYTES

    def __call__(self, job: Job) -> Record:
        from . import convert, document
        from .glb import write_glb
        from .notes import structure_notes
        from .uses import check_needed_images

        with document.checked_structure():
            model = document.read_model(job.sources[0], self.allowed)
            if not self.skips_missing:
                check_needed_images(model)
            whole = Job(tuple(model.files), job.target)
            recipe = self.overwrite.recipe_of(whole, self.options, self.plain)
            if self.overwrite.is_current(whole, [job.target], recipe):
                return SKIPPED
            before, how = sum(map(len, model.images)), (self.jobs, self.shows_progress)
            if self.plain:
                outcome = convert.decode_images(model, self.options["colour"].max_pixels, *how)
            else:
                outcome = convert.encode_images(model, self.options, *how)
            data = write_glb(model)
            notes = structure_notes(
                model, job.target.resolve().parent != model.files[0].resolve().parent
            )
            if not self.overwrite.write(job, {job.target: data}, recipe):
                return SKIPPED
        return {
            "status": "ok",
            "bytes_before": model.stored_bytes,
            "bytes": len(data),
            "images": len(model.images),
            "converted": outcome.count,
            "image_bytes_before": before,
            "image_bytes": sum(map(len, model.images)),
        } | noted(outcome.notes + notes)
