"""The spec's "Contexts"."""

from collections import defaultdict

import numpy as np

from .helpers import lg

FLOORS = 80, 20, 80, 80, 10, 100, 5, 100


def context(t):
    return min(max((3 * (t >> 5) >> 8) + 30, 0), 59)


def first_pass(first, count, across):
    def k(i, n):
        return 32 * (i % 32) // min(32, n - 32 * (i // 32))

    squares = [
        k(b // across, count // across) ** 2 + k(b % across, across) ** 2 for b in range(count)
    ]
    return [context(first[0] * lg(1 + square) + 256 * first[1]) for square in squares]


def magnitudes(multiples, expected):
    return np.concatenate(
        [1024 * np.minimum(abs(multiples), 1023), np.asarray(expected)[..., None]], axis=-1
    )


def read_plane(stream, coding, expected, earlier, across):
    """Levels and contexts as (u, v, block). Updates `earlier`."""
    passes, first, weight = coding
    (rows, columns), count = expected.shape, earlier.shape[2] - 1
    multiples, contexts = np.zeros((2, rows, columns, count), int)
    near, wide, row, column = (defaultdict(lambda: np.zeros(count + 1, int)) for _ in range(4))
    whole = np.zeros(count + 1, int)
    for d in range(passes):
        places = [(u, d - u) for u in range(rows) if 0 <= d - u < columns]
        if d == 0:
            contexts[0, 0] = first_pass(first, count, across)
        else:
            near |= {u: (near[u - 1] + near[u]) >> 1 for u, _ in places}
            wide |= {u: sum(wide[u + i] for i in (-2, -1, 0, 1)) >> 2 for u, _ in places}
            for u, v in places:
                own, extra = near[u][:count], near[u][count]
                adjacent = np.append(
                    sum(np.roll(own, n) for n in (1, -1, across, -across)), 4 * extra
                )
                overall = np.append([own.sum() // count] * count, extra)
                means = near[u], wide[u], row[u], column[v], whole, adjacent, overall, earlier[u, v]
                for b in range(count):
                    t = weight[8] * (lg(int(expected[u, v])) - 2560) + 256 * weight[9]
                    for w, m, floor in zip(weight, means, FLOORS, strict=False):
                        t += w * (lg(int(m[b]) + floor) - lg(int(m[count]) + floor))
                    contexts[u, v, b] = context(t)
        index = tuple(np.transpose(places))
        multiples[index] = np.reshape(
            stream.read_pass(contexts[index].ravel().tolist()), (-1, count)
        )
        if d:
            latest = magnitudes(multiples[index], expected[index])
            for (u, v), m in zip(places, latest, strict=True):
                for mean, k in (near[u], 1), (wide[u], 3), (row[u], 2), (column[v], 2):
                    mean += (m - mean) >> k
            whole += (latest.sum(0) // len(places) - whole) >> 3
    m = np.pad(magnitudes(multiples, expected), ((1, 1), (1, 1), (0, 0)))
    m[1, 1] = 0
    around = m[:-2, 1:-1] + m[2:, 1:-1] + m[1:-1, :-2] + m[1:-1, 2:]
    earlier[:] = ((2 * m[1:-1, 1:-1] + around) >> 3) + (earlier >> 1)
    return multiples, contexts
