"""The spec's "The form", "Blotches from a model", "Courses" and "Stones"."""

import itertools
from types import SimpleNamespace

import numpy as np

from . import sampler
from .endless_hashes import ease, pick, stir
from .fields import Fields


def read(found, axes):
    fixed = 0, 0
    if 7 in found:
        fields = Fields(found[7][0])
        fields.u("form")
        fixed = fields.bits(1), fields.bits(1)
    readers = {
        "blotches": (9, read_blotches),
        "courses": (11, read_courses),
        "stones": (13, read_stones),
    }
    return {"fixed": fixed} | {
        name: tag in found and reader(found[tag][0], axes)
        for name, (tag, reader) in readers.items()
    }


def read_blotches(body, axes):
    (model,), (period,) = sampler.read_models(body, 1)
    layers = []
    for number, side in enumerate((64, 63)):
        key = sampler.extend(0, number)
        values = sampler.band(model, period, True, key, (side, side), [range(side)] * 2)[0]
        layers.append(np.floor((4096 * values).clip(-32767, 32767) + 0.5).astype(int))
    points = [max(1, (8 * a.period + a.size // 2) // a.size) for a in axes]
    return SimpleNamespace(layers=layers, points=points)


def interpolated(value_at, places):
    """Interpolate in straight lines between the four points round each place."""
    first, shares = np.floor(places).astype(int), np.mod(places, 1)[..., None]
    return sum(
        value_at(first[0] + down, first[1] + across)
        * (shares[0] if down else 1 - shares[0])
        * (shares[1] if across else 1 - shares[1])
        for down, across in itertools.product((0, 1), repeat=2)
    )


def blotches_at(table, p, hashed):
    def value_at(y, x):
        total = 0
        for number, values in enumerate(table.blotches.layers):
            side = len(values)
            down, across = (pick(hashed(1, number, axis), side) for axis in (0, 1))
            total += values[(y + down) % side, (x + across) % side, None]
        return total / 4096

    points = table.blotches.points
    places = [(p[a] + 0.5) * points[a] / table.axes[a].period - 0.5 for a in (0, 1)]
    return interpolated(value_at, places)[..., 0]


def read_courses(body, axes):
    fields, rows, start = Fields(body), [], 0
    axis, count, fade = fields.bits(1), fields.u("count"), fields.u("count")
    for number in range(count):
        start += fields.u("height")
        row = SimpleNamespace(start=start, group=number - fields.u("group"), fade=fields.u("fade"))
        bits = (axes[1 - axis].size - 1).bit_length()
        row.joints = [(fields.bits(bits), start) for _ in range(fields.u("joints"))]
        rows.append(row)
    for row in rows:
        row.shared = [joint for other in rows if other.group == row.group for joint in other.joints]
    return SimpleNamespace(axis=axis, fade=fade, rows=rows)


def laid_courses(courses, picture, p, hashed):
    level = picture.swapaxes(0, courses.axis)
    ys, xs = (
        p[courses.axis].swapaxes(0, courses.axis),
        p[1 - courses.axis].swapaxes(0, courses.axis),
    )
    (height, length, _), count, x = level.shape, len(courses.rows), xs[0]

    def start(r):
        return r // count * height + courses.rows[r % count].start

    def line(r, y):
        row = courses.rows[r % count]
        first = row.joints[pick(hashed(1, r, 0), len(row.joints))][0]
        j = (x - first + length // 2) // length
        d = x - first - j * length
        before, after = (
            level[(starts + y - start(r)) % height, (joints + d) % length]
            for i in (j - 1, j)
            for joints, starts in [np.array(row.shared)[pick(hashed(0, r, i), len(row.shared))].T]
        )
        share = ease(0.5 + (d + 0.5) / (2 * row.fade))[:, None]
        return (1 - share) * before + share * after

    lines = []
    for y in ys[:, 0].tolist():
        near = itertools.count(y // height * count - 2)
        r = next(r for r in near if start(r - 1) + start(r) <= 2 * y + 1 < start(r) + start(r + 1))
        weight = ease(0.5 + (y + 0.5 - start(r)) / (2 * courses.fade))
        lines.append(weight * line(r, y) + (1 - weight) * line(r - 1, y))
    return np.array(lines).swapaxes(0, courses.axis)


def read_stones(body, _):
    fields, rows = Fields(body), []
    height, width, count = (fields.u("count") for _ in range(3))
    while len(rows) < count:
        kind = [len(rows), fields.u("kind")]
        for _ in range(kind[1]):
            centre = [fields.bits((side - 1).bit_length()) for side in (height, width)]
            rows.append([*centre, *kind, *(fields.bits(8) for _ in range(3))])
    labels = [0] * (width + 1)
    for _ in range(height * width):
        left, above, above_right = near = labels[-1], labels[-width], labels[1 - width]
        answers = left == above, left == labels[-width - 1], above == above_right
        same = (v for n, v in enumerate(near) if v not in near[:n] and fields.flag((n, answers)))
        label = next(same, None)
        labels.append(fields.bits(count.bit_length()) if label is None else label)
    centres, kinds, tones = np.split(np.array(rows), [2, 4], 1)
    labels = np.reshape(labels[width + 1 :], (height, width))
    return SimpleNamespace(labels=labels, centres=centres, kinds=kinds, tones=tones)


def stone_factors(table, p, hashed):
    stones, shape = table.stones, table.stones.labels.shape

    def factor_at(*q):
        label = stones.labels[q[0] % shape[0], q[1] % shape[1]]
        repeat = [(q[a] - stones.centres[label - 1, a] + shape[a] // 2) // shape[a] for a in (0, 1)]
        first, count = np.moveaxis(stones.kinds[label - 1], -1, 0)
        other = first + pick(stir(hashed(0, *repeat) + label), count)
        tones = stones.tones + 0.055 * 255
        return np.where(label[..., None] > 0, tones[other] / tones[label - 1], 1)

    return interpolated(
        factor_at, [(p[a] + 0.5) * shape[a] / table.axes[a].size - 0.5 for a in (0, 1)]
    )


def as_pairs(table, first):
    """Return the texels from the directory on, which starts at texel `first`."""
    parts = (
        (table.blotches, blotch_pairs),
        (table.courses, course_pairs),
        (table.stones, stone_pairs),
    )
    pairs, starts = [], []
    for part, pairs_of in parts:
        starts.append(first + 2 + len(pairs) if part else 0)
        pairs += pairs_of(part, starts[-1]) if part else []
    return pairs and [starts[:2], (starts[2], 0), *pairs]


def blotch_pairs(blotches, _):
    both = np.dstack([blotches.layers[0], np.pad(blotches.layers[1], (0, 1))])
    return [blotches.points[::-1], *both.reshape(-1, 2) + 32768]


def course_pairs(courses, first):
    rows, records, joints = courses.rows, [], []
    list_start = first + 2 + 3 * len(rows)
    for row in sorted(rows, key=lambda row: row.group):
        row.first = list_start + len(joints)
        joints += row.joints
    for row in rows:
        shared = min(other.first for other in rows if other.group == row.group)
        records += [(row.start, row.fade), (row.first, len(row.joints)), (shared, len(row.shared))]
    return [(len(rows), courses.axis), (courses.fade, 0), *records, *joints]


def stone_pairs(stones, _):
    red, green, blue = stones.tones.T
    records = np.c_[stones.centres[:, ::-1], stones.kinds, red + 256 * green, blue].reshape(-1, 2)
    labels = np.pad(stones.labels.ravel(), (0, stones.labels.size % 2)).reshape(-1, 2)
    return [stones.labels.shape[::-1], (len(red), 0), *records, *labels]
