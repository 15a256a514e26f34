"""The public functions. Heavy modules load on first use, to keep start-up short."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ..errors import InputError
from ..imagefiles.floats import to_floats
from ..limits import MAX_PIXELS
from ..roles import Role
from ..threads import serial_blas
from . import arrays
from .decoding import decode_pictures
from .describing import Info, describe
from .opening import File, open_file
from .options import (
    DEFAULT_EFFORT,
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

if TYPE_CHECKING:
    from PIL import Image

ImageLike: TypeAlias = "np.ndarray | Image.Image"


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
    role: Role | Mapping[str, Role] | None = None,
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
    alpha 0. `role` says what the image is, or for a material {name: role}, in place of a guess.
    Floats outside 0..1 need a role other than "colour", and keep their range.
    """
    from .encoding import encode_stacks
    from .maps import material_stacks, single_stack

    options = Options(
        quality,
        bpp,
        max_bytes,
        psnr,
        tune,
        model,
        method,
        order,
        rank,
        max_pixels,
        effort,
        lossless,
        keep_hidden,
        role,
    )
    if not isinstance(image, Mapping):
        stacks = [single_stack(arrays.as_picture(image, role not in (None, "colour")), options)]
    else:
        roles = role if isinstance(role, Mapping) else {}
        pictures = {
            name: arrays.as_picture(own, roles.get(name, "colour") != "colour")
            for name, own in image.items()
        }
        stacks = material_stacks(pictures, options)
    return encode_stacks(stacks, options).data


def decode(
    data: bytes,
    *,
    size: Size | None = None,
    seed: int = 0,
    grain: float | None = None,
    tile: bool = False,
    window: Window | None = None,
    max_pixels: int = MAX_PIXELS,
) -> np.ndarray:
    """The image in a .txc file, as uint8, uint16 or, if it was coded from floats with their
    range, float32. Grey images have no channel axis.

    A file of parameters alone gives a fresh seamless sample for each `seed`. A file with detail
    gives its picture or, at another `size` (a side, or (width, height)), a new seamless canvas
    built from it. `tile` makes the picture seamless at its own size. `grain` in 0..1 overrides
    the stored dose.

    `window` is (x, y, width, height). From parameters it gives that piece of an endless plane
    which never repeats, and from a file with detail a crop.
    """
    view = View(size, seed, grain, tile, window, max_pixels)
    return _values(_single_image(data, max_pixels), view)[""]


def decode_material(
    data: bytes,
    *,
    size: Size | None = None,
    seed: int = 0,
    grain: float | None = None,
    tile: bool = False,
    window: Window | None = None,
    max_pixels: int = MAX_PIXELS,
) -> dict[str, np.ndarray]:
    """A material's maps by name, aligned with each other. The options are those of `decode`."""
    file = open_file(_as_bytes(data), max_pixels)
    if not file.maps[0].name:
        raise InputError("the file holds a single image: use decode")
    return _values(file, View(size, seed, grain, tile, window, max_pixels))


def synthesize(
    image: "ImageLike | bytes",
    size: Size | None = None,
    *,
    seed: int = 0,
    way: Way = "auto",
    tile: bool = False,
    max_pixels: int = MAX_PIXELS,
) -> np.ndarray:
    """A new seamless texture like `image`, by default of its size.

    `way` is "model" (a sample from parameters), "patches" or "auto". `tile` keeps the picture and
    only makes its borders meet. `image` may be the bytes of a .txc file, which decides the way.
    """
    from .synthesizing import synthesize_pixels

    view = View(size, seed, tile=tile, max_pixels=max_pixels, renew=True)
    check_choice("way", way, Way)
    if tile and way == "model":
        raise InputError("tile works with patches, not with the model")
    if isinstance(image, bytes | bytearray | memoryview):
        if way != "auto":
            raise InputError("a .txc file decides the way itself")
        return _values(_single_image(image, max_pixels), view)[""]
    return _squeezed(synthesize_pixels(*arrays.single(image, max_pixels), view, way))


def inpaint(
    image: ImageLike, mask: ImageLike, *, seed: int = 0, max_pixels: int = MAX_PIXELS
) -> np.ndarray:
    """`image` with the pixels where `mask` is true (white) sampled given all the others."""
    from ..model.channels_fit import fit_channels
    from ..synthesis.holes import fill_holes

    pixels, maps = arrays.single(image, max_pixels)
    hole, seed = arrays.as_hole(mask, pixels.shape), check_seed(seed)
    result = pixels.copy()
    if hole.any():
        with serial_blas():
            channels = fit_channels(pixels[~hole][None], maps)
            planes = channels.to_planes(pixels)
            filled = fill_holes(planes, hole, seed) if len(planes) else planes
            result[hole] = channels.to_pixels(filled)[hole]
    return _squeezed(result)


def info(data: bytes) -> Info:
    """Check a .txc file and describe it, without decoding the picture."""
    return describe(_as_bytes(data))


def _values(file: File, view: View) -> dict[str, np.ndarray]:
    return {
        name: to_floats(picture.pixels, picture.span) if picture.span else picture.pixels
        for name, picture in decode_pictures(file, view).items()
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


def _squeezed(pixels: np.ndarray) -> np.ndarray:
    return pixels[..., 0] if pixels.shape[2] == 1 else pixels
