"""Tell where a source tiles, and make it tile where it does not."""

from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from ...model.channels import Map
from ...model.filters import Wraps, pixel_wrapping_axes
from ...synthesis.canvas import new_canvas
from ...synthesis.request import Request
from ..hidden import with_hidden_filled
from .cuts import cheapest_loops
from .joints import guide_of
from .periods import overlap_correlations, period_of
from .structure import Structure, structure_of
from .surface import Surface

# The step across a border may be this many times the largest of the usual inner ones.
_MAX_STEP = 1.25
# The same for a tile that was resized without wrapping round.
_MAX_RESIZED_STEP = 2.5
# Such a tile is told by the means of this many lines.
_LINES_AVERAGED = 4
# This share of the inner steps counts as usual.
_USUAL_STEPS = 0.995
# A border is compared at about this many places.
_PROBES = 256
# From this correlation with its repeat, a pattern must be in step across the border.
_CLEAR_PATTERN = 0.55
# The same once one border is known not to wrap, since the source is then most likely a photograph.
_LIKELY_PATTERN = 0.3
# Such a pattern still repeats at this share of the picture. A looser one has no step to keep.
_MIN_REACH = 1 / 4
# A repeat across the border may be longer or shorter than the others by this share.
_UNEVENNESS = 0.05
# From this correlation, a source that does not tile is cropped, since patches would break it.
_WEAK_PATTERN = 0.2
# The same from this correlation of its lines, which run along a whole axis.
_LINES = 0.08
# The two ends of a cropped picture overlap by at most this share of it.
_MAX_OVERLAP = 1 / 6
# The seam between them has at most this many knots.
_KNOTS = 256
# The seam fades over this share of the picture.
_SEAM_FADE = 1 / 200
# A difference of tone between the ends is evened out if it lasts for this share of the seam.
_TONE_LENGTH = 1 / 8
# The cost of a step sideways for the seam, as a share of the mean mismatch.
_SIDEWAYS_COST = 0.1
# Pixels a side, of the blocks that GPU formats need.
_BLOCK = 4


def find_wraps(surface: Surface) -> Wraps:
    """Return where the borders meet, or differ only as the sides of a joint do, and are in step."""
    guide = _guide(structure_of(surface))
    seen = with_hidden_filled(surface.pixels, surface.maps)
    units = 255 / _peaks(surface.maps)
    are_smooth = [
        _has_usual_step(_probes(seen, axis) * units, meets)
        for axis, meets in enumerate(pixel_wrapping_axes(seen))
    ]

    def wraps(axis: int, least: float) -> bool:
        is_in_step = all(_is_in_step(plane, axis, least) for plane in guide)
        return axis == surface.fixed_axis or (are_smooth[axis] and is_in_step)

    if wraps(0, _CLEAR_PATTERN) and wraps(1, _CLEAR_PATTERN):
        return True, True
    return wraps(0, _LIKELY_PATTERN), wraps(1, _LIKELY_PATTERN)


def made_to_tile(surface: Surface) -> Surface:
    """Return a surface that wraps both ways, and whose sides are whole blocks.

    One with a pattern is cropped to a whole number of its periods. Any other keeps its size.
    """
    pixels = surface.pixels
    if not all(surface.wraps):
        structure = structure_of(surface)
        guide, open_axes = _guide(structure), [a for a in (0, 1) if not surface.wraps[a]]
        periods = {axis: period_of(guide, axis) for axis in open_axes}
        if _has_pattern(guide, periods) or surface.fixed_axis is not None:
            for axis, period in periods.items():
                length = round(period * structure.scales[axis])
                pixels = _closed(pixels, axis, length, _peaks(surface.maps))
        else:
            shape = surface.shape[0], surface.shape[1]
            mending = Request(shape, None, 0, None, True, False, known_wraps=surface.wraps)
            pixels = new_canvas(pixels, surface.maps, mending).astype(pixels.dtype)
    return replace(surface, pixels=_in_whole_blocks(pixels), wraps=(True, True))


def _peaks(maps: tuple[Map, ...]) -> np.ndarray:
    """Return each channel's largest code."""
    return np.array([2**item.depth - 1 for item in maps for _ in range(item.channels)], np.float32)


