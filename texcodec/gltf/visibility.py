"""Find how much the lit model shows of each image: which texels, how large, and how strongly.

Points are spread evenly over each material's surface. Each reads its textures as a GPU would, and
its weight is the pixels that it stands for times the gain of the shading there.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..system import progress
from ..system.threads import thread_map
from . import shading
from .coverage import covered_texels, wrapped
from .document import Json
from .readers import Reader, animated_materials, readers_of
from .scene import Primitive, Scene

# Pixels that the whole model spans at a zoom of 1.
WHOLE_VIEW = 1024
# Points on each material's surface. An image keeps at most twice as many.
_POINTS = 12000
# The share of the pixels that is seen at the nearest zoom, from twice as near, and from afar.
_VIEWS = {1: 0.7, 2: 0.05, 1 / 3: 0.25}
# The mipmap levels that the slant of a surface adds, as a rule.
_SLANT = 0.4
# A triangle reads one flat colour if a texel spans 2 to the power of minus this many pixels.
_FLAT_LEVEL = -8
# Texels a side, at most, of the copy of an image from which the shading is worked out.
THUMBNAIL_SIDE = 256


class Thumbnail(NamedTuple):
    """Hold an image's (height, width), and evenly spread 8-bit RGBA texels of it."""

    shape: tuple[int, int]
    texels: np.ndarray


class Points(NamedTuple):
    """Hold each point's `uv` within the image, its mipmap `level`, and its RGBA `weights`."""

    uv: np.ndarray
    level: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True)
class Visibility:
    """Hold the points of one image, and the bits of its covered texels, or None if all are."""

    shape: tuple[int, int]
    points: Points
    bits: np.ndarray | None

    @property
    def covered(self) -> np.ndarray | None:
        if self.bits is None:
            return None
        return np.unpackbits(self.bits, axis=1, count=self.shape[1]).view(bool)

    @property
    def is_palette(self) -> bool:
        """Return whether most of the surface is whole faces that each read one colour."""
        weights = self.points.weights.sum(1)
        return bool(weights[self.points.level <= _FLAT_LEVEL].sum() > weights.sum() / 2)


@dataclass
class _Gathered:
    points: list[Points] = field(default_factory=list)
    bits: np.ndarray | None = None
    is_whole: bool = False


def visibilities(
    tree: Json, scene: Scene | None, thumbnails: dict[int, Thumbnail], zoom: float
) -> tuple[dict[int, Visibility], dict[int, str]]:
    """Return the visibility of each image with a thumbnail, and why some count as wholly visible.

    With no scene they all do.
    """
    readers = {
        number: found
        for number, material in enumerate(tree.get("materials", []))
        if (found := [each for each in readers_of(tree, material) if each.image in thumbnails])
    }
    pixel = scene.diameter(set(readers)) / (WHOLE_VIEW * zoom) if scene else 0
    animated = animated_materials(tree)

    def of_material(number: int) -> tuple[str, list[tuple[Points, np.ndarray | None]]]:
        own = readers[number]
        doubt = _doubt(scene, number, own, number in animated) if scene else ""
        if not scene or doubt:
            return doubt, [(_everywhere(each, thumbnails[each.image].shape), None) for each in own]
        points = _points_on(scene.primitives[number], own, thumbnails, pixel)
        covers = _covers(scene.primitives[number], own, thumbnails)
        progress.report(finished=1)
        return "", list(zip(points, covers, strict=True))

    progress.report(added=len(readers))
    gathered, doubts = defaultdict[int, _Gathered](_Gathered), dict[int, str]()
    for own, (doubt, parts) in zip(readers.values(), thread_map(of_material, readers), strict=True):
        for reader, (points, bits) in zip(own, parts, strict=True):
            entry = gathered[reader.image]
            entry.points.append(points)
            entry.is_whole |= bits is None
            entry.bits = bits if entry.bits is None or bits is None else entry.bits | bits
            doubts |= {reader.image: doubt} if doubt else {}
    return {
        image: Visibility(
            thumbnails[image].shape, _joined(each.points), None if each.is_whole else each.bits
        )
        for image, each in gathered.items()
    }, doubts


def _doubt(scene: Scene, material: int, readers: list[Reader], is_animated: bool) -> str:
    """Return why the mesh cannot tell what a material reads, or "" if it can."""
    if material in scene.unread:
        return scene.unread[material]
    if not scene.primitives.get(material):
        return "no mesh has its material"
    if any(r.uv_set not in each.uvs for r in readers for each in scene.primitives[material]):
        return "its UVs are morphed or missing"
    return "its material is animated" * is_animated


