"""Encode or decode one file. These run in worker processes."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..engines.arrangement import Arrangement
from ..errors import InputError, TexcodecError, TruncatedError, joined_notes
from ..gpu.options import GpuOptions
from ..imagefiles.suffixes import output_format
from ..meaning.contents import Alpha
from ..options import Options, View, as_shape
from ..system.storage import STANDARD_STREAM, read_bytes
from .overwriting import Overwrite
from .plan import Job
from .preparing import Preparation, load_source

if TYPE_CHECKING:
    from ..imagefiles.raster import Raster
    from ..imagefiles.write import Written
    from ..model.channels import Map

Record = dict[str, Any]
SKIPPED: Record = {"status": "skipped"}
# About the peak of memory for each pixel of a map in encoding, with room to spare.
_ENCODING_BYTES = 50
# The same for a plain decode.
_DECODING_BYTES = 16


@dataclass(frozen=True)
class Encoder:
    options: Options
    material: bool
    overwrite: Overwrite
    preparation: Preparation = field(default_factory=Preparation)

    def memory(self, job: Job) -> int:
        from .memory import WORKER_BYTES, image_pixels

        return WORKER_BYTES + _ENCODING_BYTES * sum(map(image_pixels, job.sources))

    def __call__(self, job: Job) -> Record:
        recipe = self.overwrite.recipe_of(job, self.options, self.material, self.preparation)
        if self.overwrite.is_current(job, [job.target], recipe):
            return SKIPPED
        from ..api.describing import describe, meanings_of
        from ..encoder.encode import encode_stacks
        from ..encoder.stacks import doubt_of, stacks_of

        rasters, notes = load_source(job, self.options, self.material)
        rasters = self.preparation.applied(rasters, self.options.max_pixels)
        encoded = encode_stacks(stacks_of(rasters, self.options), self.options)
        info = describe(encoded.data)
        if not self.overwrite.write(job, {job.target: encoded.data}, recipe):
            return SKIPPED
        kind = "picture" if info.detail else "parameters"
        form = {"endless": kind, "form": info.form, "along": info.along, "reason": encoded.reason}
        return (
            {
                "status": "ok",
                "bytes": info.size,
                "bits_per_pixel": info.bits_per_pixel,
                "ratio": info.ratio,
                "lossless": info.lossless,
                "taken_for": {
                    n: text + doubt_of(rasters[n]) for n, text in meanings_of(encoded.data).items()
                },
            }
            | (form if self.options.endless else {})
            | noted([*notes, encoded.note])
        )


@dataclass(frozen=True)
class Decoder:
    """Decode one file to images.

    `suffix` is the format of standard output and of a material's maps.

    If the user named no format (`picks_format`), a map of floats is written as TIFF.
    `alpha` overrides what the file says of its colour maps.
    """

    view: View
    suffix: str
    overwrite: Overwrite
    picks_format: bool
    gpu: GpuOptions
    alpha: Alpha | None = None
    arrangement: Arrangement = field(default_factory=Arrangement)
    preview: bool = False

    def memory(self, job: Job) -> int:
        from ..api.describing import describe
        from .memory import WORKER_BYTES

        try:
            found = describe(job.sources[0].read_bytes() if job.sources[0].is_file() else b"")
        except (TexcodecError, OSError):
            return WORKER_BYTES
        size = self.view.window[2:] if self.view.window else self.view.size
        height, width = as_shape(size or (found.width, found.height))
        is_plain = not (self.gpu.mipmaps or (found.detail and (self.view.size or self.view.tile)))
        each = _DECODING_BYTES if is_plain and found.version > 1 else _ENCODING_BYTES
        return WORKER_BYTES + each * len(found.maps) * width * height

    def __call__(self, job: Job) -> Record:
        from ..decoder.maps import decode_rasters, wraps_of
        from ..decoder.opening import open_file

        file = open_file(self._read(job), self.view.max_pixels)
        names = self._names([item for part in file.parts for item in part.maps])
        targets = {name: self._target(job, name, has_floats) for name, has_floats in names.items()}
        recipe = self.overwrite.recipe_of(
            job, self.view, self.gpu, self.alpha, self.arrangement, self.preview
        )
        if self.overwrite.is_current(job, [target for target, _ in targets.values()], recipe):
            return SKIPPED
        rasters, wraps = decode_rasters(file, self.view), wraps_of(file, self.view)
        if self.arrangement:
            from ..engines.packing import arranged

            rasters = arranged(rasters, self.arrangement)
        written = {
            n: self._written(rasters[n], wraps, suffix) for n, (_, suffix) in targets.items()
        }
        if not self.overwrite.write(
            job, {targets[n][0]: w.data for n, w in written.items()}, recipe
        ):
            return SKIPPED
        height, width = next(iter(rasters.values())).pixels.shape[:2]
        notes = (
            f"{n}: {each.note}" if n and each.note else each.note for n, each in written.items()
        )
        record = {"status": "ok", "width": width, "height": height} | noted(notes)
        if self.view.size and not self.view.endless:
            record["new_canvas"] = as_shape(self.view.size) != (file.height, file.width)
        if "" not in targets:
            return record | {"output": str(job.folder), "maps": list(rasters)}
        return record | ({} if targets[""][0] == job.target else {"output": str(targets[""][0])})

    def _read(self, job: Job) -> bytes:
        from ..api.describing import describe
        from ..native.decoder import find_preview

        data = read_bytes(job.sources[0])
        if not self.preview:
            return data
        if preview := find_preview(data):
            return preview
        with suppress(TruncatedError):
            if not describe(data).detail:
                raise InputError("parameters are too small to have a preview: leave --preview out")
        raise InputError("it has no preview, which encode --preview adds if the file has room")

    def _names(self, maps: "list[Map]") -> dict[str, bool]:
        """Return the name of each map that will be written, and whether it has floats."""
        names = {item.name: item.transfer.is_float for item in maps}
        if not self.arrangement.packs:
            return names
        from ..container.format2 import meaning_of
        from ..engines.packing import kept_names

        if "" in names:
            raise InputError("--pack is for a material, and this is one picture")
        kept = kept_names({item.name: meaning_of(item) for item in maps}, self.arrangement)
        return {n: names[n] for n in kept} | {n: False for n, _ in self.arrangement.packs}

    def _written(self, raster: "Raster", wraps: tuple[bool, bool], suffix: str) -> "Written":
        raster = self._as_asked(raster)
        if self.gpu.applies_to(suffix):
            from ..gpu.texture import write_texture

            return write_texture(raster, wraps, suffix, self.gpu)
        from ..imagefiles.write import write_image

        return write_image(raster, suffix)

    def _as_asked(self, raster: "Raster") -> "Raster":
        if self.gpu.flip:
            raster = raster._replace(pixels=raster.pixels[::-1])
        if self.alpha and raster.meaning and raster.meaning.is_light:
            raster = raster._replace(meaning=raster.meaning.with_alpha(self.alpha))
        return raster

    def _target(self, job: Job, name: str, has_floats: bool) -> tuple[Path, str]:
        """Return where a map goes, and in which format."""
        suffix = ".tif" if has_floats and self.picks_format else self.suffix
        if job.target == STANDARD_STREAM:
            if name:
                raise InputError(
                    "a material has several maps, so it needs a folder, not standard output"
                )
            return job.target, suffix
        target = job.folder / (name + suffix) if name else job.target
        target = target if suffix == self.suffix else target.with_suffix(suffix)
        if not self.gpu.applies_to(target.suffix):
            output_format(target.suffix)
        return target, target.suffix


def noted(notes: Iterable[str]) -> Record:
    note = joined_notes(*notes)
    return {"note": note} if note else {}
