"""Find the texels that triangles read."""

import numpy as np

# glTF's ways to wrap a coordinate.
REPEAT = 10497
CLAMP = 33071
MIRROR = 33648
# Texels each way. A bilinear filter reads up to one, and the first mipmap a little further.
REACH = 1.5
# A triangle that spans more periods of the image than this is taken to read all its rows.
_MAX_PERIODS = 4
# Rows of triangles that are drawn at a time, which bounds the memory.
_ROWS_AT_A_TIME = 1 << 18
# With more rows than this, a coarser grid is drawn, which bounds the time.
_MAX_ROWS = 1 << 23


def covered_texels(
    corners: np.ndarray, shape: tuple[int, int], wraps: tuple[int, int]
) -> np.ndarray:
    """Return which texels these (triangle, corner, uv) read. `wraps` is for across and down."""
    heights = np.minimum(np.ptp(corners[..., 1], axis=1), _MAX_PERIODS)
    coarser = int(heights.sum() * shape[0] / max(_MAX_ROWS, 4 * len(corners))) + 1
    grid = -(-shape[0] // coarser), -(-shape[1] // coarser)
    found = _drawn(corners * np.array(grid[::-1], float) - 0.5, grid, wraps)
    rows, columns = (np.arange(n) * m // n for n, m in zip(shape, grid, strict=True))
    return found if coarser == 1 else found[rows][:, columns]


def wrapped(places: np.ndarray, side: int, wrap: int) -> np.ndarray:
    """Return the rows or columns that a sampler reads for these, which may lie outside."""
    if wrap == CLAMP:
        return places.clip(0, side - 1)
    return (
        np.minimum(places % (2 * side), ~places % (2 * side)) if wrap == MIRROR else places % side
    )


def _drawn(corners: np.ndarray, shape: tuple[int, int], wraps: tuple[int, int]) -> np.ndarray:
    """Draw triangles, whose corners are in texels, as a span in each of their rows."""
    height, width = shape
    tops, bottoms = (
        np.ceil(corners[..., 1].min(1) - REACH),
        np.floor(corners[..., 1].max(1) + REACH),
    )
    if wraps[1] == CLAMP:
        tops, bottoms = tops.clip(0, height - 1), bottoms.clip(0, height - 1)
    is_tall = bottoms - tops > _MAX_PERIODS * height
    counts = np.where(is_tall, 2 * height, bottoms - tops + 1).astype(int)
    # Each span adds 1 where it starts and takes 1 away after its end.
    changes = np.zeros((height, width * (1 + (wraps[0] == MIRROR)) + 1), np.int32)
    batches = np.flatnonzero(np.diff(counts.cumsum() // _ROWS_AT_A_TIME)) + 1
    for batch in np.split(np.arange(len(corners)), batches):
        owners = np.repeat(batch, counts[batch])
        rows = tops[owners] + np.arange(len(owners)) - np.searchsorted(owners, owners)
        # A clamped image's first and last rows stand for all that lies beyond them.
        is_first, is_last = (
            (wraps[1] == CLAMP) & (rows == n) | is_tall[owners] for n in (0, height - 1)
        )
        low, high = (
            np.where(is_first, -np.inf, rows - REACH),
            np.where(is_last, np.inf, rows + REACH),
        )
        left, right = _extent_between(corners[owners], low, high)
        _add_spans(changes, wrapped(rows.astype(np.int64), height, wraps[1]), left, right, wraps[0])
    found = np.cumsum(changes, axis=1, out=changes)[:, :-1] > 0
    return found[:, :width] | found[:, : width - 1 : -1] if wraps[0] == MIRROR else found


def _extent_between(
    corners: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the least and the greatest x of each triangle's part between two heights."""
    x, y = corners.T
    across, down = np.roll(x, 1, 0) - x, np.roll(y, 1, 0) - y
    down[down == 0] = 1e-9
    enters, leaves = (low - y) / down, (high - y) / down
    is_outside = (np.maximum(enters, leaves) < 0) | (np.minimum(enters, leaves) > 1)
    a, b = x + across * enters.clip(0, 1), x + across * leaves.clip(0, 1)
    left = np.where(is_outside, x.max(0), np.minimum(a, b)).min(0)
    return left, np.where(is_outside, x.min(0), np.maximum(a, b)).max(0)


def _add_spans(
    changes: np.ndarray, rows: np.ndarray, left: np.ndarray, right: np.ndarray, wrap: int
) -> None:
    period = changes.shape[1] - 1
    starts, lasts = np.ceil(left - REACH), np.floor(right + REACH)
    if wrap == CLAMP:
        starts, lasts = starts.clip(0, period - 1), lasts.clip(0, period - 1)
    lengths, starts = (
        (lasts - starts + 1).clip(0, period).astype(int),
        (starts % period).astype(int),
    )
    stops, flat, one = starts + lengths, changes.reshape(-1), np.int32(1)
    firsts = rows * (period + 1)
    # What passes the right edge comes in again at the left.
    for begin, end in (starts, np.minimum(stops, period)), (0, np.maximum(stops - period, 0)):
        np.add.at(flat, firsts + begin, one)
        np.subtract.at(flat, firsts + end, one)
