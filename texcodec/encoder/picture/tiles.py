"""Code one layer's tiles."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...model.layers import step_size
from ...native.encoder import STEP_REGIONS, CodedTile, Search, TileJob, encode_tile
from ...system import progress
from ...system.threads import thread_map
from .draft import Area, Draft
from .regions import MAX_REGION_STEP, REGION, REGION_STEPS_PER_OCTAVE
from .tuning import Effort, LayerTuning

# The squared error, in steps, that a bit of a block's own slope must remove.
_SLOPE_PRICE = 0.5
# In the search for blocks, a coefficient of c steps costs log2(1 + this * c^2).
_SHARPNESS = 2.0
# A block that is not lapped costs this share more, since its edges may show.
_PLAIN_BLOCK_PRICE = 0.01
# A tile keeps its blocks while its step stays within this many 256ths of an octave.
_SAME_BLOCKS = 64
# In steps. A flatter region gains nothing from a still finer step.
_FAINTEST_CONTRAST = 0.2


@dataclass(frozen=True)
class LayerCoder:
    """Code layer `index` of a draft, from the source's `planes`.

    `region_offsets` are octaves to add to the step of each region.
    """

    index: int
    planes: np.ndarray
    tuning: LayerTuning
    effort: Effort
    region_offsets: np.ndarray | None = None

    def code(self, draft: Draft, tiles: Iterable[int], offset: int = 0) -> Draft:
        """Code these tiles at the layer's step plus `offset`."""
        chosen, areas, layer = list(tiles), draft.areas, draft.detail.layers[self.index]
        header, planes = replace(draft, tiles={}, pixel_tiles={}).pack(), self._unpredicted(draft)
        step, before = layer.step + offset, draft.tiles.get(self.index, {})

        def code_tile(tile: int) -> CodedTile:
            regions = self._region_steps(areas[tile], step)
            old = before.get(tile)
            kept = old if old and abs(old.blocks_step - step) <= _SAME_BLOCKS else None

            def attempt(leaf_price: float) -> CodedTile:
                job = self.job(tile, offset, layer.lapping_varies, leaf_price)
                job.region_steps[:] = regions.ravel().tolist()
                coded = encode_tile(header, draft.spectra, planes, job, kept.tree if kept else b"")
                return replace(coded, blocks_step=kept.blocks_step if kept else step)

            results = map(attempt, self.effort.leaf_prices[: 1 if kept else None])
            best = min(results, key=lambda c: self.cost(c.squared_error, len(c.stream), step))
            progress.report(finished=1)
            return best

        progress.report(added=len(chosen))
        coded = dict(zip(chosen, thread_map(code_tile, chosen), strict=True))
        return draft.with_tiles(self.index, coded)

    def job(self, tile: int, offset: int, lapping_varies: bool, leaf_price: float) -> TileJob:
        shapes, searched = self.effort.shapes, min(self.effort.searched_planes, len(self.planes))
        search = Search(
            shapes * lapping_varies, shapes, _SHARPNESS, leaf_price, _PLAIN_BLOCK_PRICE, searched
        )
        return TileJob(self.index, tile, offset, self.tuning.bit_price, _SLOPE_PRICE, search)

    def cost(self, squared_error: float, size: int, step: int) -> float:
        """Return error and bytes as one number, in bits."""
        return squared_error / step_size(step) ** 2 / self.tuning.bit_price + 8 * size

    def _unpredicted(self, draft: Draft) -> np.ndarray:
        """Return the planes less what their guides, as the decoder will have them, predict."""
        if not any(plane.guides for plane in draft.detail.layers[self.index].planes):
            return self.planes
        earlier = draft.unfinished({n: t for n, t in draft.tiles.items() if n < self.index})
        predicted = replace(earlier, pixel_tiles={}).decoded(
            draft.whole, draft.planes_of(self.index), grain=0
        )
        return np.subtract(self.planes, predicted, out=predicted)

    @cached_property
    def _contrasts(self) -> np.ndarray:
        """Return the mean size of the first plane's steps between pixels, in each region."""
        plane = self.planes[0]
        rows = []
        for top in range(0, len(plane), REGION):
            strip = plane[top : top + REGION]
            changes = np.abs(np.diff(strip[::2], axis=1, append=strip[::2, -1:])).mean(0)
            changes += np.abs(np.diff(strip, axis=0, append=strip[-1:])[::2]).mean(0)
            starts = np.arange(0, len(changes), REGION)
            rows.append(np.add.reduceat(changes, starts) / np.diff(starts, append=len(changes)))
        return np.array(rows)

    def _region_steps(self, area: Area, step: int) -> np.ndarray:
        steps = np.zeros((STEP_REGIONS, STEP_REGIONS), int)
        octaves = self.region_offsets
        if self.tuning.masking:
            logs = np.log2(self._contrasts + _FAINTEST_CONTRAST * step_size(step))
            masked = self.tuning.masking * (logs - logs.mean())
            octaves = masked if octaves is None else masked + octaves
        if octaves is not None:
            top, left = (span.start // REGION for span in area)
            own = octaves[top : top + STEP_REGIONS, left : left + STEP_REGIONS]
            wanted = np.rint(REGION_STEPS_PER_OCTAVE * own)
            steps[: len(own), : own.shape[1]] = wanted.clip(-MAX_REGION_STEP, MAX_REGION_STEP)
        return steps
