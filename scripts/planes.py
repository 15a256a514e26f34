"""Measure an endless file's plane, for the scripts that fill the results."""

import itertools

import numpy as np

from texcodec.native.decoder import read_endless

# Texels before the places, in the table's texture.
HEAD = 8
# Texels for each course.
COURSE = 3


def fetches(data: bytes) -> float:
    """Return the shader's mean fetches for a map, from the share of each axis in a fade."""
    numbers = read_endless(data)[1].view("<u2").reshape(-1, 2).astype(int)
    size, period, cells, cuts, knots, (choices, directory) = numbers[:6]
    if start := directory and numbers[directory, 1]:
        (count, axis), (fade, _) = numbers[start : start + 2]
        joint_fade = numbers[start + 2 :: COURSE][:count, 1].mean()
        return float((1 + 2 * fade * count / size[1 - axis]) * (1 + 2 * joint_fade / size[axis]))
    ends = HEAD + cells.prod() * choices + np.cumsum([0, *cuts * knots])
    fades = np.array([numbers[a:b, 1].mean() for a, b in itertools.pairwise(ends)])
    return float(np.prod(1 + 2 * fades * cells / period))
