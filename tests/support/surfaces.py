"""Draw small surfaces whose structure is known, and measure it in their planes."""

import numpy as np
from scipy import ndimage


def wall(height=256, width=256, course=16, seed=0):
    """Bricks of uneven lengths and tones, with dark joints 3 px wide. It tiles."""
    dice, rows = np.random.default_rng(seed), []
    for _ in range(height // course):
        ends = np.cumsum(dice.integers(24, 44, width // 20))
        ends = ends[ends < width - 20]
        brick = np.searchsorted(ends, np.arange(width), "right")
        row = np.tile(dice.integers(130, 220, len(ends) + 1)[brick], (course, 1))
        row[:, (np.r_[0, ends][:, None] + np.arange(3)).ravel()] = row[:3] = 30
        rows.append(np.roll(row, dice.integers(width), 1))
    return (np.vstack(rows) + dice.normal(0, 4, (height, width))).clip(0, 255).astype(np.uint8)


def cobbles(side=256, count=150):
    """Cells round random points, each of one tone, with dark joints."""
    dice = np.random.default_rng(0)
    offsets = (
        np.indices((side, side)).transpose(1, 2, 0)[:, :, None] - dice.random((count, 2)) * side
    )
    distances = np.linalg.norm((offsets + side / 2) % side - side / 2, axis=3)
    first, second = np.moveaxis(np.partition(distances, 1)[..., :2], -1, 0)
    tones = dice.integers(130, 220, count)[distances.argmin(2)]
    return np.where(second - first < 3, 30, tones).astype(np.uint8)


def broken_share(pixels):
    """Of the stones, by area: those that have more than one tone."""
    labels, count = ndimage.label(ndimage.binary_erosion(pixels > 95, iterations=2))
    index, smooth = np.arange(1, count + 1), ndimage.uniform_filter(pixels.astype(float), 3)
    areas = ndimage.sum_labels(labels > 0, labels, index)
    return areas[ndimage.standard_deviation(smooth, labels, index) > 6].sum() / areas.sum()


def chequer(shape=(256, 256), tile=64):
    """Black and white tiles with grey grout 4 px wide. It tiles if its sides hold whole pairs."""
    y, x = np.indices(shape)
    tones = np.where((y // tile + x // tile) % 2, 220, 40)
    tones[(y % tile < 4) | (x % tile < 4)] = 128
    return np.uint8(tones + np.random.default_rng(0).normal(0, 2, shape))


def ripples(side=256):
    """Smooth waves that wander, from -1 to 1. They tile."""
    y, x = np.indices((side, side)) * 2 * np.pi / side
    return np.sin(9 * y + 2 * x + 1.5 * np.sin(2 * x + y) + np.sin(3 * x - 2 * y))


def sand(shape=(128, 128), contrast=6, seed=0):
    """Fine noise about a middle grey, as floats. It tiles."""
    noise = ndimage.gaussian_filter(
        np.random.default_rng(seed).normal(size=shape), 0.7, mode="wrap"
    )
    return 140 + contrast * noise / noise.std()
