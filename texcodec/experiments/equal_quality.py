"""Compares codecs' bytes at equal quality, from rate-quality curves (after Bjontegaard)."""

import math
from collections.abc import Collection

import numpy as np

from .rows import Row


def points(rows: list[Row], codecs: Collection[str], metric: str) -> list[tuple[float, float]]:
    """Return the (bits a pixel, score) of these codecs' pictures, smallest first."""
    return sorted(
        (row["bits_per_pixel"], row["scores"][metric])
        for row in rows
        if row["codec"] in codecs
        and row.get("target_bpp")
        and row["scores"][metric] is not None
        and math.isfinite(row["scores"][metric])
    )


def direction(rows: list[Row], metric: str) -> int:
    """Return 1 if scores rise as files grow, so that higher is better, and else -1."""
    votes = 0.0
    for file, codec in {(row["file"], row["codec"]) for row in rows}:
        if found := points([row for row in rows if row["file"] == file], [codec], metric):
            votes += np.sign(found[-1][1] - found[0][1])
    return 1 if votes >= 0 else -1


def size_ratio(
    ours: list[tuple[float, float]], theirs: list[tuple[float, float]], sign: int
) -> float | None:
    """Return the geometric mean of our size over theirs, across the scores that both reach.

    Only points better than every smaller one count. If one curve lies wholly above the other,
    there is no such score and no result.
    """
    a, b = _frontier(ours, sign), _frontier(theirs, sign)
    if not len(a) or not len(b):
        return None
    low, high = max(a[0, 1], b[0, 1]), min(a[-1, 1], b[-1, 1])
    if low > high:
        return None
    scores = np.linspace(low, high, 64)
    return math.exp(
        np.mean(np.interp(scores, a[:, 1], a[:, 0]) - np.interp(scores, b[:, 1], b[:, 0]))
    )


def _frontier(found: list[tuple[float, float]], sign: int) -> np.ndarray:
    kept: list[tuple[float, float]] = []
    for rate, score in found:
        if not kept or sign * score > kept[-1][1]:
            kept.append((math.log(rate), sign * score))
    return np.array(kept)


def ratios_by_file(
    rows: list[Row], ours: str, theirs: Collection[str], metric: str
) -> dict[str, float]:
    """Return `size_ratio` for each file that has one, against the best of `theirs` at
    each score.
    """
    sign, ratios = direction(rows, metric), {}
    for file in dict.fromkeys(row["file"] for row in rows):
        file_rows = [row for row in rows if row["file"] == file]
        if ratio := size_ratio(
            points(file_rows, [ours], metric), points(file_rows, theirs, metric), sign
        ):
            ratios[file] = ratio
    return ratios


def geometric_mean(values: Collection[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))
