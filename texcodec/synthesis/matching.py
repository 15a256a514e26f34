"""Find where in the source the next patch should come from."""

import functools

import numpy as np
from scipy.ndimage import minimum_filter1d

from .. import fft

# The source is reduced to about this many pixels a side for the first search.
_SEARCH_SIDE = 256
# Pixels that the exact search compares.
_PROBES = 1500
# In median mismatches: the cost of each earlier use of a part of the source.
_REUSE_PENALTY = 0.12
# This is added if that use lies near on the canvas.
_NEARBY_PENALTY = 0.2
# This is the cost of continuing an earlier patch, which would copy the source.
_COPY_PENALTY = 0.15
# It applies within this many reduced pixels of the continuation.
_COPY_RADIUS = 16
# Noise of this size on the costs makes seeds differ.
_RANDOMNESS = 0.06
# The cost of a patch that would hold unusable pixels.
_FORBIDDEN = 1e6

# What to add to the score of each of the source's rows, and of each of its columns.
Penalties = tuple[np.ndarray, np.ndarray]


def clean_corners(usable: np.ndarray, size: np.ndarray, wraps: tuple[bool, bool]) -> np.ndarray:
    """Return the top left corners of the patches of this size that hold only `usable` pixels."""
    if (size > usable.shape).any():
        return np.zeros_like(usable)
    for axis, length in enumerate(size):
        mode = "wrap" if wraps[axis] else "constant"
        usable = minimum_filter1d(usable, length, axis, mode=mode, origin=-(length // 2))
    return usable


class Matcher:
    """Find the least squared difference over known pixels: by FFT when reduced, and then exactly.

    Parts of the source that were used often, or near the same place, are avoided. If `usable`
    is given, a patch lies wholly within it.
    """

    def __init__(
        self,
        source: np.ndarray,
        wraps: tuple[bool, bool],
        canvas: tuple[int, ...],
        usable: np.ndarray | None = None,
    ) -> None:
        self._source, self._wraps, self._canvas = source, wraps, np.array(canvas)
        self._corners = functools.lru_cache(maxsize=8)(
            lambda size: None if usable is None else clean_corners(usable, np.array(size), wraps)
        )
        self._shape = np.array(source.shape[1:])
        self._factor = int(
            max(1, min(self._shape.max() // _SEARCH_SIDE, min(*self._shape, *canvas) // 32))
        )
        small = self._reduced(self._source)
        self._grid = small.shape[1:]
        self._spectra = fft.forward_real(np.concatenate([-2 * small, (small**2).sum(0)[None]]))
        self._used: list[np.ndarray] = []

    def best(
        self,
        window: np.ndarray,
        known: np.ndarray,
        position: tuple[int, int],
        penalties: Penalties | None,
        tiebreak: float,
    ) -> np.ndarray:
        """Return the corner in the source for a patch at `position`.

        `tiebreak` picks among equals.
        """
        size = np.array(known.shape)
        last = np.where(self._wraps, self._shape - 1, self._shape - size)
        cost = self._costs(window, known)
        cost = cost[: last[0] // self._factor + 1, : last[1] // self._factor + 1]

        allowed = self._corners(known.shape)
        is_allowed = np.ones(cost.shape, bool)
        if allowed is not None:
            is_allowed = allowed[:: self._factor, :: self._factor][: len(cost), : cost.shape[1]]
        flat = cost[is_allowed] if is_allowed.any() else cost.ravel()
        flat = np.sort(flat[:: len(flat) // 4096 | 1])
        # Merely continuing the source is a perfect match, but it copies: count it as a good one.
        floor = 0.8 * flat[len(flat) // 1000] if allowed is None else 0
        score = np.maximum(cost, floor) / (flat[len(flat) // 2] + 1e-6) + _FORBIDDEN * ~is_allowed
        score += self._reuse(np.array(position), size, score.shape)

        if penalties:
            down, across = (
                minimum_filter1d(penalty, self._factor)[:: self._factor][:count]
                for penalty, count in zip(penalties, score.shape, strict=True)
            )
            score += down[:, None] + across
        order = np.arange(score.size).reshape(score.shape)
        score += _RANDOMNESS * (np.sin((order + 1) * (1 + 97 * tiebreak)) * 1e4 % 1)
        corner = np.array(np.unravel_index(score.argmin(), score.shape)) * self._factor
        corner = self._refined(corner, last, window, known, allowed)
        self._used.append(np.r_[corner, position])
        return corner

    def _reduced(self, planes: np.ndarray) -> np.ndarray:
        factor = self._factor
        height, width = (side // factor * factor for side in planes.shape[1:])
        parts = (planes[:, y:height:factor, x:width:factor] for y, x in np.ndindex(factor, factor))
        return sum(parts, np.zeros((), np.float32)) / factor**2

    def _costs(self, window: np.ndarray, known: np.ndarray) -> np.ndarray:
        small = self._reduced(np.concatenate([window * known, known[None].astype(np.float32)]))
        small *= small[-1] > 0.99
        padded = np.zeros((len(small), *self._grid), np.float32)
        padded[:, : small.shape[1], : small.shape[2]] = small
        products = (fft.forward_real(padded).conj() * self._spectra).sum(0)
        return np.maximum(fft.inverse_real(products, self._grid) + (small[:-1] ** 2).sum(), 0)

    def _reuse(self, position: np.ndarray, size: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
        if not self._used:
            return np.zeros(shape)
        used = np.array(self._used[-600:])
        apart = np.abs(
            (used[:, 2:] - position + self._canvas // 2) % self._canvas - self._canvas // 2
        )
        weight = _REUSE_PENALTY + _NEARBY_PENALTY * np.exp(-((apart / size) ** 2).sum(1) / 12)
        reused = self._bumps(used[:, :2], 0.6 * size, weight, shape)
        # Where each earlier patch would continue to: following those for long copies the source.
        continued = (used[:, :2] + position - used[:, 2:]) % self._shape
        radius = np.full(2, _COPY_RADIUS * self._factor)
        return reused + self._bumps(continued, radius, np.full(len(used), _COPY_PENALTY), shape)

    def _bumps(
        self, centres: np.ndarray, radius: np.ndarray, heights: np.ndarray, shape: tuple[int, ...]
    ) -> np.ndarray:
        sides = []
        for axis in (0, 1):
            gap = np.abs(np.arange(shape[axis]) * self._factor - centres[:, axis, None])
            gap = np.minimum(gap, self._shape[axis] - gap) if self._wraps[axis] else gap
            sides.append(np.maximum(1 - gap / radius[axis], 0))
        return sides[0].T * heights @ sides[1]

    def _refined(
        self,
        corner: np.ndarray,
        last: np.ndarray,
        window: np.ndarray,
        known: np.ndarray,
        allowed: np.ndarray | None,
    ) -> np.ndarray:
        rows, columns = np.nonzero(known)
        if not len(rows):
            return corner
        rows, columns = (index[:: len(index) // _PROBES | 1] for index in (rows, columns))
        radius = np.arange(-self._factor - 1, self._factor + 2)
        down, across = (
            (corner[axis] + radius) % self._shape[axis] if self._wraps[axis]
            else np.clip(corner[axis] + radius, 0, last[axis])
            for axis in (0, 1)
        )  # fmt: skip
        positions = (down[:, None, None] + rows) % self._shape[0] * self._shape[1]
        positions = positions + (across[:, None] + columns) % self._shape[1]
        errors = ((self._source[0].take(positions) - window[0, rows, columns]) ** 2).sum(-1)
        if allowed is not None:
            errors[~allowed[np.ix_(down, across)]] = np.inf
        best = np.unravel_index(errors.argmin(), errors.shape)
        return np.array([down[best[0]], across[best[1]]])
