"""Find all that does not depend on the goal: each image's uses, visibility and costs."""

import copy
import hashlib
import sys
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from ..batch.tasks import Failure, guarded
from ..errors import LimitError
from ..imagefiles.raster import as_rgba
from ..imagefiles.read import read_image
from ..meaning.contents import role_of
from ..system import progress
from ..system.threads import serial_blas, thread_map
from . import textures
from .costs import Costs, costs_of, in_whole_blocks
from .document import Model
from .extensions import unknown_extensions
from .images import ModelImage, as_bytes
from .options import ModelOptions
from .readers import Reader, readers_of
from .scene import read_scene
from .uses import UNUSED, image_uses
from .visibility import THUMBNAIL_SIDE, Thumbnail, visibilities

Result = TypeVar("Result")
_RESIZE_HINT = "; --resize caps the size of maps that are within it"


@dataclass
class Survey:
    """Hold a model whose textures name no copies, and the `images` of it that are to be coded.

    Those with `costs` share the bytes. `left` says why others stay as they are, `dropped` why some
    are not needed, and `doubts` why some count as wholly visible.
    """

    model: Model
    images: dict[int, ModelImage] = field(default_factory=dict)
    shapes: dict[int, tuple[int, int]] = field(default_factory=dict)
    costs: dict[int, Costs] = field(default_factory=dict)
    left: dict[int, str] = field(default_factory=dict)
    dropped: dict[int, str] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    with_alpha: set[int] = field(default_factory=set)


def largest_shape(shape: tuple[int, int], resize: int | None) -> tuple[int, int]:
    return in_whole_blocks(shape, resize / max(shape)) if resize and max(shape) > resize else shape


@serial_blas()
def survey_of(
    source: Model, options: ModelOptions, jobs: int | None, with_costs: bool = True
) -> Survey:
    survey = Survey(replace(source, tree=copy.deepcopy(source.tree)))
    model, tree = survey.model, survey.model.tree
    thumbnails = _settle_images(survey, options, jobs)
    survey.with_alpha = {n for n, each in thumbnails.items() if each.texels[..., 3].min() < 255}
    readers = defaultdict[int, list[Reader]](list)
    for material in tree.get("materials", []):
        for reader in readers_of(tree, material):
            readers[reader.image].append(reader)
    for index, holds in image_uses(tree).holds.items():
        if index in thumbnails:
            own = options.by_role[role_of(holds[:3])]
            cutoff = max((each.cutoff for each in readers[index]), default=0)
            keeps_all = options.keep_texels or own.wants_lossless
            survey.images[index] = ModelImage(model.images[index], holds, own, cutoff, keeps_all)
            survey.shapes[index] = thumbnails[index].shape
    sharing = [
        n for n, each in survey.images.items() if readers[n] and not each.options.wants_lossless
    ]
    if not sharing or (options.keep_texels and options.max_bytes is None):
        return survey
    scene = None if options.keep_texels else read_scene(model)
    seen, doubts = visibilities(tree, scene, thumbnails, options.zoom)
    for index in sharing:
        survey.images[index] = replace(survey.images[index], visibility=seen[index])
    survey.doubts = {n: doubt for n, doubt in doubts.items() if n in sharing}

    def costs(index: int) -> Costs:
        keeps_size = options.keep_texels or any(each.shows_squares for each in readers[index])
        return costs_of(
            survey.images[index], largest_shape(survey.shapes[index], options.resize), keeps_size
        )

    survey.costs = _of_each(costs, sharing, jobs) if with_costs else {}
    return survey


def _settle_images(survey: Survey, options: ModelOptions, jobs: int | None) -> dict[int, Thumbnail]:
    """Find the images that stay as they are or are not needed. Return thumbnails of the others."""
    model, tree = survey.model, survey.model.tree
    left_before = image_uses(tree).left
    if options.drop_alternatives:
        textures.drop_alternatives(tree)
    uses = image_uses(tree)
    survey.left = uses.left | {index: str(error) for index, error in model.unread.items()}
    wanted = [index for index in uses.holds if index not in survey.left]
    read = _of_each(
        lambda n: guarded(_thumbnail, (model.images[n], options.usual.max_pixels)), wanted, jobs
    )
    thumbnails, firsts, originals = {}, dict[tuple, int](), {}
    for index, found in read.items():
        if isinstance(found, Failure):
            survey.left[index] = found.cause
        elif (first := firsts.setdefault((found[1], uses.holds[index]), index)) == index:
            thumbnails[index] = found[0]
        else:
            originals[index] = first
            survey.dropped[index] = f"it is a copy of {model.image_name(first)}"
    textures.redirect(tree, originals)
    # An unknown extension may name an image in a way that we cannot see.
    keeps_unused = options.keep_texels or options.usual.wants_lossless or unknown_extensions(tree)
    for index in (index for index, reason in uses.left.items() if reason == UNUSED):
        if left_before.get(index) != UNUSED:
            survey.dropped[index] = "its texture has it in another form"
        elif not keeps_unused:
            survey.dropped[index] = UNUSED + (
                f", and {model.unread[index]}" if index in model.unread else ""
            )
    survey.left = {
        index: reason for index, reason in survey.left.items() if index not in survey.dropped
    }
    return thumbnails


def _thumbnail(given: tuple[bytes, int]) -> tuple[Thumbnail, bytes]:
    """Return a thumbnail of an image within a limit of pixels, and a digest of its pixels."""
    try:
        raster = read_image(*given)
    except LimitError as error:
        raise LimitError(f"{error}{_RESIZE_HINT}") from None
    pixels = as_bytes(raster)
    stride = -(-max(pixels.shape[:2]) // THUMBNAIL_SIDE)
    digest = hashlib.sha256(repr((pixels.shape, raster.transfer)).encode())
    digest.update(np.ascontiguousarray(raster.pixels).data)
    return Thumbnail(
        (pixels.shape[0], pixels.shape[1]), as_rgba(pixels[::stride, ::stride])
    ), digest.digest()


def _of_each(
    function: Callable[[int], Result], images: Collection[int], jobs: int | None
) -> dict[int, Result]:
    def counted(index: int) -> Result:
        result = function(index)
        progress.report(finished=1)
        return result

    progress.report(added=len(images))
    return dict(zip(images, thread_map(counted, images, jobs or sys.maxsize), strict=True))
