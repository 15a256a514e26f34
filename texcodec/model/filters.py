"""Run small spatial filters on cache-sized runs of rows."""

from collections.abc import Callable

import numpy as np

from ..system.threads import row_chunks, thread_map

Wraps = tuple[bool, bool]
NO_WRAP = (False, False)
BOTH_WRAP = (True, True)
# Pixels that `smooth` uses up on each side.
SMOOTH_MARGIN = 3


def with_margin(plane: np.ndarray, rows: slice, margin: int, wraps: Wraps) -> np.ndarray:
    """Return these rows and `margin` more samples all round.

    Borders wrap, or repeat their last sample.
    """
    index = np.arange(rows.start - margin, rows.stop + margin)
    strip = plane.take(index, axis=0, mode="wrap" if wraps[0] else "clip")
    left, right = (
        strip.take(np.arange(margin) + start, axis=1, mode="wrap" if wraps[1] else "clip")
        for start in (-margin, plane.shape[1])
    )
    return np.concatenate([left, strip, right], axis=1)


def map_rows(
    plane: np.ndarray, margin: int, wraps: Wraps, function: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Apply a filter that consumes a margin."""
    result = np.empty_like(plane)

    def run(rows: slice) -> None:
        result[rows] = function(with_margin(plane, rows, margin, wraps))

    height, width = plane.shape
    thread_map(run, row_chunks(height, width, max(1 << 17, 8 * margin * width)))
    return result


def update_rows(plane: np.ndarray, function: Callable[[slice], np.ndarray]) -> None:
    """Overwrite each run of rows with `function(rows)`."""
    thread_map(lambda rows: plane.__setitem__(rows, function(rows)), row_chunks(*plane.shape))


def inner(padded: np.ndarray, margin: int) -> np.ndarray:
    return padded[margin:-margin, margin:-margin]


def binomial(padded: np.ndarray, spacing: int) -> np.ndarray:
    """Blur with taps 1/4, 1/2, 1/4 at this spacing, both ways, which uses up a margin
    of `spacing`.
    """
    result = padded[:-spacing] + padded[spacing:]
    result = result[:-spacing] + result[spacing:]
    result = result[:, :-spacing] + result[:, spacing:]
    result = result[:, :-spacing] + result[:, spacing:]
    result *= 1 / 16
    return result


def smooth(padded: np.ndarray) -> np.ndarray:
    """Blur by about 1.6 pixels, which uses up `SMOOTH_MARGIN`."""
    return binomial(binomial(padded, 1), 2)


def box_halved(planes: np.ndarray) -> np.ndarray:
    """Return the mean of each 2 x 2 pixels of the last two axes."""
    height, width = (side // 2 * 2 for side in planes.shape[-2:])
    rows = planes[..., 0:height:2, :width] + planes[..., 1:height:2, :width]
    return (rows[..., ::2] + rows[..., 1::2]) / 4


def split_band(plane: np.ndarray, level: int) -> np.ndarray:
    """Leave only the coarser part in `plane`, and return band `level` (0 is the finest)."""
    coarse = map_rows(plane, 1 << level, NO_WRAP, lambda padded: binomial(padded, 1 << level))
    band = plane - coarse
    plane[:] = coarse
    return band


def wrapping_axes(plane: np.ndarray) -> Wraps:
    """Return whether the picture continues across its top and bottom, and across its sides."""

    def continues(lines: np.ndarray) -> bool:
        if len(lines) < 8:
            return False
        probes = np.linspace(0, len(lines) - 2, 48).astype(int)
        steps = np.subtract(lines[np.r_[probes + 1, 0]], lines[np.r_[probes, -1]], dtype=np.float32)
        # Summing along the border shows a step in shading that the grain would hide.
        summed = np.add.reduceat(steps, np.arange(0, steps.shape[1], 16), axis=1)
        energies = np.array([np.mean(steps**2, axis=1), np.mean(summed**2, axis=1) / 16])
        return bool(
            (energies[:, -1] <= (1.7, 2.5) * np.quantile(energies[:, :-1], 0.9, axis=1)).all()
        )

    return continues(plane), continues(plane.T)


def pixel_wrapping_axes(pixels: np.ndarray) -> Wraps:
    """Return the axes along which every channel of (height, width, channel) pixels wraps."""
    down, across = np.all([wrapping_axes(plane) for plane in np.moveaxis(pixels, -1, 0)], axis=0)
    return bool(down), bool(across)
