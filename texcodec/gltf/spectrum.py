"""Estimate the bytes and the lit error of a weighted stack, at any step and tilt."""

import numpy as np

from ..encoder.picture.rate_estimate import RateEstimator, binned, block_transform
from ..encoder.picture.regions import REGION, cell_sums, region_octaves
from ..encoder.stacks import Stack
from ..model.channels import AXIS_SCALE, Channels

# Pixels a side, of the sampled blocks.
_BLOCK = 16
# The most blocks that are sampled.
_BLOCKS = 400
# Every block has this share of the mean chance to be picked, besides that of its contrast.
_CALM_CHANCE = 0.3
# In cycles a pixel: a tilt leaves the step as it is here, as the specification says.
_UNTILTED = 2**3.25 / 64
# Lower frequencies are tilted as this one is.
_LOWEST_TILTED = 2**0.5 / 64
# The unit of a tilt is this many to the octave.
_TILT_OCTAVE = 16


class WeightedSpectrum:
    """Hold a sample of a stack's coefficients, each with the lit error of one unit of error in it.

    `channel_weights` are the lit error of a unit of error in all of a channel, and `levels` the
    share of that weight which is read from each mipmap level.
    """

    def __init__(
        self, stack: Stack, channels: Channels, channel_weights: np.ndarray, levels: np.ndarray
    ) -> None:
        planes, texels = channels.to_planes(stack.pixels), stack.weights.by_channel[0]
        is_seen = np.any([each > 0 for each in stack.weights.by_channel.values()], axis=0)
        side = min(_BLOCK, *texels.shape)
        rows, columns = (length // side for length in texels.shape)
        grid = planes[:, : rows * side, : columns * side].reshape(
            len(planes), rows, side, columns, side
        )
        chosen, self._stand_for = _sampled_blocks(
            grid, cell_sums(is_seen, side)[:rows, :columns] > 0
        )
        row, column = np.divmod(chosen, columns)
        self._blocks = block_transform(grid[:, row, :, column])
        self._blocks[..., 0, 0] = 0
        # The blocks' means are an image of their own, which holds the lowest frequencies.
        self._means = block_transform(grid.mean((2, 4)) * side)

        by_plane = channel_weights @ (channels.axes / AXIS_SCALE) ** 2
        by_block = self._stand_for * cell_sums(texels, side)[row, column] + 1e-9
        by_block = by_block / by_block.sum() / side**2
        self._weights = np.einsum("b,p,yx->bpyx", by_block, by_plane, _response(side, levels))
        self._mean_weights = np.broadcast_to(
            by_plane[:, None, None] / texels.size, self._means.shape
        )
        self._region_octaves = np.asarray(region_octaves(texels))[
            row * side // REGION, column * side // REGION
        ]

    def estimators(
        self, tilt: int, has_regions: bool = True
    ) -> tuple[RateEstimator, RateEstimator]:
        """Return an estimator whose `sizes` are bytes, and one whose `errors` are lit error."""
        frequencies = np.arange(self._blocks.shape[-1]) / (2 * self._blocks.shape[-1])
        radii = np.maximum(np.hypot.outer(frequencies, frequencies), _LOWEST_TILTED)
        squared_steps = (radii / _UNTILTED) ** (2 * tilt / _TILT_OCTAVE)
        lowest = squared_steps[0, 0]
        squared_steps = squared_steps * 4 ** (
            has_regions * self._region_octaves[:, None, None, None]
        )
        blocks, means = self._blocks**2 / squared_steps, self._means**2 / lowest
        counts = binned(blocks, np.broadcast_to(self._stand_for[:, None, None, None], blocks.shape))
        counts = counts + binned(means)
        weights = binned(blocks, self._weights * squared_steps) + binned(
            means, self._mean_weights * lowest
        )
        return RateEstimator(counts), RateEstimator(weights)


def _sampled_blocks(grid: np.ndarray, is_seen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the numbers of some blocks that are seen, and how many blocks each stands for.

    Busy blocks are picked more often, or a few words on a plain ground would be missed.
    """
    (seen,) = np.nonzero(is_seen.ravel())
    if len(seen) <= _BLOCKS:
        return seen, np.ones(len(seen))
    contrasts = np.sqrt(grid[:, :, ::2, :, ::2].var((2, 4)).sum(0)).ravel()[seen]
    chances = contrasts + _CALM_CHANCE * contrasts.mean() + 1e-6
    order = np.argsort(chances)
    totals = np.cumsum(chances[order], dtype=float)
    picks = order[np.searchsorted(totals, (np.arange(_BLOCKS) + 0.5) / _BLOCKS * totals[-1])]
    return seen[picks], totals[-1] / _BLOCKS / chances[picks]


def _response(side: int, levels: np.ndarray) -> np.ndarray:
    """Return the share of each frequency's power that mipmaps and filtering let through."""
    frequencies = np.arange(side) / (2 * side)
    total, averaged = np.zeros((side, side)), np.ones(side)
    for level, share in enumerate(levels):
        along = averaged * (2 + np.cos(2 * np.pi * frequencies * 2**level)) / 3
        total += share * np.outer(along, along)
        averaged = averaged * np.cos(np.pi * frequencies * 2**level) ** 2
    return total
