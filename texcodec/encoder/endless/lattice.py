"""Fit the table of shifts along a lattice, at which the pattern of every map falls on itself."""

from dataclasses import dataclass, replace

import numpy as np

from ...model.endless import Cuts, Table
from ...system.threads import thread_map
from .cuts import straight_cut
from .filters import autocorrelation, band_of, resized
from .joints import Joints, guide_of
from .matching import Matcher, distances, peaks_of, repeating_score
from .patches import CELLS, allowed_spans, cuts_for, usual_cells
from .periods import period_of
from .structure import Structure

# The most places that a cell keeps.
_CHOICES = 12
# A place fits if its joints correlate with the cell's by this share of what the best others do.
_FITTING_SHARE = 0.7
# The same for the tones of a pattern, where a wrong one is glaring.
_FITTING_TONE_SHARE = 0.85
# In such shares: the price of a place that many cells use.
_USE_PRICE = 0.15
# The price of a place in line with another choice of the same cell.
_LINE_PRICE = 0.15
# The places of one cell lie at least this share of the picture apart.
_APART = 1 / 12
# Fewer cells are tried if less than this share of the cuts lies in joints.
_WELL_JOINED = 0.8
# They are kept if the share grows by this factor.
_GAIN_FOR_FEWER_CELLS = 1.15
# Joints match by chance by this much times their width, as a share of the picture.
_CHANCE = 25
# Tones are compared with this many pixels a side.
_TONE_SIDE = 128
# In pixels of that size: the blurs between which a pattern's tones lie.
_TONE_BAND = (0.7, 16)
# A plane's tones belong to the pattern if they correlate this well with their repeats.
_PATTERN_TONES = 0.6


@dataclass(frozen=True)
class Pattern:
    """Hold the joints that repeat best, and the planes whose tones repeat with them.

    `regularity` is how much better than chance the joints fit other places. `has_tones` says
    whether the brightness itself repeats, as in a chequer.
    """

    joints: Joints
    guide: np.ndarray
    tones: np.ndarray
    regularity: float
    has_tones: bool


def find_pattern(structure: Structure) -> Pattern:
    """Return what repeats in the surface, however weakly."""
    regularities = thread_map(regularity_of, structure.joints)
    chosen = int(np.argmax(regularities))
    shape = tuple(min(side, _TONE_SIDE) for side in structure.planes.shape[1:])
    planes = [*structure.planes, structure.direction()]
    tones = band_of(np.array([resized(plane, shape) for plane in planes]), *_TONE_BAND)
    tones[-1] /= tones[-1].std() + 1e-6
    repeats = [repeating_score(autocorrelation(plane[None]), passed_over=1) for plane in tones]
    return Pattern(
        replace(structure.joints[chosen], are_regular=True),
        guide_of(structure.joints, chosen),
        tones[np.greater(repeats, _PATTERN_TONES)],
        regularities[chosen],
        repeats[0] > _PATTERN_TONES,
    )


