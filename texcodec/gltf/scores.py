"""Score a model's images against those of its source, where the triangles show them."""

import math

import numpy as np

from ..errors import InputError
from ..imagefiles.raster import Raster, as_rgba
from ..imagefiles.read import read_image
from .convert import Workers, decode_images
from .document import Model
from .images import as_bytes
from .lit_error import read_at
from .options import ModelOptions
from .readers import readers_of
from .survey import survey_of


def shown_psnr(source: Model, other: Model, *, max_pixels: int) -> tuple[float, dict[str, float]]:
    """Return the PSNR of all images and of each by name, weighted as the encoder weights them."""
    if any(
        len(source.tree.get(k, [])) != len(other.tree.get(k, [])) for k in ("images", "materials")
    ):
        raise InputError("it has other images or materials than the source")
    source, other = (decode_images(each, max_pixels, Workers())[0] for each in (source, other))
    options = ModelOptions.among({"max_pixels": max_pixels, "drop_alternatives": True})
    survey, totals = survey_of(source, options, None, with_costs=False), {}
    counterparts = _counterparts(survey.model, other)
    for index, image in survey.images.items():
        if seen := image.visibility:
            ours = image.source()
            theirs = read_image(other.images[counterparts.get(index, index)], max_pixels)
            wanted, found = (
                read_at(_as_rgba(each, ours), seen.points, seen.shape) for each in (ours, theirs)
            )
            weights = seen.points.weights.astype(float)
            totals[index] = (weights * (found - wanted) ** 2).sum(), weights.sum()
    if not totals:
        raise InputError("no material of the source reads an image that can be scored")
    by_name = {source.image_name(index): _psnr(*each) for index, each in totals.items()}
    return _psnr(*np.sum(list(totals.values()), 0)), by_name


def _counterparts(source: Model, other: Model) -> dict[int, int]:
    """Return the image that the same slot reads in the other model. A flat one has no slot."""
    found = dict[int, int]()
    for ours, theirs in zip(
        *(each.tree.get("materials", []) for each in (source, other)), strict=True
    ):
        by_name = {each.name: each.image for each in readers_of(other.tree, theirs)}
        found |= {
            r.image: by_name[r.name] for r in readers_of(source.tree, ours) if r.name in by_name
        }
    return found


def _as_rgba(raster: Raster, like: Raster) -> Raster:
    return Raster(as_rgba(as_bytes(raster)), meaning=like.meaning)


def _psnr(error: float, weight: float) -> float:
    return 10 * math.log10(255**2 * weight / error) if error else math.inf
