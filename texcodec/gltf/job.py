"""Convert one model file. This runs in a worker process when there are several."""

from dataclasses import asdict, dataclass
from pathlib import Path

from ..batch.jobs import SKIPPED, Record, noted
from ..batch.overwriting import Overwrite
from ..batch.plan import Job
from .options import ModelOptions


@dataclass(frozen=True)
class ModelConverter:
    """Convert a model.

    `jobs` and `shows_progress` are for a model's images, and `allowed` are further folders.
    """

    options: ModelOptions
    plain: bool
    allowed: tuple[Path, ...]
    overwrite: Overwrite
    jobs: int | None
    shows_progress: bool

    def memory(self, _job: Job) -> int:
        from ..batch.memory import WORKER_BYTES

        return WORKER_BYTES

    def __call__(self, job: Job) -> Record:
        from ..container.frame import MAGIC
        from . import document
        from .convert import Workers
        from .functions import decoded, encoded
        from .notes import structure_notes

        with document.checked_structure():
            model = document.read_model(job.sources[0], self.allowed)
            whole = Job(tuple(model.files), job.target)
            recipe = self.overwrite.recipe_of(whole, self.options, self.plain)
            if self.overwrite.is_current(whole, [job.target], recipe):
                return SKIPPED
            convert = decoded if self.plain else encoded
            data, info = convert(model, self.options, Workers(self.jobs, self.shows_progress))
            is_moved = job.target.resolve().parent != model.files[0].resolve().parent
            notes = [*info.notes, *structure_notes(model, is_moved)]
            if not self.overwrite.write(job, {job.target: data}, recipe):
                return SKIPPED
        was_coded = [each.startswith(MAGIC) for each in model.images]
        return {
            "status": "ok",
            "bytes_before": model.stored_bytes,
            "bytes": len(data),
            "images": len(info.images),
            "converted": sum(
                row.is_coded != was for row, was in zip(info.images, was_coded, strict=True)
            ),
            "image_bytes_before": sum(map(len, model.images)),
            "image_bytes": len(data) - info.mesh_bytes,
            "mesh_bytes": info.mesh_bytes,
            "video_memory": info.video_memory,
            "table": list(map(asdict, info.images)),
        } | noted(notes)
