"""Find a picture's ranges, and the axes that decorrelate its channels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..system.threads import row_chunks, thread_map
from .channels import AXIS_SCALE, Channels, Map
from .weights import EVEN, Weights


def fit_channels(
    pixels: np.ndarray,
    maps: tuple[Map, ...],
    left_out: Sequence[slice] = (),
    weights: Weights = EVEN,
) -> Channels:
    """Return the ranges and principal axes of (height, width, channel) pixels.

    The channels `left_out` get no plane: the caller stores them as they are. Texels of weight 0
    play no part. The axes are scaled so that an error counts alike in every plane, as in the
    channel of least weight.
    """
    height, width, count = pixels.shape
    unseen = {c: where for c in weights.by_channel if (where := weights.unseen(c)) is not None}
    first, seen_counts = pixels[0, 0].astype(float)[:, None], np.full(count, height * width)
    for channel, is_unseen in unseen.items():
        first[channel] = pixels[*np.unravel_index(is_unseen.argmin(), (height, width)), channel]
        seen_counts[channel] = max(is_unseen.size - np.count_nonzero(is_unseen), 1)

    def summarise(rows: slice) -> tuple[np.ndarray, ...]:
        block = np.ascontiguousarray(pixels[rows].reshape(-1, count).T) - first
        for channel, is_unseen in unseen.items():
            block[channel, is_unseen[rows].ravel()] = 0
        return block.min(1), block.max(1), block.sum(1), block @ block.T

    lows, highs, sums, products = map(
        np.array, zip(*thread_map(summarise, row_chunks(height, width)), strict=True)
    )
    low, high, centre = lows.min(0), highs.max(0), sums.sum(0) / seen_counts
    covariance = products.sum(0) / np.maximum.outer(seen_counts, seen_counts) - np.outer(
        centre, centre
    )
    # Only a channel that sits at its two ends reaches the Bhatia-Davis bound on the variance.
    slack = (high - centre) * (centre - low) - covariance.diagonal()
    two_valued = (high - low > 1) & (slack * seen_counts < (high - low) / 4)
    # Put two-valued channels' thresholds midway, without leaving the space that the colours span.
    to_middle = ((low + high) / 2 - centre)[two_valued]
    inverse = np.linalg.pinv(covariance[np.ix_(two_valued, two_valued)], rcond=1e-9)
    centre = np.clip(centre + covariance[:, two_valued] @ inverse @ to_middle, low, high)
    low, high, mean = (np.rint(v + first[:, 0]).astype(np.int64) for v in (low, high, centre))
    channels = Channels(maps, low, high, mean, two_valued, np.zeros((count, 0), np.int64))
    stretch = np.sqrt(
        min(weights.of_channels or [1]) / np.array(weights.of_channels or [1] * count)
    )
    unit = channels.unit * stretch
    scatter = covariance / np.outer(unit, unit)
    detail = _detail_scatter(pixels, unit, scatter, unseen)
    # Maps have unlike spectra, so they are not mixed, and Q couples them. The most detailed leads.
    groups = [np.arange(count)[span][~channels.alpha[span]] for span in channels.spans]
    groups.sort(key=lambda group: -detail.diagonal()[group].sum())
    # Alpha keeps an axis of its own too, so that colour's errors and grain stay out of it.
    groups += list(np.flatnonzero(channels.alpha)[:, None])
    groups = [group for group in groups if not any(group[0] == run.start for run in left_out)]
    columns = [np.zeros((count, 0))]
    for group in groups:
        variances, axes = np.linalg.eigh(scatter[np.ix_(group, group)])
        kept = variances > max(0.05 / (height * width), 1e-11 * variances[-1])
        axes = np.eye(count)[:, group] @ axes[:, kept]
        columns.append(axes @ np.linalg.eigh(axes.T @ detail @ axes)[1][:, ::-1])
    axes = np.hstack(columns) * stretch[:, None]
    axes = np.rint(axes * np.where(axes.sum(0) < 0, -AXIS_SCALE, AXIS_SCALE)).astype(np.int64)
    # A channel too faint to get a plane is flat, not a mask.
    two_valued &= axes.any(1)
    return replace(channels, axes=axes, two_valued=two_valued)


def _detail_scatter(
    pixels: np.ndarray, unit: np.ndarray, scatter: np.ndarray, unseen: dict[int, np.ndarray]
) -> np.ndarray:
    """Return the covariance of nearby differences.

    Bits go to fine detail, so that is decorrelated.
    """
    stride = max(1, round((pixels.shape[0] * pixels.shape[1]) ** 0.5 / 256))
    total = 0.01 * scatter
    for ahead, behind in (
        (np.s_[2::stride, ::stride], np.s_[:-2:stride, ::stride]),
        (np.s_[::stride, 2::stride], np.s_[::stride, :-2:stride]),
    ):
        steps = (pixels[ahead].astype(float) - pixels[behind]) / unit
        for channel, is_unseen in unseen.items():
            steps[is_unseen[ahead] | is_unseen[behind], channel] = 0
        steps = steps.reshape(-1, len(unit))
        total += steps.T @ steps / max(len(steps), 1)
    return total
