"""Score a decoded image or material against its source, and set the two side by side."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..container.frame import MAGIC
from ..decoder.maps import decode_rasters
from ..decoder.opening import open_file
from ..errors import InputError
from ..imagefiles.raster import Raster
from ..imagefiles.read import read_image
from ..imagefiles.write import write_image
from ..options import View
from .lighting import lit_views
from .metrics import Metric, in_layout_of, score

# Pixels between the two halves of a side-by-side image.
_GUTTER = 8


Scores = dict[str, float | None]


def read_other(data: bytes, max_pixels: int) -> dict[str, Raster]:
    """Return the maps of a .txc file, or the one image of an image file."""
    if data.startswith(MAGIC):
        return decode_rasters(open_file(data, max_pixels), View(max_pixels=max_pixels))
    return {"": read_image(data, max_pixels)}


class Comparison(NamedTuple):
    """Hold the `scores` of an image or of a lit surface, and the two images that were `seen`."""

    scores: Scores
    by_map: dict[str, Scores]
    seen: tuple[np.ndarray, np.ndarray]


def compare(
    sources: dict[str, Raster], others: dict[str, Raster], plugins: dict[str, Metric]
) -> Comparison:
    """Score an image, or each map of a material and its lit surface."""
    if ("" in sources) != ("" in others):
        raise InputError(
            "it holds a material, so give the source's folder or zip file"
            if "" in sources
            else "it holds one picture, and the source is a material"
        )
    if unknown := set(others) - set(sources):
        raise InputError(f"the source has no map named {min(unknown)}")
    pixels = {name: _on_range_of(sources[name], other) for name, other in others.items()}
    by_map = {
        name: score(sources[name].pixels, each, plugins) | angular_errors(sources[name], each)
        for name, each in pixels.items()
    }
    if "" in sources:
        return Comparison(by_map[""], {}, (sources[""].pixels, pixels[""]))
    wanted, found = lit_views(sources), lit_views(others)
    return Comparison(score_views(wanted, found, plugins), by_map, (wanted[0], found[0]))


def _on_range_of(source: Raster, other: Raster) -> np.ndarray:
    """Return the other's pixels, with any floats put on the source's range."""
    return (other.with_transfer(source.transfer) if source.is_float else other).pixels


def score_views(
    sources: list[np.ndarray], others: list[np.ndarray], plugins: dict[str, Metric]
) -> Scores:
    """Return the mean of each score over the views of a lit surface."""
    found = [score(source, other, plugins) for source, other in zip(sources, others, strict=True)]
    return {
        name: None if value is None else float(np.mean([each[name] or 0 for each in found]))
        for name, value in found[0].items()
    }


def angular_errors(source: Raster, other: np.ndarray) -> dict[str, float]:
    """Return the mean and the 99th percentile of the angles between normals, in degrees."""
    if source.pixels.shape[:2] != other.shape[:2] or not (source.meaning and source.meaning.green):
        return {}
    evidence = source.evidence
    a, b = (
        evidence.vectors(source.transfer.values(p))
        for p in (source.pixels, in_layout_of(other, source.pixels))
    )
    angles = np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=2), (a * b).sum(2)))
    return {
        "angular_error": float(angles.mean()),
        "angular_error_99": float(np.quantile(angles, 0.99)),
    }


def sizes(size: int, sources: Collection[np.ndarray], source_size: int) -> dict[str, float]:
    """Return a file's size in several ways. A material's pixels are those of its largest map."""
    return {
        "bytes": size,
        "bits_per_pixel": 8 * size / max(each.shape[0] * each.shape[1] for each in sources),
        "ratio_raw": sum(each.nbytes for each in sources) / size,
        "ratio_source": source_size / size,
    }


def side_by_side(source: np.ndarray, other: np.ndarray, suffix: str) -> bytes:
    """Return an image file with both at 1:1, the source on the left."""
    left = source.shape[1] + _GUTTER
    shape = max(len(source), len(other)), left + other.shape[1], *source.shape[2:]
    sheet = np.full(shape, np.iinfo(source.dtype).max, source.dtype)
    sheet[: len(source), : source.shape[1]] = source
    sheet[: len(other), left:] = in_layout_of(other, source)
    return write_image(Raster(sheet), suffix).data
