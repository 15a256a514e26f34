"""Load the source of one job, and crop and resize it. It is light, for the command line."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..errors import InputError
from ..limits import check_size
from ..meaning.names import hint_of
from ..options import Options, Size, Window
from .archives import is_zip
from .loading import load_material, load_raster
from .plan import Job

if TYPE_CHECKING:
    from ..imagefiles.raster import Raster

# A single image has the name "".
Rasters = dict[str, "Raster"]


def load_source(job: Job, options: Options, is_material: bool) -> tuple[Rasters, list[str]]:
    """Return the job's maps with their meanings, and notes on what was left out or changed."""
    from ..encoder.stacks import as_it_is_coded, with_meaning

    if is_material or is_zip(job.sources[0]):
        return load_material(job.sources, options, job.side_files, job.tile)
    stem = job.sources[0].stem
    raster = as_it_is_coded(load_raster(job.sources[0], options.max_pixels), hint_of(stem), options)
    return {"": with_meaning(raster, stem, options.for_image())}, [raster.note]


def largest_shape(rasters: Rasters) -> tuple[int, ...]:
    return max((each.pixels.shape[:2] for each in rasters.values()), key=lambda s: s[0] * s[1])


@dataclass(frozen=True)
class Preparation:
    """Hold a `crop`, and then a size to `resize` to, of which one number is the longer side.

    Both are in pixels of a material's largest map, and smaller maps keep their proportion.
    """

    crop: Window | None = None
    resize: Size | None = None

    def flags(self) -> list[str]:
        """Return the same as words of the command line."""
        words = ["--crop", "{},{},{}x{}".format(*self.crop)] if self.crop else []
        size = "{}x{}".format(*self.resize) if isinstance(self.resize, tuple) else str(self.resize)
        return words + ["--resize", size] * bool(self.resize)

    def applied(self, rasters: Rasters, max_pixels: int) -> Rasters:
        if self.crop:
            shape = largest_shape(rasters)
            rasters = {name: _cropped(each, self.crop, shape) for name, each in rasters.items()}
        return _resized(rasters, self.resize, max_pixels) if self.resize else rasters


def _cropped(raster: "Raster", window: Window, shape: tuple[int, ...]) -> "Raster":
    x, y, width, height = window
    if min(x, y) < 0 or y + height > shape[0] or x + width > shape[1]:
        raise InputError(f"the crop leaves the {shape[1]}x{shape[0]} picture")
    sides = zip((y, x), (height, width), raster.pixels.shape, shape, strict=False)
    area = (slice(at * own // whole, -(-(at + n) * own // whole)) for at, n, own, whole in sides)
    return raster._replace(pixels=raster.pixels[*area])


def _resized(rasters: Rasters, size: Size, max_pixels: int) -> Rasters:
    from ..imagefiles.resizing import resized

    old = largest_shape(rasters)
    new = size[::-1] if isinstance(size, tuple) else [size * side / max(old) for side in old]
    check_size(max(round(new[1]), 1), max(round(new[0]), 1), max_pixels)

    def shape_of(raster: "Raster") -> tuple[int, ...]:
        sides = zip(raster.pixels.shape, new, old, strict=False)
        return tuple(max(round(own * wanted / whole), 1) for own, wanted, whole in sides)

    return {name: resized(each, shape_of(each)) for name, each in rasters.items()}
