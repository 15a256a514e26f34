"""Say what writing a model as one file leaves behind or changes, besides its images."""

from ..batch.tasks import listed
from .document import Model, is_fallback
from .extensions import named_files, unknown_extensions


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
