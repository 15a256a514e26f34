"""Decide which outputs may be overwritten, and which are up to date.

With --update, each output gets a stamp in a hidden folder beside it. That is a digest of the
inputs, the settings, texcodec's own code and the output. Dates play no part, since a checkout
changes them all.
"""

import functools
import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..system.storage import STANDARD_STREAM, check_target, write_files
from .plan import Job

STAMP_FOLDER = ".texcodec"
_PACKAGE = Path(__file__).parent.parent


@dataclass(frozen=True)
class Overwrite:
    """Hold the two flags that allow an output to be replaced."""

    force: bool
    update: bool

    @property
    def allowed(self) -> bool:
        return self.force or self.update

    def recipe_of(self, job: Job, *settings: object) -> str:
        """Return a digest of all that the job's outputs depend on, or "" if nothing needs one."""
        if not self.update or not all(source.is_file() for source in job.sources):
            return ""
        names = [source.name for source in job.sources]
        words = repr((_code_digest(), names, job.tile, settings))
        return _digest([words.encode(), *map(Path.read_bytes, job.sources)])

    def is_current(self, job: Job, targets: Sequence[Path], recipe: str) -> bool:
        """Return whether the job can be skipped. Raises if it may not write its `targets`."""
        if any(map(job.may_have_written, targets)):
            return False
        if recipe and not self.force and all(_is_stamped(each, recipe) for each in targets):
            return True
        for target in targets:
            check_target(target, self.allowed, *job.sources)
        return False

    def write(self, job: Job, files: dict[Path, bytes], recipe: str) -> bool:
        """Write the files and their stamps. Returns False if an update found them all unchanged."""
        keeps_same = bool(recipe) and not self.force
        same = {
            path
            for path, data in files.items()
            if (job.may_have_written(path) or (keeps_same and path.is_file()))
            and path.read_bytes() == data
        }
        write_files({path: data for path, data in files.items() if path not in same}, self.allowed)
        stamped = [path for path in files if recipe and path != STANDARD_STREAM and path.is_file()]
        write_files({_stamp_path(p): _stamp(recipe, files[p]) for p in stamped}, force=True)
        return len(same) < len(files) or any(map(job.may_have_written, files))


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


@functools.cache
def _code_digest() -> str:
    """Return a digest of the Python source, with its version. Any machine gets the same."""
    sources = sorted(_PACKAGE.rglob("*.py"), key=Path.as_posix)
    return _digest(path.read_bytes().replace(b"\r\n", b"\n") for path in sources)


def _stamp_path(target: Path) -> Path:
    return target.parent / STAMP_FOLDER / f"{target.name}.stamp"


def _stamp(recipe: str, output: bytes) -> bytes:
    return _digest([recipe.encode(), output]).encode()


def _is_stamped(target: Path, recipe: str) -> bool:
    path = _stamp_path(target)
    exist = path.is_file() and target.is_file()
    return exist and path.read_bytes() == _stamp(recipe, target.read_bytes())