def regularity_of(joints: Joints) -> float:
    """Return how much better than chance the joints of a few cells fit other places."""
    shape = joints.strength.shape
    reduction = int(np.clip(joints.width, 1, 4))
    guide = resized(joints.strength, tuple(side // reduction for side in shape))[None]
    matcher = Matcher(guide, guide, (CELLS, CELLS))
    diagonal = matcher.corners()[:: CELLS + 1]
    scores = [repeating_score(matcher.correlations(corner)) for corner in diagonal]
    return float(np.mean(scores)) - _CHANCE * joints.width / min(shape)


def fit_lattice(structure: Structure, pattern: Pattern, knots: int) -> Table:
    """Return the table. On an axis that does not wrap, the plane has the pattern's own period."""
    guide = pattern.guide[None]
    period = [
        side if structure.wraps[axis] or axis == structure.fixed_axis else period_of(guide, axis)
        for axis, side in enumerate(guide.shape[1:])
    ]
    shares = np.divide(period, guide.shape[1:])
    laid = [
        _cells_and_cuts(structure, pattern.joints, axis, shares[axis], knots) for axis in (0, 1)
    ]
    cells, cuts = zip(*laid, strict=True)
    matcher = Matcher(guide, guide[:, : period[0], : period[1]], cells)
    spans = allowed_spans(matcher.shape, matcher.cell, structure.wraps)
    if structure.fixed_axis is not None:
        spans[structure.fixed_axis] = 0, 1
    found = _fitting_places(matcher, _tone_matcher(pattern.tones, shares, cells), spans)
    full_period = np.rint(period * structure.scales).astype(int)
    places = []
    for index, (each, corner) in enumerate(zip(found, matcher.corners(), strict=True)):
        full_corner = np.array(divmod(index, cells[1])) * full_period // cells
        places.append(
            np.rint((each - corner) * structure.scales + full_corner).astype(int) % structure.shape
        )
    return Table(structure.shape, tuple(full_period.tolist()), cells, places, cuts)


def _cells_and_cuts(
    structure: Structure, joints: Joints, axis: int, share: float, knots: int
) -> tuple[int, Cuts]:
    """Return the cells in a period of this share of the picture, and their cuts.

    Large slabs need large cells, so that there is a joint near each border.
    """
    if axis == structure.fixed_axis:
        return 1, straight_cut()
    most = round(share * usual_cells(structure, axis))
    best = most, *cuts_for(structure, joints, axis, most / share, knots)
    fewest = 2 if structure.wraps[axis] else round(share * CELLS)
    for cells in range(most - 1, fewest - 1, -1):
        if best[2] < _WELL_JOINED:
            tried = cells, *cuts_for(structure, joints, axis, cells / share, knots)
            best = tried if tried[2] > _GAIN_FOR_FEWER_CELLS * best[2] else best
    return best[:2]


def _tone_matcher(tones: np.ndarray, shares: np.ndarray, cells: tuple[int, ...]) -> Matcher | None:
    if not len(tones):
        return None
    height, width = np.rint(shares * tones.shape[1:]).astype(int)
    return Matcher(tones, tones[:, :height, :width], cells)


def _fitting_places(matcher: Matcher, tones: Matcher | None, spans: np.ndarray) -> list[np.ndarray]:
    """Return the places that each cell may take, in pixels of the guide."""

    def candidates(index: int) -> tuple[np.ndarray, np.ndarray]:
        correlations = matcher.correlations(matcher.corners()[index])
        if tones:
            alike = tones.correlations(tones.corners()[index])
            fits = alike >= _FITTING_TONE_SHARE * repeating_score(alike, passed_over=1)
            nearest = (
                np.rint(np.arange(n) * m / n).astype(int) % m
                for n, m in zip(matcher.shape, tones.shape, strict=True)
            )
            correlations = np.where(fits[np.ix_(*nearest)], correlations, -1)
        places, scores = peaks_of(correlations, spans)
        good = repeating_score(correlations, spans) or repeating_score(correlations, spans, 0)
        return places, np.minimum(scores / max(good, 0.01), 1) + scores / 100

    count, taken = len(matcher.corners()), np.empty((0, 2), int)
    chosen: list[np.ndarray] = []
    for places, merits in thread_map(candidates, range(count)):
        uses = (distances(places[:, None], taken, matcher.shape).max(2) < _APART).sum(1)
        usual = (2 * _APART) ** 2 * _CHOICES * count
        chosen.append(_spread_out(places, merits, _USE_PRICE * uses / usual, matcher.shape))
        taken = np.concatenate([taken, chosen[-1]])
    return chosen


def _spread_out(
    places: np.ndarray, merits: np.ndarray, prices: np.ndarray, shape: tuple[int, ...]
) -> np.ndarray:
    """Return the places that fit, best first, and no two of them close together."""
    kept: list[np.ndarray] = []
    is_open = merits >= min(_FITTING_SHARE, merits.max())
    while len(kept) < _CHOICES and is_open.any():
        best = int(np.argmax(np.where(is_open, merits - prices, -np.inf)))
        # The best place nearby, since the price may have tipped the choice off its peak.
        is_near = distances(places, places[best], shape).max(1) < _APART / 4
        kept.append(places[np.argmax(np.where(is_near & is_open, merits, -np.inf))])
        apart = distances(places, kept[-1], shape)
        is_open &= apart.max(1) >= _APART
        prices = prices + _LINE_PRICE * (apart.min(1) < _APART / 4)
    return np.array(kept)
