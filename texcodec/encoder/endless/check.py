"""Render the plane of a table, and measure the harm that it does to the source's structure."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ... import fft
from ...model.endless import Table
from ...model.filters import box_halved
from .filters import band_of
from .laying import laid, origins
from .matching import repeating_score
from .neighbours import SIDE, Neighbours, squares_at
from .structure import Structure

# The window that is rendered has this many sources a side.
_SOURCES = 2
# Objects are looked at in the picture at about these sizes, in pixels a side.
_OBJECT_SIDES = (256, 128)
# Patterns are looked at in the picture at about this size.
_PATTERN_SIDE = 256
# In pixels of that size: the blurs between which a pattern lies.
_PATTERN_BAND = (0.5, 12)
# Contrast under this, in the units of the planes, is too faint to be a pattern.
_FAINT_PATTERN = 0.15
# Squares that are picked along the cuts.
_SQUARES = 600
# The worst cuts are those that the eye finds, so this quantile of the squares counts.
_WORST_SQUARES = 0.95
# A square is like another within this share of its own contrast, even in a source of exact copies.
_ALIKE = 0.1
# This quantile of the steps at the cuts is compared with the next of the source's steps.
_WORST_STEPS = 0.998
_STEEPEST_STEPS = 0.9999
# In the units of the planes: a step that is too small to be seen.
_UNSEEN_STEP = 0.03


@dataclass(frozen=True)
class Harm:
    """Hold the measures of one plane.

    `pattern` is the correlation that the source has with itself, and the plane has lost.
    `objects` says how many times stranger than the source the plane is at its cuts.
    `steps` says how many times steeper than any in the source the steps at the cuts are.
    """

    pattern: float
    objects: float
    steps: float


class Checker:
    """Compare planes with one source. Their tables must be for its working size."""

    def __init__(self, structure: Structure) -> None:
        self._structure, self._planes = structure, structure.planes
        self._shape = np.array(self._planes.shape[1:])
        joints = max(structure.joints, key=lambda each: each.prominence)
        hints = [each / (each.std() + 1e-6) for each in (joints.strength, structure.direction())]
        self._laid = np.concatenate([self._planes, hints])

    def harm_of(self, table: Table) -> Harm:
        """Return the measures of the plane that this table makes."""
        shape = tuple((_SOURCES * self._shape).tolist())
        window, places = laid(self._laid, table, shape), origins(table, shape)
        shifts = (places - np.indices(shape, np.int32)) % self._shape[:, None, None]
        is_cut = np.zeros(shape, bool)
        is_cut[1:] = (shifts[:, 1:] != shifts[:, :-1]).any(0)
        is_cut[:, 1:] |= (shifts[..., 1:] != shifts[..., :-1]).any(0)
        cuts, planes = np.argwhere(is_cut[1:, 1:]) + 1, window[: len(self._planes)]
        small = self._reduced(window, _PATTERN_SIDE)
        lost = self._source_correlations - self._correlations(small)
        return Harm(
            max(repeating_score(each, passed_over=2) for each in lost),
            self._strangeness(planes, shifts, cuts) if len(cuts) else 0,
            self._steepness(planes, cuts) if len(cuts) else 0,
        )

    def _level(self, side: int) -> int:
        return max(round(np.log2(np.sqrt(self._shape.prod()) / side)), 0)

    def _reduced(self, planes: np.ndarray, side: int) -> np.ndarray:
        for _ in range(self._level(side)):
            planes = box_halved(planes)
        return planes

    @cached_property
    def _source_correlations(self) -> np.ndarray:
        repeats = [_SOURCES if wraps else 1 for wraps in self._structure.wraps]
        return self._correlations(self._reduced(np.tile(self._laid, repeats), _PATTERN_SIDE))

    def _correlations(self, planes: np.ndarray) -> np.ndarray:
        """Return each plane's correlation with itself, at shifts of up to half a source."""
        reach = (self._shape >> self._level(_PATTERN_SIDE)) // 2
        bands, sides = band_of(planes, *_PATTERN_BAND), planes.shape[1:]
        shifts = [np.r_[:each, -each:0] for each in reach]
        overlaps = np.outer(*(n - np.abs(each) for n, each in zip(sides, shifts, strict=True)))
        padded = tuple((sides + reach).tolist())
        sums = [fft.correlations(b[None], b[None], padded)[np.ix_(*shifts)] for b in bands]
        products = np.array(sums) / overlaps
        return products / np.maximum(products[:, :1, :1], _FAINT_PATTERN**2)

    @cached_property
    def _neighbours(self) -> dict[int, tuple[np.ndarray, Neighbours]]:
        reduced = {self._level(side): self._reduced(self._planes, side) for side in _OBJECT_SIDES}
        return {level: (planes, Neighbours(planes)) for level, planes in reduced.items()}

    def _strangeness(self, window: np.ndarray, shifts: np.ndarray, cuts: np.ndarray) -> float:
        """Return how far squares on the cuts are from any in the source, beside uncut squares."""
        picked = cuts[np.random.default_rng(0).integers(len(cuts), size=_SQUARES)]
        ratios, reduced = [], [window]
        for level, (source, neighbours) in self._neighbours.items():
            while len(reduced) <= level:
                reduced.append(box_halved(reduced[-1]))
            reach = SIDE // 2 << level
            centres = picked.clip(reach, np.array(window.shape[1:]) - reach - 1)
            # A square is still much like the places that its parts came from, so those are barred.
            corners = [centres + reach // 2 * np.array([y, x]) for y in (-1, 1) for x in (-1, 1)]
            barred = [(centres + shifts[:, *at.T].T) % self._shape >> level for at in corners]
            cut, uncut = (
                squares_at(reduced[level], centres >> level),
                squares_at(source, barred[-1]),
            )
            # A fade lowers contrast, and with it the distances, though the eye sees a smear there.
            contrasts = [np.linalg.norm(each, axis=1).mean() + 1e-6 for each in (cut, uncut)]
            distances = neighbours.distances(cut, barred), neighbours.distances(uncut, barred[-1:])
            worst = np.hypot(np.quantile(distances, _WORST_SQUARES, 1) / contrasts, _ALIKE)
            ratios.append(worst[0] / worst[1])
        return float(max(ratios))

    @cached_property
    def _steepest(self) -> np.ndarray:
        steps = [np.abs(np.diff(self._planes, axis=axis))[:, ::2, ::2] for axis in (1, 2)]
        found = [np.quantile(each, _STEEPEST_STEPS, (1, 2)) for each in steps]
        return np.maximum(*found) + _UNSEEN_STEP

    def _steepness(self, window: np.ndarray, cuts: np.ndarray) -> float:
        """Return the steps at the cuts over the source's steepest, in the plane that is worst."""
        rows, columns = cuts.T
        here, before = window[:, rows, columns], ((rows - 1, columns), (rows, columns - 1))
        steps = np.maximum(*(np.abs(here - window[:, y, x]) for y, x in before))
        return float((np.quantile(steps, _WORST_STEPS, 1) / self._steepest).max())