def _everywhere(reader: Reader, shape: tuple[int, int]) -> Points:
    """Return points for an image of which each texel may be seen as one pixel."""
    uv = np.random.default_rng(0).random((_POINTS, 2), np.float32)
    weights = shading.usual_gains(reader.slot) * shape[0] * shape[1] / _POINTS
    return Points(uv, np.zeros(_POINTS, np.float32), np.tile(np.float32(weights), (_POINTS, 1)))


def _corners(
    primitives: list[Primitive], reader: Reader, chosen: np.ndarray | None = None
) -> np.ndarray:
    """Return the (triangle, corner, uv) in the reader's image, of all or the chosen triangles."""
    uvs = np.concatenate([each.uvs[reader.uv_set][each.indices] for each in primitives])
    return (uvs if chosen is None else uvs[chosen]) @ reader.matrix[:, :2].T + reader.matrix[:, 2]


def _covers(
    primitives: list[Primitive], readers: list[Reader], thumbnails: dict[int, Thumbnail]
) -> list[np.ndarray]:
    """Return the bits of the texels that each reader reads. Most read alike, and share the work."""
    found: dict[tuple, np.ndarray] = {}

    def cover(reader: Reader) -> np.ndarray:
        shape = thumbnails[reader.image].shape
        if (key := (shape, reader.wraps, reader.uv_set, reader.matrix.tobytes())) not in found:
            covered = covered_texels(_corners(primitives, reader), shape, reader.wraps)
            found[key] = np.packbits(covered, axis=1)
        return found[key]

    return list(map(cover, readers))


def _points_on(
    primitives: list[Primitive],
    readers: list[Reader],
    thumbnails: dict[int, Thumbnail],
    pixel: float,
) -> list[Points]:
    random = np.random.default_rng(0)
    totals = np.cumsum(
        np.concatenate([each.areas * each.copies for each in primitives]), dtype=float
    )
    chosen = np.searchsorted(totals, (np.arange(_POINTS) + 0.5) / _POINTS * totals[-1])
    pixels = np.concatenate([each.areas for each in primitives])[chosen] / pixel**2
    pixels *= random.choice(list(_VIEWS), _POINTS, p=list(_VIEWS.values())) ** 2
    shares = random.dirichlet(np.ones(3), _POINTS)[..., None]
    places, texels = [], {}
    for reader in readers:
        corners, (shape, thumbnail) = _corners(primitives, reader, chosen), thumbnails[reader.image]
        uv = _within_image((corners * shares).sum(1), reader.wraps)
        spanned = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2 * shape[0] * shape[1]
        level = np.log2(np.maximum(spanned / pixels, 4.0**_FLAT_LEVEL / 4)) / 2 + _SLANT
        places.append(
            (uv, (level if reader.has_mipmaps else np.minimum(level, 0)).astype(np.float32))
        )
        rows, columns = (uv[:, ::-1] * thumbnail.shape[:2]).astype(int).T
        texels[reader.name] = thumbnail[rows, columns] / np.float32(255)
    gains, opacity = (
        shading.gains_at(readers[0].material, texels, _POINTS),
        shading.opacity_at(readers[0].material, texels),
    )
    found = []
    for reader, place in zip(readers, places, strict=True):
        weights = np.tile(np.float32(shading.usual_gains(reader.slot)), (_POINTS, 1))
        weights[:, :3] = gains.get(reader.name, weights[:, :3]) * opacity
        found.append(Points(*place, weights * np.float32(totals[-1] / pixel**2 / _POINTS)))
    return found


def _within_image(uv: np.ndarray, wraps: tuple[int, int]) -> np.ndarray:
    """Return coordinates from 0 to below 1, to a small share of a texel of any image."""
    steps = 1 << 20
    whole = np.floor(uv.clip(-steps, steps) * steps).astype(np.int64)
    inside = [wrapped(each, steps, wrap) for each, wrap in zip(whole.T, wraps, strict=True)]
    return np.array(inside, np.float32).T / steps


def _joined(parts: list[Points]) -> Points:
    """Return all the points, or if they are many a choice among them with the same total weight."""
    uv, level, weights = (np.concatenate(each) for each in zip(*parts, strict=True))
    sums, count = weights.sum(1, dtype=float), 2 * _POINTS
    if len(sums) <= count or not sums.any():
        return Points(uv, level, weights)
    chosen = np.searchsorted(sums.cumsum(), (np.arange(count) + 0.5) / count * sums.sum())
    scale = sums.sum() / count / sums[chosen]
    return Points(uv[chosen], level[chosen], (weights[chosen] * scale[:, None]).astype(np.float32))
