"""Fit the table that keeps the picture's layout, and varies only the tones of its stones."""

import numpy as np
from scipy import ndimage, sparse
from scipy.cluster import hierarchy
from skimage.morphology import h_minima
from skimage.segmentation import watershed

from ...model.channels import spans_of
from ...model.endless import MAX_STONES, Stones, Table
from .blotches import SRGB_OFFSET, is_varied
from .cuts import straight_cut
from .filters import resized
from .structure import Structure
from .surface import Surface

# Pixels of the picture for each label, at the least.
_MIN_LABEL_SIDE = 2
# The joints' strength must rise by this much between two stones.
_MIN_RIDGE = 0.22
# A stone's outline must have this mean strength, or a change of tone would show there.
_MIN_OUTLINE = 0.4
# The stones' tones must make this share of the picture's variance, or they are no real stones.
_MIN_EXPLAINED = 0.1
# Labels above this strength lie in a joint, which keeps its tone.
_IN_JOINT = 0.55
# The fewest labels in a stone.
_MIN_AREA = 24
# A stone may span this share of the picture. A longer one could lie in two repeats at once.
_MAX_SPAN = 0.7
# Stones of one kind differ by at most this in the logarithm of their brightness.
_BRIGHTNESS_RANGE = 0.5
# They differ by at most this in the logarithm of a ratio between colours.
_TINT_RANGE = 0.2


def plain_table(shape: tuple[int, ...]) -> Table:
    """Return the table that repeats the picture as it is."""
    return Table(shape, shape, (1, 1), [np.zeros((1, 2), int)], (straight_cut(),) * 2)


def find_stones(surface: Surface, structure: Structure, max_side: int) -> Stones | None:
    """Return the stones, on at most `max_side` labels a side, or None if there are too few."""
    colours = _base_colour(surface)
    if colours is None:
        return None
    shape = tuple(min(side // _MIN_LABEL_SIDE, max_side) for side in surface.shape)
    tones = np.array([resized(each, shape) for each in colours])
    trials = (_labels(_reduced(each.strength, shape)) for each in structure.joints)
    labels = max(trials, key=lambda each: _explained(tones.mean(0), each))
    numbers = np.arange(1, labels.max() + 1)
    if _explained(tones.mean(0), labels) < _MIN_EXPLAINED:
        return None
    medians = np.transpose([ndimage.median(each, labels, numbers) for each in tones])
    kinds = _kinds(medians)
    order = np.argsort(kinds, kind="stable")
    renumbered = np.r_[0, np.argsort(order) + 1][labels]
    sizes = np.unique(kinds, return_counts=True)[1].tolist()
    return Stones(renumbered, sizes, _centres(renumbered), np.rint(medians[order]).astype(int))


def _base_colour(surface: Surface) -> np.ndarray | None:
    """Return red, green and blue in 8-bit codes, of the first map that the plane varies."""
    for item, span in zip(surface.maps, spans_of(surface.maps), strict=True):
        if is_varied(item):
            planes = np.moveaxis(
                surface.pixels[..., span.start : span.stop - item.has_alpha], -1, 0
            )
            scaled = planes * np.float32(255 / (2**item.depth - 1))
            return np.broadcast_to(scaled, (3, *surface.shape))
    return None


def _reduced(strength: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Return the joints' strength at the labels' size, at which a thin joint must not fade."""
    reach = max(len(strength) // shape[0] // 2, 1)
    return resized(ndimage.maximum_filter(strength, reach, mode="wrap"), shape)


def _labels(strength: np.ndarray) -> np.ndarray:
    """Return the stones' labels, from a watershed of the joints' strength that wraps round."""
    height, width = strength.shape
    relief = ndimage.gaussian_filter(strength, 0.7, mode="wrap")
    margins = (height // 2,) * 2, (width // 2,) * 2
    middle = np.s_[height // 2 : height // 2 + height, width // 2 : width // 2 + width]
    around = np.pad(relief, margins, "wrap")
    seeds = _joined_round(h_minima(around, _MIN_RIDGE)[middle])
    labels = watershed(around, np.pad(seeds, margins, "wrap"))[middle]
    numbers = np.arange(1, labels.max() + 1)
    is_outline = (labels != np.roll(labels, 1, 0)) | (labels != np.roll(labels, 1, 1))
    outlines = np.bincount(labels[is_outline], relief[is_outline], len(numbers) + 1)[
        1:
    ] / np.maximum(np.bincount(labels[is_outline], minlength=len(numbers) + 1)[1:], 1)
    labels = np.where(strength > _IN_JOINT, 0, labels)
    areas = np.bincount(labels.ravel(), minlength=len(numbers) + 1)[1:]
    is_kept = (outlines > _MIN_OUTLINE) & (areas >= _MIN_AREA) & _are_compact(labels, len(numbers))
    is_kept &= np.cumsum(is_kept) <= MAX_STONES
    return np.r_[0, np.cumsum(is_kept) * is_kept][labels]


def _joined_round(is_seed: np.ndarray) -> np.ndarray:
    """Label the connected parts, of which those that meet across a border are one."""
    labels, count = ndimage.label(is_seed, np.ones((3, 3)))
    pairs = np.r_[np.c_[labels[0], labels[-1]], np.c_[labels[:, 0], labels[:, -1]]]
    pairs = pairs[pairs.all(1)]
    graph = sparse.coo_array((np.ones(len(pairs)), pairs.T), (count + 1,) * 2)
    return sparse.csgraph.connected_components(graph, directed=False)[1][labels]


def _are_compact(labels: np.ndarray, count: int) -> np.ndarray:
    """Tell for each stone whether it spans little enough of the picture both ways."""
    spans = []
    for places, side in zip(np.indices(labels.shape), labels.shape, strict=True):
        is_met = np.zeros((count + 1, side), bool)
        is_met[labels, places] = True
        spans.append(is_met[1:].mean(1))
    return np.max(spans, axis=0) <= _MAX_SPAN


def _explained(brightness: np.ndarray, labels: np.ndarray) -> float:
    """Return the share of the brightness's variance that lies between the stones."""
    areas = np.bincount(labels.ravel())[1:]
    means = np.bincount(labels.ravel(), brightness.ravel())[1:] / np.maximum(areas, 1)
    if len(areas) < 2:
        return 0
    spread = (areas * (means - np.average(means, weights=areas)) ** 2).sum()
    return float(spread / (brightness.size * brightness.var() + 1e-9))


def _kinds(tones: np.ndarray) -> np.ndarray:
    """Return a number for each stone, which those share whose tones may be exchanged."""
    logarithms = np.log(tones + 255 * SRGB_OFFSET)
    brightness = logarithms.mean(1, keepdims=True)
    points = np.c_[brightness / _BRIGHTNESS_RANGE, (logarithms - brightness) / _TINT_RANGE]
    return hierarchy.fcluster(hierarchy.linkage(points, "complete", "chebyshev"), 1, "distance")


def _centres(labels: np.ndarray) -> np.ndarray:
    """Return each stone's middle among the labels, as a mean round the borders."""
    numbers, centres = np.arange(1, labels.max() + 1), []
    for places, side in zip(np.indices(labels.shape), labels.shape, strict=True):
        angles = 2 * np.pi * places / side
        sines, cosines = (ndimage.mean(wave(angles), labels, numbers) for wave in (np.sin, np.cos))
        centres.append(np.rint(np.arctan2(sines, cosines) * side / (2 * np.pi)) % side)
    return np.transpose(centres).astype(int)
