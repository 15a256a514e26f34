"""Code a model's images, and turn them back. An image that cannot be done keeps its bytes."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..batch.executor import run_tasks
from ..batch.tasks import Failure, listed
from ..decoder.maps import decode_rasters
from ..decoder.opening import open_file
from ..encoder.encode import encode_stacks
from ..encoder.stacks import single_stack, with_meaning
from ..imagefiles.raster import Raster, squeezed
from ..imagefiles.read import read_image
from ..imagefiles.values import for_display
from ..imagefiles.write import write_image
from ..meaning.choices import Choice
from ..meaning.colour import Colour
from ..meaning.contents import Content, role_of
from ..meaning.roles import Role
from ..options import Options, View
from . import textures
from .document import Model, item
from .uses import image_uses


@dataclass(frozen=True)
class Outcome:
    """Say how many images were changed, and why the others were not."""

    count: int
    notes: list[str]


@dataclass(frozen=True)
class _Image:
    index: int
    data: bytes
    holds: tuple[Content, ...] = ()


def encode_images(
    model: Model, options: Mapping[Role, Options], jobs: int | None, progress: bool
) -> Outcome:
    uses = image_uses(model.tree)
    images = [
        _Image(n, model.images[n], holds) for n, holds in uses.holds.items() if model.images[n]
    ]
    coded, failed = _converted(partial(_encode, options), images, jobs, progress)
    larger = {n for n, data in coded.items() if len(data) >= len(model.images[n])}
    left = uses.left | failed | dict.fromkeys(larger, "coding would not make it smaller")
    left |= {index: str(error) for index, error in model.unread.items()}
    model.images = [data if n in left else coded[n] for n, data in enumerate(model.images)]
    textures.mark_coded(model.tree, set(coded) - larger)
    notes = _notes(model, left) if model.images else ["it has no images to code"]
    return Outcome(len(coded) - len(larger), notes)


def decode_images(model: Model, max_pixels: int, jobs: int | None, progress: bool) -> Outcome:
    images = [_Image(n, item(model.images, n)) for n in textures.coded_images(model.tree)]
    plain, failed = _converted(partial(_decode, max_pixels), images, jobs, progress)
    model.images = [plain.get(index, data) for index, data in enumerate(model.images)]
    textures.mark_plain(model.tree, plain)
    return Outcome(len(plain), _notes(model, failed) if images else ["it has no .txc images"])


def _converted(
    convert: Callable[[_Image], bytes], images: list[_Image], jobs: int | None, progress: bool
) -> tuple[dict[int, bytes], dict[int, str]]:
    """Return the new bytes of some images, and the cause of failure for the rest."""
    done, failed = {}, {}
    for image, result in run_tasks(convert, images, jobs, None, progress):
        if isinstance(result, Failure):
            failed[image.index] = result.cause
        else:
            done[image.index] = result
    return done, failed


def _notes(model: Model, left: dict[int, str]) -> list[str]:
    by_reason = defaultdict(list)
    for index, reason in sorted(left.items()):
        by_reason[reason].append(model.image_name(index))
    return [
        f"image {names[0]} is left as it is: {reason}"
        if len(names) == 1
        else f"images {listed(names)} are left as they are, each since {reason}"
        for reason, names in by_reason.items()
    ]


def _encode(by_role: Mapping[Role, Options], image: _Image) -> bytes:
    options = by_role[role_of(image.holds[:3])]
    # glTF ignores an image's colour space.
    raster = read_image(image.data, options.max_pixels)._replace(colour=Colour())
    if len(image.holds) == 3 and raster.channels in (2, 4) and not options.wants_lossless:
        raster = raster._replace(pixels=squeezed(raster.pixels[..., :-1]))
    # The options name no role, so normals that are not of unit length are never rewritten.
    decided = with_meaning(raster, choice=_choice(image.holds, raster))
    return encode_stacks([single_stack(decided, options)], options).data


def _choice(holds: tuple[Content, ...], raster: Raster) -> Choice:
    """Return what an image holds. glTF's alpha is never premultiplied, and its green points up."""
    colours, alpha = holds[:3], (holds[3:] or ("data",)) * (raster.channels in (2, 4))
    if raster.channels < 3:
        known = set(colours) - {"data", "normal"}
        colours = (min(known) if len(known) == 1 else "data",)
    choice = Choice(holds=colours + alpha, green="up")
    return replace(choice, alpha="opacity") if alpha == ("opacity",) else choice


def _decode(max_pixels: int, image: _Image) -> bytes:
    rasters = decode_rasters(open_file(image.data, max_pixels), View(max_pixels=max_pixels))
    raster = next(iter(rasters.values()))
    if raster.is_float:
        raster = Raster(squeezed(for_display(raster, np.uint16)))
    return write_image(raster, ".png").data
