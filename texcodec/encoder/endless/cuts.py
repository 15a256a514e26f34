"""Find closed lines that follow the joints. A patch that begins at one has whole objects."""

import numpy as np
from scipy import ndimage

from ...model.endless import MAX_UNIT, Cuts
from .joints import Joints

# The cost of a pixel in a joint, where one outside costs 1 more.
_MIN_COST = 0.06
# A knot is hard if the joints along this share of the line are this strong.
_HARD_STRENGTH = 0.42
_HARD_SHARE = 1 / 12
# Where more of the knots are soft, the dark marks are no joints, and a hard cut would show.
_MAX_SOFT = 0.2
_MAX_SOFT_IF_REGULAR = 0.5
# A line may stray by this share of the space between lines.
_REACH = 0.55


def straight_cut() -> Cuts:
    """Return one hard cut along the picture's edge, for an axis on which nothing is cut."""
    return Cuts(np.zeros((1, 1), int), np.zeros((1, 1), bool), 1, (1, 1))


def find_cuts(
    joints: Joints, count: int, knots: int, soft_fade: float, scale: float
) -> tuple[Cuts, float]:
    """Return lines that run down the picture, and the share of them that lies in joints.

    A pixel of `joints` is `scale` of the picture's.
    """
    strength = joints.strength
    height, width = strength.shape
    reach = max(round(_REACH * width / count), 1)
    # Each knot stands for the rows round it, and a line may move sideways in the best of them.
    rows, span = np.arange(knots) * height // knots, -(-height // knots)
    columns = (np.arange(count)[:, None] * width // count + np.arange(-reach, reach + 1)) % width
    down = ndimage.uniform_filter1d(strength, span, 0, mode="wrap")[rows][:, columns]
    sideways = ndimage.maximum_filter1d(strength, span, 0, mode="wrap")[rows][:, columns]
    steps = cheapest_loops(span * (1 + _MIN_COST - down), 1 + _MIN_COST - sideways)
    met = np.take_along_axis(down, steps[..., None], 2)[..., 0]
    is_soft = (
        ndimage.uniform_filter1d(met, round(_HARD_SHARE * knots) | 1, 0, mode="wrap")
        < _HARD_STRENGTH
    )
    is_soft |= is_soft.mean() > (_MAX_SOFT_IF_REGULAR if joints.are_regular else _MAX_SOFT)
    # The whole joint goes with the patch that begins there.
    rim = 2 * round(joints.width / span) + 1
    bends = ndimage.minimum_filter1d(steps - reach, rim, 0, mode="wrap") - joints.width
    unit = min(max(round(scale * joints.width), 1), MAX_UNIT)
    fades = unit, max(round(scale * soft_fade), unit)
    return Cuts(np.rint(scale * bends.T / unit).astype(int), is_soft.T, unit, fades), met.mean()


def cheapest_loops(down: np.ndarray, sideways: np.ndarray) -> np.ndarray:
    """Return each line's column at each knot. The costs are shaped (knot, line, column)."""
    walked = np.cumsum(sideways, 2)
    starts = _cheapest_paths(down, walked, None)[len(down) // 2]
    # The middle of a free path is a good place for a closed one to pass through.
    turned = (np.roll(each, -(len(down) // 2), 0) for each in (down, walked))
    return np.roll(_cheapest_paths(next(turned), next(turned), starts), len(down) // 2, 0)


def _cheapest_paths(down: np.ndarray, walked: np.ndarray, ends: np.ndarray | None) -> np.ndarray:
    lines, totals = np.arange(down.shape[1]), np.empty_like(down)
    total = np.zeros_like(down[0])
    if ends is not None:
        total[:] = 1e9
        total[lines, ends] = 0
    for knot, sums in enumerate(walked):
        totals[knot] = total = total + down[knot]
        from_left = np.minimum.accumulate(total - sums, 1) + sums
        from_right = np.minimum.accumulate((total + sums)[:, ::-1], 1)[:, ::-1] - sums
        total = np.minimum(from_left, from_right)
    path = [total.argmin(1) if ends is None else ends]
    for total, sums in zip(totals[::-1], walked[::-1], strict=True):
        path.append((total + np.abs(sums - sums[lines, path[-1], None])).argmin(1))
    return np.array(path[:0:-1])
