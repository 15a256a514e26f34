"""Encoding and decoding one file. These run in worker processes."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..codec.options import Options, View
from ..errors import InputError, TexcodecError
from ..imagefiles.suffixes import output_format
from ..roles import is_preview
from ..storage import STANDARD_STREAM, check_target, read_bytes, write_files
from .executor import cause_of
from .plan import Job

if TYPE_CHECKING:
    from ..imagefiles.picture import Picture
    from ..model.channels import Map

Record = dict[str, Any]


@dataclass(frozen=True)
class Overwrite:
    """With `update`, an output newer than its input is kept, and an older one is replaced."""

    force: bool
    update: bool

    def is_current(self, job: Job, targets: list[Path]) -> bool:
        """Whether the job can be skipped. Raises if it may not write its `targets`."""
        for target in targets:
            check_target(target, self.allowed, *job.sources)
        if self.force or not self.update or STANDARD_STREAM in (*job.sources, *targets):
            return False
        newest = max(source.stat().st_mtime_ns for source in job.sources)
        return all(target.exists() and target.stat().st_mtime_ns >= newest for target in targets)

    @property
    def allowed(self) -> bool:
        return self.force or self.update


@dataclass(frozen=True)
class Encoder:
    options: Options
    material: bool
    overwrite: Overwrite

    def __call__(self, job: Job) -> Record:
        if self.overwrite.is_current(job, [job.target]):
            return {"status": "skipped"}
        from ..codec.describing import describe
        from ..codec.encoding import encode_stacks
        from ..codec.maps import material_stacks, single_stack

        most, notes = self.options.max_pixels, []
        if self.material:
            sources = tuple(s for s in job.sources if not is_preview(s.stem)) or job.sources
            notes = [
                f"{s.name} is a preview, so it is left out" for s in job.sources if s not in sources
            ]
            stacks = material_stacks(_read_maps(sources, most), self.options)
        else:
            (source,) = job.sources
            stacks = [single_stack(load_picture(source, most), self.options, source.stem)]
        encoded = encode_stacks(stacks, self.options)
        note = "; ".join(filter(None, [*notes, encoded.note]))
        info = describe(encoded.data)
        write_files({job.target: encoded.data}, self.overwrite.allowed)
        return {
            "status": "ok",
            "bytes": info.size,
            "bits_per_pixel": info.bits_per_pixel,
            "ratio": info.ratio,
            "lossless": info.lossless,
        } | ({"note": note} if note else {})


@dataclass(frozen=True)
class Decoder:
    """`suffix` is the format of standard output and of a material's maps.

    If the user named no format (`picks_format`), a map of floats is written as TIFF.
    """

    view: View
    suffix: str
    overwrite: Overwrite
    picks_format: bool = False

    def __call__(self, job: Job) -> Record:
        from ..codec.decoding import decode_pictures
        from ..codec.opening import open_file
        from ..imagefiles.write import write_image

        file = open_file(read_bytes(job.sources[0]), self.view.max_pixels)
        maps = [item for part in file.parts for item in part.maps]
        targets = [self._target(job, item) for item in maps]
        if self.overwrite.is_current(job, [target for target, _ in targets]):
            return {"status": "skipped"}
        pictures = decode_pictures(file, self.view)
        files = {
            target: write_image(picture, suffix).data
            for (target, suffix), picture in zip(targets, pictures.values(), strict=True)
        }
        write_files(files, self.overwrite.allowed)
        height, width = pictures[maps[0].name].pixels.shape[:2]
        record = {"status": "ok", "width": width, "height": height}
        if maps[0].name:
            return record | {"output": str(job.folder), "maps": list(pictures)}
        return record | ({} if targets[0][0] == job.target else {"output": str(targets[0][0])})

    def _target(self, job: Job, item: "Map") -> tuple[Path, str]:
        """Where a map goes, and in which format."""
        suffix = ".tif" if item.span and self.picks_format else self.suffix
        if job.target == STANDARD_STREAM:
            if item.name:
                raise InputError(
                    "a material has several maps, so it needs a folder, not standard output"
                )
            return job.target, suffix
        target = job.folder / (item.name + suffix) if item.name else job.target
        target = target if suffix == self.suffix else target.with_suffix(suffix)
        output_format(target.suffix)
        return target, target.suffix


def load_picture(path: Path, max_pixels: int) -> "Picture":
    from ..imagefiles.read import read_image

    return read_image(read_bytes(path), max_pixels)


def _read_maps(sources: tuple[Path, ...], max_pixels: int) -> dict[str, "Picture"]:
    pictures = {}
    for source in sources:
        if source.stem in pictures:
            raise InputError(f"two maps are named {source.stem}")
        try:
            pictures[source.stem] = load_picture(source, max_pixels)
        except (TexcodecError, OSError) as error:
            raise InputError(f"{source.name}: {cause_of(error)}") from None
    return pictures