def _probes(pixels: np.ndarray, axis: int) -> np.ndarray:
    """Return some places of each of the lines that follow each other along an axis."""
    lines = np.moveaxis(pixels, axis, 0)
    return lines[:, :: -(-lines.shape[1] // _PROBES)].astype(np.float32)


def _guide(structure: Structure) -> np.ndarray:
    """Return the planes in which a period is looked for: the joints, and the tones of objects."""
    joints = guide_of(structure.joints, min(1, len(structure.joints) - 1))
    first = structure.planes[0]
    tones = first - ndimage.uniform_filter(first, [side // 4 for side in first.shape])
    return np.array([plane / (plane.std() + 1e-6) for plane in (joints, tones)])


def _has_usual_step(lines: np.ndarray, meets: bool) -> bool:
    """Tell whether the step from the last line to the first is like those between the others."""
    mean, median = _border_steps(lines)
    if (meets or mean <= _MAX_STEP) and median <= _MAX_STEP**3:
        return True
    # A tile that was resized has a slight step, which the means of a few lines do not show.
    starts = np.arange(len(lines) // _LINES_AVERAGED) * _LINES_AVERAGED
    means = np.add.reduceat(lines, starts) / np.diff(starts, append=len(lines))[:, None, None]
    return max(mean, median) <= _MAX_RESIZED_STEP and max(_border_steps(means)) <= _MAX_STEP


def _border_steps(lines: np.ndarray) -> tuple[float, float]:
    """Return the squared step across the border over the largest usual one, by mean and by median.

    The mean sees grain and joints, and the median the tones of their stones.
    """
    squares = ((lines - np.roll(lines, 1, 0)) ** 2).mean(2)
    mean, median = (
        float(steps[0] / (np.quantile(steps[1:], _USUAL_STEPS) + 1))
        for steps in (squares.mean(1), np.median(squares, 1))
    )
    return mean, median


def _is_in_step(plane: np.ndarray, axis: int, least: float) -> bool:
    """Tell whether the plane's side is a whole number of the repeats of any pattern in it.

    A pattern counts from the `least` correlation with its repeat.
    """
    side, correlations = plane.shape[axis], overlap_correlations(plane[None], axis)
    peaks, _ = signal.find_peaks(correlations, prominence=least / 4)
    # At longer shifts, one joint could fall on another by chance.
    repeats = peaks[(peaks <= side // 2 + 1) & (correlations[peaks] >= least)]
    if max(repeats, default=0) < _MIN_REACH * side:
        return True
    wrapped = peaks[np.abs(peaks + repeats[-1] - side) <= _UNEVENNESS * repeats[0] + 1]
    return bool((correlations[wrapped] > correlations[repeats[-1]] / 3).any())


def _has_pattern(guide: np.ndarray, periods: dict[int, int]) -> bool:
    repeats = max(overlap_correlations(guide[:1], a)[period] for a, period in periods.items())
    return bool(repeats > _WEAK_PATTERN or max(guide[0].mean(a).var() for a in (0, 1)) > _LINES)


def _closed(pixels: np.ndarray, axis: int, period: int, peaks: np.ndarray) -> np.ndarray:
    """Return one period along an axis, whose start is joined to what followed its end."""
    turned = pixels if axis else pixels.swapaxes(0, 1)
    overlap = min(turned.shape[1] - period, round(_MAX_OVERLAP * turned.shape[1]))
    start, beyond = (turned[:, n : n + overlap].astype(np.float32) for n in (0, period))
    # A slow difference in tone is spread over the overlap, so the seam need only match detail.
    difference = ndimage.uniform_filter1d(
        (beyond - start).mean(1), max(round(_TONE_LENGTH * len(turned)), 1), 0, mode="wrap"
    )[:, None]
    rising = np.linspace(0, 1, overlap, dtype=np.float32)[:, None]
    start, beyond = start + (1 - rising) * difference, beyond - rising * difference
    fade = max(_SEAM_FADE * period, 1)
    shares = (0.5 + (np.arange(overlap) - _seam(start, beyond, fade)[:, None]) / fade).clip(0, 1)
    result = turned[:, :period].copy()
    mixed = beyond + shares[..., None] * (start - beyond)
    result[:, :overlap] = np.rint(mixed).clip(0, peaks)
    return result if axis else np.ascontiguousarray(result.swapaxes(0, 1))


def _seam(first: np.ndarray, second: np.ndarray, fade: float) -> np.ndarray:
    """Return, for each row, the column at which two strips are most alike."""
    height, width, _ = first.shape
    mismatch = (np.abs(first - second) / (first.std((0, 1)) + 1)).mean(2)
    knots, margin = min(_KNOTS, height), min(int(fade), (width - 1) // 2)
    span = -(-height // knots)
    rows = np.arange(knots) * height // knots
    costs = ndimage.uniform_filter(mismatch, (span, 2 * margin + 1))[rows, None]
    costs = costs[..., margin : width - margin]
    columns = cheapest_loops(span * costs, costs + _SIDEWAYS_COST * costs.mean())[:, 0]
    return np.interp(np.arange(height), rows, columns + margin, period=height)


def _in_whole_blocks(pixels: np.ndarray) -> np.ndarray:
    """Return the pixels with a few lines doubled, which blurs nothing as resampling would."""
    for axis in 0, 1:
        if missing := -pixels.shape[axis] % _BLOCK:
            lines = _probes(pixels, axis)
            steps = ((lines - np.roll(lines, 1, 0)) ** 2).mean((1, 2))
            stretches = np.array_split(np.arange(len(lines)), missing)
            calmest = [each[np.argmin(steps[each])] for each in stretches]
            pixels = pixels.take(np.sort(np.r_[: len(lines), calmest]), axis)
    return pixels
