"""Encoding and decoding one file. These run in worker processes."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..codec.options import Options, View
from ..errors import InputError, TexcodecError
from ..storage import STANDARD_STREAM, check_target, read_bytes, write_files
from .executor import cause_of
from .plan import Job

if TYPE_CHECKING:
    from ..imagefiles.picture import Picture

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
        from ..codec import arrays
        from ..codec.describing import describe
        from ..codec.encoding import encode_pixels

        most = self.options.max_pixels
        if self.material:
            pictures = _read_maps(job.sources, most)
            pixels, maps = arrays.stacked({name: p.pixels for name, p in pictures.items()}, most)
            colours = tuple(picture.colour for picture in pictures.values())
        else:
            picture = load_picture(job.sources[0], most)
            (pixels, maps), colours = arrays.single(picture.pixels, most), (picture.colour,)
        encoded = encode_pixels(pixels, maps, self.options, colours)
        info = describe(encoded.data)
        write_files({job.target: encoded.data}, self.overwrite.allowed)
        return {
            "status": "ok",
            "bytes": info.size,
            "bits_per_pixel": info.bits_per_pixel,
            "ratio": info.ratio,
        } | ({"note": encoded.note} if encoded.note else {})


@dataclass(frozen=True)
class Decoder:
    """`suffix` is the format of standard output and of a material's maps."""

    view: View
    suffix: str
    overwrite: Overwrite

    def __call__(self, job: Job) -> Record:
        from ..codec.decoding import decode_maps
        from ..codec.opening import open_file
        from ..imagefiles.picture import Picture
        from ..imagefiles.suffixes import output_format
        from ..imagefiles.write import write_image

        file = open_file(read_bytes(job.sources[0]), self.view.max_pixels)
        names = [item.name for item in file.maps]
        if names == [""]:
            targets = [job.target]
            suffix = self.suffix if job.target == STANDARD_STREAM else job.target.suffix
        elif job.target == STANDARD_STREAM:
            raise InputError(
                "a material has several maps, so it needs a folder, not standard output"
            )
        else:
            targets, suffix = [job.folder / (name + self.suffix) for name in names], self.suffix
        output_format(suffix)
        if self.overwrite.is_current(job, targets):
            return {"status": "skipped"}
        maps = decode_maps(file, self.view)
        pictures = map(Picture, maps.values(), file.colours)
        files = {
            t: write_image(picture, suffix) for t, picture in zip(targets, pictures, strict=True)
        }
        write_files(files, self.overwrite.allowed)
        height, width = maps[names[0]].shape[:2]
        record = {"status": "ok", "width": width, "height": height}
        return record | ({"output": str(job.folder), "maps": names} if names[0] else {})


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
