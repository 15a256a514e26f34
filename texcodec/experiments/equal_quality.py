"""Compare two codecs' bytes at equal quality on one picture (after Bjontegaard)."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from .measures import Measure
from .rows import Row

# A size, and the score that it got.
Point = tuple[float, float]
# No curve's shortfall is taken to fall faster than the size to this power.
_STEEPEST = 4
# A curve is not carried on beyond its last point by more than this factor of size.
_MAX_EXTENSION = 1.25


class Ratio(NamedTuple):
    """Hold one codec's bytes over another's. If it `is_bound`, the truth lies further from 1."""

    value: float
    is_bound: bool = False

    def inverse(self) -> "Ratio":
        return Ratio(1 / self.value, self.is_bound)


def points(rows: list[Row], codec: str, measure: Measure) -> list[Point]:
    """Return the (bits a pixel, score) of a codec's pictures, smallest first."""
    scored = ((row, row["scores"][measure.name]) for row in rows if row["codec"] == codec)
    return sorted(
        (row["bits_per_pixel"], score)
        for row, score in scored
        if row.get("target_bpp") and score is not None and measure.sign * score > -math.inf
    )


def size_ratio(ours: list[Point], theirs: list[Point], measure: Measure) -> Ratio | None:
    """Return the geometric mean of our size over theirs, across the scores that both reach.

    If one curve lies wholly above the other, the result is a bound. There is none if the higher
    curve also takes so many more bytes that either codec could be the better.
    """
    a, b = _frontier(ours, measure.sign), _frontier(theirs, measure.sign)
    if not a or not b:
        return None
    if a[0][1] > b[-1][1]:
        return _bound(a[0], b[-1], measure)
    if b[0][1] > a[-1][1]:
        return (bound := _bound(b[0], a[-1], measure)) and bound.inverse()
    ratio = _mean_ratio(a, b)
    # Lines between few points can cross where the curves do not.
    if _outdoes(a, b):
        ratio = min(ratio, 1)
    if _outdoes(b, a):
        ratio = max(ratio, 1)
    return Ratio(ratio)


def _frontier(found: list[Point], sign: int) -> list[Point]:
    """Return the points that are better than every smaller one, with higher as better."""
    kept: list[Point] = []
    for size, score in sorted(found, key=lambda point: (point[0], -sign * point[1])):
        if not kept or sign * score > kept[-1][1]:
            kept.append((size, sign * score))
    return kept


def _bound(higher: Point, lower: Point, measure: Measure) -> Ratio | None:
    near, far = (measure.shortfall(measure.sign * score) for _, score in (higher, lower))
    saving = min((near / far) ** (1 / _STEEPEST), 1) if far else 1
    ratio = higher[0] / lower[0] * max(saving, 1 / _MAX_EXTENSION)
    return Ratio(ratio, is_bound=True) if ratio <= 1 else None


def _mean_ratio(a: list[Point], b: list[Point]) -> float:
    # An exact result reaches every score, so it stands just above the best finite one.
    top = max((score for _, score in a + b if math.isfinite(score)), default=0) + 1e-6
    curves = [(np.minimum([q for _, q in c], top), np.log([s for s, _ in c])) for c in (a, b)]
    scores = np.linspace(max(q[0] for q, _ in curves), min(q[-1] for q, _ in curves), 64)
    own, other = (np.interp(scores, *curve) for curve in curves)
    return math.exp(np.mean(own - other))


def _outdoes(a: list[Point], b: list[Point]) -> bool:
    """Return whether each point of `b` has one of `a` that is no larger and no worse."""
    return all(any(s <= size and q >= score for s, q in a) for size, score in b)


def geometric_mean(values: Collection[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))
