"""Inverts the orthonormal lapped cosine transform (MDCT), which has one block shape a picture."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

from ..model.integer_math import TURN
from ..system.threads import thread_map

# The sides that a block can have, in pixels.
BLOCK_SIDES = (4, 8, 16, 32, 64, 128, 256)
# Samples over which the padding of a tiling picture is faded into its opposite edge.
_FADE = 8


def fitting_sides(length: int) -> list[int]:
    """Return block sides that do not more than double this length."""
    return [side for side in BLOCK_SIDES if side <= max(BLOCK_SIDES[0], 2 * length - 1)]


@dataclass(frozen=True)
class Axis:
    """`length` samples in blocks of `side`. If it `wraps`, the last block overlaps the first."""

    length: int
    side: int
    wraps: bool

    @property
    def blocks(self) -> int:
        uneven = self.wraps and self.length % self.side
        return -(-(self.length + (_FADE if uneven else 0)) // self.side)

    @property
    def padding(self) -> int:
        return self.blocks * self.side - self.length

    @property
    def frequencies(self) -> np.ndarray:
        """Return the centre of each coefficient's band, in 2048ths of a cycle a sample."""
        return (2 * np.arange(self.side) + 1) * TURN // (4 * self.side)

    def reach(self, block: int) -> slice:
        """Return the positions that a block's basis covers."""
        return slice(block * self.side, (block + 2) * self.side)

    def basis(self, block: int) -> np.ndarray:
        closed = not self.wraps
        return _basis(self.side, closed and block == 0, closed and block == self.blocks - 1)

    @functools.cached_property
    def runs(self) -> list[tuple[slice, slice, np.ndarray, np.ndarray]]:
        """Return runs of blocks that share a basis: the run, the next blocks, the
        basis's halves.
        """
        edges = sorted({0, self.blocks} | (set() if self.wraps else {1, self.blocks - 1}))
        return [
            (
                slice(a, b),
                slice(a + 1, b + 1),
                self.basis(a)[:, : self.side],
                self.basis(a)[:, self.side :],
            )
            for a, b in itertools.pairwise(edges)
        ]

    def crop(self, padded: np.ndarray) -> np.ndarray:
        """Turn overlap-added positions along axis 0 into samples."""
        half = self.side // 2
        samples = padded[half:-half]
        if self.wraps:
            samples[:half] += padded[-half:]
            samples[-half:] += padded[:half]
            fade = min(self.padding, _FADE, self.length)
            share = (np.arange(fade, 0, -1, dtype=np.float32) / (fade + 1))[:, None]
            samples[:fade] += share * (samples[self.length : self.length + fade] - samples[:fade])
        return samples[: self.length]


@functools.cache
def _basis(side: int, first: bool, last: bool) -> np.ndarray:
    """Return the basis functions as rows, over the block and half a block on either side."""
    time = np.arange(2 * side) - side / 2 + 0.5
    phase = time / side + 0.5
    window = np.sin(np.pi / 2 * phase - np.sin(2 * np.pi * phase) / 12)
    if first:
        window[:side] = time[:side] > 0
    if last:
        window[side:] = time[side:] < side
    frequency = np.arange(side)[:, None] + (0 if last else 0.5)
    scale = np.sqrt(np.where(frequency == 0, 1, 2) / side)
    return (scale * window * np.cos(np.pi * frequency * time / side)).astype(np.float32)


@dataclass(frozen=True)
class Lapping:
    """The blocks of a whole picture.

    Coefficients are shaped (frequency down, frequency across, block), blocks in row order.
    """

    down: Axis
    across: Axis

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.down.side, self.across.side, self.down.blocks * self.across.blocks

    @property
    def wraps(self) -> tuple[bool, bool]:
        return self.down.wraps, self.across.wraps

    @property
    def squared_radius(self) -> np.ndarray:
        return np.add.outer(self.down.frequencies**2, self.across.frequencies**2)

    def inverse(self, coefficients: np.ndarray) -> np.ndarray:
        down, across = self.down, self.across
        source = coefficients.reshape(down.side, across.side, down.blocks, across.blocks)
        padded = np.zeros(((down.blocks + 1) * down.side, across.length), np.float32)

        def run(batch: range) -> None:
            halves = np.zeros((len(batch), down.side, across.blocks + 1, across.side), np.float32)
            rows = np.ascontiguousarray(source[:, :, batch.start : batch.stop]).transpose(
                2, 0, 3, 1
            )
            for blocks, following, left, right in across.runs:
                halves[:, :, blocks] += rows[:, :, blocks] @ left
                halves[:, :, following] += rows[:, :, blocks] @ right
            strips = across.crop(halves.reshape(len(batch) * down.side, -1).T).T
            for block, strip in zip(batch, strips.reshape(len(batch), down.side, -1), strict=True):
                padded[down.reach(block)] += down.basis(block).T @ strip

        # Neighbours write to the same rows, so they take turns.
        for parity in (0, 1):
            thread_map(run, self._batches()[parity::2])
        return down.crop(padded)

    def _batches(self) -> list[range]:
        blocks, size = (
            range(self.down.blocks),
            max(1, (1 << 17) // (self.down.side * self.across.length)),
        )
        return [blocks[start : start + size] for start in blocks[::size]]
