"""The spec's "The endless plane in format 2"."""

import itertools
from types import SimpleNamespace

import numpy as np

from . import endless_additions as additions
from .endless_hashes import ease, hasher, pick, stir
from .fields import Fields


def read_table(found):
    """`found` has the file's sections by tag."""
    fields, names = Fields(found[5][0]), ("size", "cells", "period", "cuts", "knots")
    axes = [SimpleNamespace(**{name: fields.u("count") for name in names}) for _ in range(2)]
    choices, variation, places = fields.u("choices"), fields.many("variation", 3), []
    for _ in range(axes[0].cells * axes[1].cells):
        count = fields.u("choices")
        own = [[fields.bits((a.size - 1).bit_length()) for a in axes] for _ in range(count)]
        places.append([own[i % count] for i in range(choices)])
    for axis in axes:
        unit, *fades = (fields.u("count") for _ in range(3))
        bend, is_soft, knots = 0, 0, []
        for _ in range(axis.cuts * axis.knots):
            bend += unit * fields.s("bend")
            is_soft = fields.flag(("soft", is_soft))
            knots.append((bend, fades[is_soft]))
        axis.lines = np.reshape(knots, (axis.cuts, axis.knots, 2))
    return SimpleNamespace(
        axes=axes, places=np.array(places), variation=variation, **additions.read(found, axes)
    )


def plain_table(shape):
    axes, places, values = [], [], iter(stir(np.arange(1, 400)).tolist())
    for side in shape:
        size = 1024 if side > 512 else 512
        places.append([next(values) % size for _ in range(64)])
        knots = [(next(values) % (size // 16) - size // 32, size // 48) for _ in range(128)]
        lines = np.reshape(knots, (8, 16, 2))
        axes.append(
            SimpleNamespace(size=size, cells=1, period=size // 4, cuts=8, knots=16, lines=lines)
        )
    return SimpleNamespace(
        axes=axes, places=np.transpose(places)[None], variation=[0] * 3, **additions.read({}, axes)
    )


def as_texture(table):
    down, across = table.axes
    names = "size", "period", "cells", "cuts", "knots"
    red, green, blue = np.add(table.variation, 32768)
    pairs = [(getattr(across, name), getattr(down, name)) for name in names]
    pairs += [(table.places.shape[1], 0), (red, green), (blue, table.fixed[1] + 2 * table.fixed[0])]
    knots = (axis.lines.reshape(-1, 2) + np.array([32768, 0]) for axis in (across, down))
    pairs = np.concatenate([pairs, table.places.reshape(-1, 2)[:, ::-1], *knots])
    if more := additions.as_pairs(table, len(pairs)):
        pairs[5, 1] = len(pairs)
        pairs = np.concatenate([pairs, more])
    return np.pad(pairs, ((0, -len(pairs) % 256), (0, 0))).astype("<u2").view(np.uint8)


def plane(table, picture, window, seed, varied):
    """`varied` has, for each channel, its peak and its place in the variation or None."""
    x, y, width, height = window
    p = np.mgrid[y : y + height, x : x + width]
    u = [(p[a] + 0.5) * axis.cells / axis.period + 0.5 for a, axis in enumerate(table.axes)]
    hashed = hasher(seed)
    if table.courses:
        mixed, blotches = additions.laid_courses(table.courses, picture, p, hashed), 0
    else:
        mixed = laid_patches(table, picture, p, u, hashed)
        blotches = layer(0, np.subtract(u, 1), hashed) + layer(1, np.subtract(u, 1) / 4, hashed) / 2
    if table.blotches:
        blotches = additions.blotches_at(table, p, hashed)
    factors = additions.stone_factors(table, p, hashed) if table.stones else np.ones(3)
    for c, (peak, place) in enumerate(varied):
        if place is not None:
            gain = (1 + blotches * table.variation[place] / 256) * factors[..., place]
            mixed[..., c] = (mixed[..., c] + 0.055 * peak) * gain - 0.055 * peak
        mixed[..., c] = mixed[..., c].clip(0, peak)
    return np.rint(mixed).astype(int)


def laid_patches(table, picture, p, u, hashed):
    patches = {}
    for steps in itertools.product((0, 1), repeat=2):
        cell = [np.floor(u[a]).astype(int) - 1 + steps[a] for a in (0, 1)]
        hashes = hashed(0, *(0 * cell[a] if table.fixed[a] else cell[a] for a in (0, 1)))
        patches[steps] = patch(table, picture, p, cell, hashes)
    right = patches[1, 1].weights[1] * patches[1, 1].weights[0]
    left = (1 - patches[1, 1].weights[1]) * patches[1, 0].weights[0]
    rest, upper = 1 - left - right, patches[0, 1].weights[1]
    shares = rest * (1 - upper), rest * upper, left, right
    return sum(s[..., None] * each.pixels for s, each in zip(shares, patches.values(), strict=True))


def patch(table, picture, p, cell, hashes):
    down, across = table.axes
    slot = cell[0] % down.cells * across.cells + cell[1] % across.cells
    place = np.moveaxis(table.places[slot, pick(hashes, table.places.shape[1])], -1, 0)
    inside = [p[a] - cell[a] * axis.period // axis.cells for a, axis in enumerate(table.axes)]
    q = [(place[a] + inside[a]) % axis.size for a, axis in enumerate(table.axes)]
    weights = []
    for a, axis in enumerate(table.axes):
        cut = (place[a] * axis.cuts + axis.size // 2) // axis.size
        knot, share = np.divmod((q[1 - a] + 0.5) * axis.knots / table.axes[1 - a].size, 1)
        before, after = (
            axis.lines[cut % axis.cuts, (knot.astype(int) + n) % axis.knots] for n in (0, 1)
        )
        bend, fade = np.moveaxis(before + share[..., None] * (after - before), -1, 0)
        reach = axis.period / (2 * axis.cells) - 1
        fade = np.minimum(fade, reach)
        start = np.clip(cut * axis.size / axis.cuts - place[a] + bend, fade - reach, reach - fade)
        weights.append(ease(0.5 + (inside[a] + 0.5 - start) / (2 * fade)))
    return SimpleNamespace(pixels=picture[q[0], q[1]], weights=weights)


def layer(octave, places, hashed):
    first, shares = np.floor(places).astype(int), ease(places % 1)
    return sum(
        ((hashed(octave, first[0] + down, first[1] + across) >> 16) / 32768 - 1)
        * (shares[0] if down else 1 - shares[0])
        * (shares[1] if across else 1 - shares[1])
        for down, across in itertools.product((0, 1), repeat=2)
    )
