"""Keep lines that cross the whole picture straight: brick courses, joints and planks.

Patches matched only with their neighbours drift. So each row of patches is first given a position
in the source's profile, by a shortest path round the canvas, and all its patches are held to that.
"""

import numpy as np
from scipy import ndimage

# Rows of the source that the shortest path chooses among.
_MAX_POSITIONS = 512
# Lines count as straight from this correlation between the profiles of the picture's two halves.
_MIN_AGREEMENT = 0.35
# From this correlation, a patch that would break the lines is forbidden.
_CLEAR_AGREEMENT = 0.55
# A line is broken if the standardised profiles have this mean squared difference.
_BROKEN = 0.45
# The weight of that difference against a patch's own mismatch.
_WEIGHT = 2.5


def course_penalties(
    plane: np.ndarray, wraps: bool, spans: list[tuple[int, int]], overlap: int, tiebreak: np.ndarray
) -> np.ndarray:
    """Return how badly a patch from each source row would break the courses, as (span, row)."""
    length, size = len(plane), max(end - start for start, end in spans)
    halves = [_profile(half, wraps, size) for half in np.array_split(plane, 2, axis=1)]
    agreement = halves[0] @ halves[1] / length
    if agreement < _MIN_AGREEMENT:
        return np.zeros((len(spans), length))
    profile = _profile(plane, wraps, size)

    def windows(starts: np.ndarray, count: int) -> np.ndarray:
        return profile[(starts[:, None] + np.arange(count)) % length]

    def join(cell: int) -> np.ndarray:
        """Return the cost of each pair of positions: of their overlap, and of the
        spacing round it.
        """
        near = _mismatch(windows(positions + cell, overlap), windows(positions, overlap))
        return (
            near + _mismatch(windows(positions, 2 * size), windows(positions - cell, 2 * size)) / 2
        )

    count = length if wraps else length - size + 1
    positions = np.arange(0, count, -(-count // _MAX_POSITIONS))
    cells = [end - start - overlap for start, end in spans]
    joins = {cell: join(cell) for cell in set(cells)}
    path = positions[_round_trip([joins[cell] for cell in cells], tiebreak)]
    mismatch = _mismatch(windows(path, size), windows(np.arange(length), size))
    # On a large canvas penalties for reuse grow without bound, so clear lines get a hard limit.
    broken = (agreement > _CLEAR_AGREEMENT) & (mismatch > _BROKEN)
    return _WEIGHT * (agreement - _MIN_AGREEMENT) * mismatch / 2 + 1e3 * broken


def _profile(plane: np.ndarray, wraps: bool, size: int) -> np.ndarray:
    """Return the rows' means without slow shading, standardised.

    A blurred copy tells how far off a line is.
    """
    means = plane.mean(1, dtype=float)
    fine, middle, slow = (
        ndimage.gaussian_filter1d(means, sigma, mode="wrap" if wraps else "reflect")
        for sigma in (0.7, size / 24, size / 8)
    )
    profile = fine - slow + (middle - slow)
    return profile / (profile.std() + 1e-6)


def _mismatch(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    squares = np.add.outer((first**2).sum(1), (second**2).sum(1))
    return (squares - 2 * first @ second.T) / first.shape[1]


def _round_trip(joins: list[np.ndarray], tiebreak: np.ndarray) -> list[int]:
    """Return the positions that join best all round, one a patch, starting with the
    source's first.
    """
    positions = np.arange(len(joins[0]))
    total, choices = np.where(positions == 0, 0, np.inf), []
    for costs, chance in zip(joins, tiebreak, strict=True):
        options = total[:, None] + costs
        choices.append(options.argmin(0))
        total = options.min(0) + 0.15 * np.sin(positions * 0.02 + 99 * chance) ** 2
    path = [0]
    for choice in reversed(choices):
        path.append(int(choice[path[-1]]))
    return path[:0:-1]
