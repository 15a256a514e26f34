"""The format 2 spec's "Drawn levels"."""

import numpy as np

from .sampler import Lines, band, enlarging, extend


def draw(found, coded, models, periods, shapings, shape, wraps, seed):
    """From the coded level's planes to those of level 0. `shapings` start with the finest."""
    lines = 8 in found and Lines(found[8][0], len(coded))

    def level(n, inner):
        sides = [side >> n for side in shape]
        if n == len(models):
            rows, columns = (
                np.mod(r, side) if wrapping else np.clip(r, 0, side - 1)
                for r, side, wrapping in zip(inner, sides, wraps, strict=True)
            )
            return coded[:, rows[:, None], columns]
        shaping = shapings[n]
        margin = shaping.margin + 1
        ranges = [range(r[0] - margin, r[-1] + margin + 1) for r in inner]
        (rows, down), (columns, across) = map(enlarging, sides, ranges, [s // 2 for s in sides])
        coarser = level(n + 1, [range(r[0] - 3, r[-1] + 4) for r in (rows, columns)])
        values = down @ coarser[:, 3:-3, 3:-3] @ across.T
        if lines and lines.level == n:
            values += lines.draw(sides, ranges)
        torus = np.multiply(sides, wraps).tolist()
        noise = band(models[n], periods[n], False, extend(seed, 0, n), torus, ranges)
        if shaping.activity:
            noise *= down @ shaping.factor(coarser[0])[3:-3, 3:-3] @ across.T
        values += [shaping.gain(values, k) * noise[k] for k in range(len(coded))]
        shaping.run(values)
        return values[:, margin:-margin, margin:-margin]

    return level(0, [range(side) for side in shape])
