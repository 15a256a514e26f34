"""Define the public functions. Heavy modules load on first use, to keep start-up short."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias, overload

import numpy as np

from ..decoder.maps import decode_rasters
from ..decoder.opening import File, open_file
from ..errors import InputError, LookWarning
from ..imagefiles.raster import Raster, squeezed
from ..imagefiles.values import values_of
from ..limits import MAX_PIXELS, check_size
from ..meaning.choices import ByName, Holds
from ..meaning.contents import Alpha, Green, Space
from ..meaning.roles import Role
from ..options import (
    DEFAULT_EFFORT,
    Along,
    Form,
    Method,
    Options,
    Size,
    Structure,
    Tune,
    View,
    Way,
    Window,
    check_choice,
    check_seed,
)
from ..system.forks import no_fork
from . import arrays
from .describing import Info, describe

if TYPE_CHECKING:
    from PIL import Image

ImageLike: TypeAlias = "np.ndarray | Image.Image"


@no_fork()
def encode(
    image: "ImageLike | Mapping[str, ImageLike]",
    *,
    quality: float | None = None,
    bpp: float | None = None,
    max_bytes: int | None = None,
    psnr: float | None = None,
    tune: Tune = "look",
    model: Structure = "stationary",
    method: Method | None = None,
    order: int | None = None,
    rank: int | None = None,
    effort: int = DEFAULT_EFFORT,
    lossless: bool = False,
    keep_hidden: bool = True,
    even_light: bool = False,
    preview: bool = False,
    endless: bool = False,
    form: Form | None = None,
    along: Along | None = None,
    role: ByName[Role] = None,
    holds: ByName[Holds] = None,
    alpha: ByName[Alpha] = None,
    green: ByName[Green] = None,
    space: ByName[Space] = None,
    albedo: str | None = None,
    max_pixels: int = MAX_PIXELS,
) -> bytes:
    """Compress an image, or a material given as {name: image}, to the bytes of a .txc file.

    An image is a PIL image or an array shaped (height, width) or (height, width, 1 to 4): uint8,
    uint16, bool, or floats in 0..1, which are taken as 16-bit.

    Give at most one of `quality` (0 is parameters only, 100 near-lossless, default 60), `bpp`,
    `max_bytes` and `psnr`; but with quality 0, `bpp` or `max_bytes` is a budget for the
    parameters. `tune="psnr"` minimises squared error and adds no grain. `method`,
    `order` and, for `model="columns"`, `rank` are chosen automatically if None. `effort`, from 1
    to 9, trades time for bytes in a file with detail.

    `lossless` gives every sample back. Without `keep_hidden`, nothing is spent on the colour under
    alpha 0. `even_light` takes a slope of light or a vignette out of a photograph. If parameters
    will not look like the image, a `LookWarning` says why.

    `preview` puts a small picture at the head of the file, which a reader can show early.

    `endless` lets any surface be laid without end. Alone, it picks parameters if they can hold the
    image, and otherwise a small picture. Unless it is lossless, a picture is made to tile, which
    may crop it. `form` overrides how the plane is made, and `along` which axes are endless. Either
    implies `endless`, and `info` shows both.

    What each map is gets guessed from its name and pixels, and `info` shows the result. These
    override it, each as one value or for a material as {name: value}: `role`; `holds`, the content
    of each channel; `alpha`; `green`, of normals; and `space`, of colour. `albedo` names a
    material's base colour. Floats outside 0..1 keep their range, but need a `role` or `holds`
    other than "colour".
    """
    from ..encoder.encode import encode_stacks
    from ..encoder.stacks import material_stacks, single_stack

    options = Options.among(locals())
    if isinstance(image, Mapping):
        both = zip(image.items(), options.for_material(image), strict=True)
        rasters = {name: arrays.as_raster(each, said.is_data) for (name, each), said in both}
        stacks = material_stacks(rasters, options)
    else:
        stacks = [single_stack(arrays.as_raster(image, options.for_image().is_data), options)]
    encoded = encode_stacks(stacks, options)
    if encoded.note:
        # One level is the decorator's.
        warnings.warn(encoded.note, LookWarning, stacklevel=3)
    return encoded.data


@no_fork()
def decode(
    data: bytes,
    *,
    size: Size | None = None,
    seed: int = 0,
    grain: float | None = None,
    tile: bool = False,
    window: Window | None = None,
    level: int = 0,
    endless: bool = False,
    max_pixels: int = MAX_PIXELS,
) -> np.ndarray:
    """Return the image in a .txc file, as uint8, uint16 or, if it was coded from floats with their
    range, float32.

    Grey images have no channel axis.

    A file of parameters alone gives a fresh seamless sample for each `seed`. A file with detail
    gives its picture or, at another `size` (a side, or (width, height)), a new seamless canvas
    built from it. `tile` makes the picture seamless at its own size. `grain` in 0..1 overrides
    its stored strength.

    `window` is (x, y, width, height). From parameters it gives that piece of an endless plane
    which never repeats, and from a file with detail a crop. With `endless`, a picture that was
    encoded so gives its plane too, by default from (0, 0).

    `level` halves the result that many times, like a mipmap. `size` and `window` stay in pixels of
    the full size.
    """
    view = View(size, seed, grain, tile, window, max_pixels, level=level, endless=endless)
    return _values(decode_rasters(_single_image(data, max_pixels), view))[""]


@no_fork()
def decode_material(
    data: bytes,
    *,
    size: Size | None = None,
    seed: int = 0,
    grain: float | None = None,
    tile: bool = False,
    window: Window | None = None,
    level: int = 0,
    endless: bool = False,
    max_pixels: int = MAX_PIXELS,
) -> dict[str, np.ndarray]:
    """Return a material's maps by name, aligned with each other.

    The options are those of `decode`.
    """
    file = open_file(_as_bytes(data), max_pixels)
    if not file.maps[0].name:
        raise InputError("the file holds a single image: use decode")
    return _values(
        decode_rasters(
            file, View(size, seed, grain, tile, window, max_pixels, level=level, endless=endless)
        )
    )


@overload
def synthesize(
    image: "ImageLike | bytes",
    size: Size | None = ...,
    *,
    seed: int = ...,
    way: Way = ...,
    tile: bool = ...,
    max_pixels: int = ...,
) -> np.ndarray: ...


@overload
def synthesize(
    image: "Mapping[str, ImageLike]",
    size: Size | None = ...,
    *,
    seed: int = ...,
    way: Way = ...,
    tile: bool = ...,
    max_pixels: int = ...,
) -> dict[str, np.ndarray]: ...


@no_fork()
def synthesize(
    image: "ImageLike | bytes | Mapping[str, ImageLike]",
    size: Size | None = None,
    *,
    seed: int = 0,
    way: Way = "auto",
    tile: bool = False,
    max_pixels: int = MAX_PIXELS,
) -> np.ndarray | dict[str, np.ndarray]:
    """Return a new seamless texture like `image`, by default of its size.

    `way` is "model" (a sample from parameters), "patches" or "auto". `tile` keeps the picture and
    only makes its borders meet. A material, as {name: image}, gives aligned maps by name. `image`
    may also be the bytes of a .txc file, which decides the way.
    """
    view = View(size, seed, tile=tile, max_pixels=max_pixels, renew=True)
    if isinstance(image, bytes | bytearray | memoryview):
        if way != "auto":
            raise InputError("a .txc file decides the way itself")
        return _values(decode_rasters(_single_image(image, max_pixels), view))[""]
    from ..from_example.textures import synthesize_rasters

    if isinstance(image, Mapping):
        rasters = {name: arrays.as_raster(each, False) for name, each in image.items()}
        return _values(synthesize_rasters(rasters, view, way))
    return _values(synthesize_rasters({"": arrays.as_raster(image, False)}, view, way))[""]


@no_fork()
def inpaint(
    image: ImageLike,
    mask: "ImageLike | None" = None,
    *,
    seed: int = 0,
    way: Way = "auto",
    max_pixels: int = MAX_PIXELS,
) -> np.ndarray:
    """Return `image` with the pixels filled where `mask` is true (white), or else where it is
    clear.

    `way` is "model" (a sample given the other pixels), "patches" or "auto".
    """
    from ..from_example.inpainting import hole_of, inpaint_pixels

    pixels = arrays.as_pixels(image)
    check_size(pixels.shape[1], pixels.shape[0], max_pixels)
    check_choice("way", way, Way)
    hole = hole_of(None if mask is None else arrays.as_pixels(mask), pixels)
    return squeezed(inpaint_pixels(pixels, hole, check_seed(seed), way))


@no_fork()
def info(data: bytes) -> Info:
    """Check a .txc file and describe it, without decoding the picture."""
    return describe(_as_bytes(data))


def _values(rasters: dict[str, Raster]) -> dict[str, np.ndarray]:
    return {
        name: squeezed(values_of(raster)) if raster.is_float else raster.pixels
        for name, raster in rasters.items()
    }


def _single_image(data: bytes, max_pixels: int) -> File:
    file = open_file(_as_bytes(data), max_pixels)
    if file.maps[0].name:
        raise InputError("the file holds a material: use decode_material")
    return file


def _as_bytes(data: bytes) -> bytes:
    if not isinstance(data, bytes | bytearray | memoryview):
        raise InputError(f"expected the bytes of a .txc file, not {type(data).__name__}")
    return bytes(data)
