"""Reach a size or an error with little more than one pass over the tiles.

A few tiles calibrate a cheap estimate, which sets the step for all. What is left of the miss is
made up by coding some of the tiles again, at a slightly different step.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...model.layers import COARSEST_STEP, FINEST_STEP, MAX_TILE_STEP
from ..search import search, solve
from .draft import Draft
from .rate_estimate import RateEstimator
from .tiles import LayerCoder

# This share of the tiles is coded to calibrate the estimate.
_PROBED_SHARE = 1 / 8
# Times that they may be coded before the step is set.
_MAX_PROBES = 3
# A probe is good enough once it changes the step by less than this many 256ths of an octave.
_SETTLED = 32
# The tiles that are coded again change by about this much, which cannot be seen.
_UNSEEN_CHANGE = 0.12
# Multiples of the golden ratio order the tiles evenly.
_GOLDEN_SHARE = 0.618034


@dataclass(frozen=True)
class Limit:
    """Say that `measure` of the finished draft must lie within `slack` below `most`.

    The measure is about `fixed` plus the tiles' bytes or, if not `is_size`, their squared errors.
    """

    measure: Callable[[Draft], float]
    most: float
    slack: float
    is_size: bool
    fixed: float = 0

    @property
    def aim(self) -> float:
        return self.most * (1 - self.slack / 2)


class RateControl:
    """Move the steps of some layers together. A shift is counted from their steps in `draft`."""

    def __init__(
        self, draft: Draft, coders: list[LayerCoder], estimators: list[RateEstimator]
    ) -> None:
        self._coders, self._estimators = coders, estimators
        self._steps = [draft.detail.layers[coder.index].step for coder in coders]
        # Any run of this order is spread over the whole picture.
        self._tiles = np.argsort(np.arange(len(draft.areas)) * _GOLDEN_SHARE % 1).tolist()

    def coded(self, draft: Draft, shift: int = 0, tiles: list[int] | None = None) -> Draft:
        """Code tiles with the layers' steps moved, which leaves their other tiles out of date."""
        for coder, step in zip(self._coders, self._steps, strict=True):
            moved = min(max(step + shift, FINEST_STEP), COARSEST_STEP)
            draft = draft.with_layer(
                coder.index, replace(draft.detail.layers[coder.index], step=moved)
            )
            draft = coder.code(draft, self._tiles if tiles is None else tiles)
        return draft

    def near(self, draft: Draft, limit: Limit) -> Draft:
        """Return the draft with all its tiles coded at the step that the probes point to."""
        shares = self._estimates(0, limit)
        probed = self._tiles[: math.ceil(_PROBED_SHARE * len(self._tiles))]
        if shares[probed].mean() < shares.mean() / 2:
            probed = sorted({*probed, int(shares.argmax())})
        shift = 0
        for _ in range(_MAX_PROBES):
            draft = self.coded(draft, shift, probed)
            scale = (self._found(draft, probed, limit) + 1) / (
                self._estimates(shift, limit)[probed].sum() + 1
            )
            wanted = max(limit.aim - limit.fixed, limit.aim / 8) / scale
            last, shift = (
                shift,
                self._solve(lambda s: self._estimates(s, limit).sum(), wanted, limit),
            )
            if abs(shift - last) < _SETTLED:
                break
        return draft if len(self._tiles) == 1 else self.coded(draft, shift)

    def on_limit(self, draft: Draft, limit: Limit) -> Draft | None:
        """Return the draft with enough tiles coded again to meet the limit, or None if
        no step does.
        """
        present = limit.measure(draft)
        if limit.most * (1 - limit.slack) <= present <= limit.most:
            return draft
        shift = draft.detail.layers[self._coders[0].index].step - self._steps[0]
        shares = self._estimates(shift, limit)[self._tiles].cumsum() + 1e-9
        miss = abs(math.log((present + 1e-9) / limit.aim))
        count = 1 + int(np.searchsorted(shares, shares[-1] * miss / _UNSEEN_CHANGE))
        found = None
        if count < len(self._tiles):
            found = self._corrected(draft, limit, present, shift, self._tiles[:count])
        return found or self._corrected(draft, limit, present, shift, self._tiles)

    def _corrected(
        self, draft: Draft, limit: Limit, present: float, shift: int, tiles: list[int]
    ) -> Draft | None:
        is_whole, latest = len(tiles) == len(self._tiles), draft
        scale = (self._found(draft, tiles, limit) + 1) / (
            self._estimates(shift, limit)[tiles].sum() + 1
        )
        rest = max(present - scale * self._estimates(shift, limit)[tiles].sum(), 0)

        def attempt(wanted: int) -> tuple[float, Draft]:
            nonlocal latest
            if wanted == shift:
                return present, draft
            if is_whole:
                latest = self.coded(latest, wanted)
            for coder in [] if is_whole else self._coders:
                latest = coder.code(latest, tiles, wanted - shift)
            return limit.measure(latest), latest

        def estimate(wanted: float) -> float:
            return rest + scale * self._estimates(wanted, limit)[tiles].sum()

        shifts = (
            self._shifts
            if is_whole
            else range(shift - MAX_TILE_STEP // 8, shift + MAX_TILE_STEP // 8)
        )
        return search(
            attempt, estimate, shifts, shift, limit.most, limit.slack, rising=not limit.is_size
        )

    @property
    def _shifts(self) -> range:
        return range(FINEST_STEP - min(self._steps), COARSEST_STEP - max(self._steps) + 1)

    def _solve(self, estimate: Callable[[float], float], wanted: float, limit: Limit) -> int:
        return solve(estimate, self._shifts, wanted, rising=not limit.is_size)

    def _estimates(self, shift: float, limit: Limit) -> np.ndarray:
        by_tile = RateEstimator.sizes if limit.is_size else RateEstimator.errors
        return np.sum(
            [
                by_tile(s, step + shift)
                for s, step in zip(self._estimators, self._steps, strict=True)
            ],
            axis=0,
        )

    def _found(self, draft: Draft, tiles: list[int], limit: Limit) -> float:
        coded = [draft.tiles[coder.index][tile] for coder in self._coders for tile in tiles]
        return sum(len(c.stream) if limit.is_size else c.squared_error for c in coded)
