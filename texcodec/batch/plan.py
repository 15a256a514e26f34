"""Plan which input goes to which output."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import InputError
from ..imagefiles.suffixes import OUTPUT_SUFFIXES, UNREAD_SUFFIXES
from ..system.storage import STANDARD_STREAM
from .archives import is_zip, members_of, open_zip
from .udim import tiles_among


@dataclass(frozen=True)
class Job:
    """Name the inputs and the output of one piece of work.

    A material has several `sources`. A job with a `problem` is reported and not run.

    If the source turns out to hold a material, its maps go into `folder` and not to `target`.
    On a cluster, `found_before` has the possible outputs that existed when the job was sent.
    `side_files` names what else lies in a material's folder. `tile` picks one of a UDIM set.
    """

    sources: tuple[Path, ...]
    target: Path
    named_folder: Path | None = None
    problem: str | None = None
    found_before: frozenset[Path] | None = None
    side_files: tuple[str, ...] = ()
    tile: str = ""

    @property
    def name(self) -> str:
        if len(self.sources) > 1:
            return str(self.sources[0].parent)
        return "standard input" if self.sources[0] == STANDARD_STREAM else str(self.sources[0])

    @property
    def folder(self) -> Path:
        if self.named_folder:
            return self.named_folder
        return (
            self.target.with_suffix("")
            if self.target.suffix.lower() in OUTPUT_SUFFIXES
            else self.target
        )

    def for_cluster(self) -> "Job":
        """Return the job for workers that run in another folder, and may be given it twice."""
        target, folder = self.target.absolute(), self.folder.absolute()
        outputs = [
            target,
            *([target.with_suffix(".tif")] if target.name else []),
            *folder.glob("*"),
        ]
        found = frozenset(filter(os.path.lexists, outputs))
        sources = tuple(source.absolute() for source in self.sources)
        return replace(
            self, sources=sources, target=target, named_folder=folder, found_before=found
        )

    def may_have_written(self, target: Path) -> bool:
        """Return whether an earlier try at this same job can have made this file."""
        return (
            self.found_before is not None and target not in self.found_before and target.is_file()
        )


def find_files(
    inputs: list[Path], suffixes: Collection[str], skip: Path | None = None
) -> Iterator[tuple[Path, Path]]:
    """Yield each file, and its place in a mirrored tree.

    Hidden files and the folder `skip` are left out.

    One folder's contents go to the top of the tree. Several folders keep their own names.
    """
    for given in inputs:
        if not given.is_dir():
            yield given, Path(given.name)
            continue
        prefix, count = Path(given.resolve().name if len(inputs) > 1 else ""), 0
        for path in _visible_files(given, skip and skip.resolve()):
            if path.suffix.lower() in suffixes:
                count += 1
                yield path, prefix / path.relative_to(given)
        if not count:
            kind = "image" if ".png" in suffixes else " or ".join(sorted(suffixes))
            raise InputError(f"{given}: the folder holds no {kind} files")


def _visible_files(top: Path, skipped: Path | None) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: {error.strerror}")

    for folder, folders, names in os.walk(top, onerror=refuse):
        folders[:] = sorted(
            f for f in folders if f[0] != "." and Path(folder, f).resolve() != skipped
        )
        yield from (Path(folder, name) for name in sorted(names) if name[0] != ".")


def plan(
    inputs: list[Path], output: str | None, suffixes: Collection[str], new_suffix: str
) -> list[Job]:
    """Return a job for each input file.

    `output` is a file for one input file, else a folder. By default outputs lie by inputs.
    """
    one_file = len(inputs) == 1 and not inputs[0].is_dir()
    if not one_file and (STANDARD_STREAM in inputs or output == "-"):
        raise InputError("- stands for one file, and cannot be used with several or with a folder")
    if one_file and not _names_folder(output):
        source = inputs[0]
        beside = source if source == STANDARD_STREAM else source.with_suffix(new_suffix)
        return [Job((source,), Path(output) if output else beside)]
    if one_file and output:
        return [Job((inputs[0],), Path(output, inputs[0].stem + new_suffix), Path(output))]
    if output and Path(output).is_file():
        raise InputError(f"{output}: several outputs need a folder, and this is a file")
    folder = Path(output) if output else None
    files = dict(find_files(inputs, suffixes, skip=folder))
    return _without_clashes(
        [
            Job((s,), (folder / place if folder else s).with_suffix(new_suffix))
            for s, place in files.items()
        ]
    )


def plan_material(inputs: list[Path], output: str | None, suffixes: Collection[str]) -> list[Job]:
    """Return one job of all the inputs, by default named after their folder or zip file."""
    sources = tuple(source for source, _ in find_files(inputs, suffixes))
    first = inputs[0].resolve()
    home = first if first.is_dir() else first.with_suffix("") if is_zip(first) else first.parent
    target = Path(output) if output else home.parent / f"{home.name}.txc"
    if _names_folder(output):
        target /= f"{home.name}.txc"
    others = (path for given in inputs if given.is_dir() for path in _visible_files(given, None))
    names = tuple(path.name for path in others if path not in sources and path.suffix != ".txc")
    return [Job(sources, target, side_files=names)]


def by_tile(job: Job) -> list[Job]:
    """Return a job for each UDIM tile among a material's maps, or else the job itself."""
    stems = [source.stem for source in job.sources]
    # A zip file that cannot be listed is reported when its job runs.
    for source in filter(is_zip, job.sources):
        with suppress(InputError, OSError), open_zip(source) as archive:
            stems += [place.stem for place, _ in members_of(archive)]
    if not (tiles := tiles_among(stems)):
        return [job]
    if job.target == STANDARD_STREAM:
        raise InputError(f"{job.name}: its {len(tiles)} UDIM tiles need a file each, and not -")
    target = job.target
    return [replace(job, tile=t, target=target.with_suffix(f".{t}{target.suffix}")) for t in tiles]


def unread_images(inputs: list[Path]) -> list[Path]:
    """Return the images in these folders whose formats cannot be read."""
    files = (path for given in inputs if given.is_dir() for path in _visible_files(given, None))
    return [path for path in files if path.suffix.lower() in UNREAD_SUFFIXES]


def _names_folder(output: str | None) -> bool:
    if not output:
        return False
    return Path(output).is_dir() or output.endswith(("/", os.sep))


def _without_clashes(jobs: list[Job]) -> list[Job]:
    """Mark jobs that share an output. Names that differ only in case do, on Windows and macOS."""

    def key(path: Path) -> str:
        return os.path.abspath(path).casefold()

    by_target = defaultdict(list)
    for job in jobs:
        by_target[key(job.target)].append(job)
    checked = []
    for job in jobs:
        rival = next((other for other in by_target[key(job.target)] if other is not job), None)
        checked.append(
            replace(job, problem=f"{rival.name} also maps to {job.target}") if rival else job
        )
    return checked
