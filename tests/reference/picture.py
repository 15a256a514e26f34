"""The format 2 spec's "Pictures": the detail section, and what follows the tiles."""

import itertools
from types import SimpleNamespace

import numpy as np
from scipy.signal import correlate2d

from . import blocks, drawn, pixels, sampler
from .fields import Fields, varint
from .models import Columns, Stationary
from .sampler import extend
from .shaping import Shaping

OFFSETS = (0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0), (2, 2), (2, -2), (0, 4), (4, 0)


def read_plane(fields, index, has_guides, grain_strength):
    plane = SimpleNamespace(offset=16 * fields.s("steps") if index else 0, guides=[], filters=[])
    plane.gains = fields.sums("gain", 6) if grain_strength else [0] * 6
    for _ in range(fields.u("count") if has_guides else 0):
        source, side = fields.u("source"), 2 * fields.u("reach") + 1
        plane.guides.append(
            (source, np.reshape(fields.many("guide tap", side**2), (side, -1)) / 256)
        )
    for _ in range(fields.u("count")):
        plane.filters.append((2 ** (fields.s("limit") / 2), np.divide(fields.many("tap", 20), 256)))
    return plane


def read_layers(fields, count, grain_strength):
    layers, first = [], 0
    while first < count:
        layer = SimpleNamespace(first=first, count=fields.u("count") + 1, model=None, columns=None)
        layer.step, layer.tilt = fields.bits(13) - 1024, fields.s("steps")
        layer.overlap, layer.border = (2**n if (n := fields.u("overlap")) else 0 for _ in range(2))
        for name in "lapping_varies", "slopes_vary", "step_varies", "grain_varies":
            setattr(layer, name, fields.bits(1))
        layer.planes = [
            read_plane(fields, k, first > 0, grain_strength) for k in range(layer.count)
        ]
        layers.append(layer)
        first += layer.count
    return layers


def read_models(found, layers, count):
    if 2 in found:
        fields, before = Fields(found[2][0]), None
        fields.u("levels")
        for layer in layers:
            fields.u("period"), fields.u("period")
            layer.model = before = Stationary(fields, layer.count, before)
    for layer in layers if 4 in found else []:
        layer.columns = Columns(found[4][0], count)


def read_streams(found, count):
    if 12 not in found:
        return [b""] * count
    data, at, lengths = found[12][0], 0, []
    for _ in range(count - 1):
        length, at = varint(data, at)
        lengths.append(length)
    starts = list(itertools.accumulate(lengths, initial=at))
    return [data[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]


def unlap_borders(plane, most, wraps):
    for lines, wrapping in zip((plane, plane.T), wraps, strict=True):
        extents = [min(512, len(lines) - start) for start in range(0, len(lines), 512)]
        for n in range(not wrapping, len(extents)):
            blocks.unlap(lines, 512 * n, blocks.overlap(most, extents[n], extents[n - 1]))


def filtered(plane, limit, taps):
    result = plane.copy()
    for offset, plain, clipped in zip(OFFSETS, taps[0::2], taps[1::2], strict=True):
        for sign in 1, -1:
            difference = np.roll(plane, np.multiply(sign, offset), (0, 1)) - plane
            result += plain * difference + clipped * difference.clip(-limit, limit)
    return result


def finished(planes, layers, shaping, wraps):
    own = [plane for layer in layers for plane in layer.planes]
    margin = 9 + 4 * len(layers) + shaping.margin
    for axis, wrapping in enumerate(wraps, 1):
        widths = [(margin * (n == axis),) * 2 for n in range(3)]
        planes = np.pad(planes, widths, "wrap" if wrapping else "edge")
    for values, plane in zip(planes, own, strict=True):
        for source, taps in plane.guides:
            values += correlate2d(planes[source], taps, "same")
    for values, plane in zip(planes, own, strict=True):
        for limit, taps in plane.filters:
            values[:] = filtered(values, limit, taps)
    shaping.run(planes)
    return planes[:, margin:-margin, margin:-margin]


def corners(shape):
    """Each tile's number and corner."""
    return enumerate(itertools.product(*(range(0, side, 512) for side in shape)))


def decode(found, count, channels, shape, seed):
    """The planes, and the pixel layers with their `values`."""
    fields = Fields(found[10][0])
    wraps, grain_strength = (fields.bits(1), fields.bits(1)), fields.u("count")
    layers = read_layers(fields, count, grain_strength)
    pixel_layers = pixels.read_layers(fields, channels, shape)
    if 20 in found:
        pixels.read_lists(Fields(found[20][0]), pixel_layers)
    read_models(found, layers, count)
    models, periods = sampler.read_models(found[22][0], count) if 22 in found else ([], [])
    planes = np.zeros((count, *(side >> len(models) for side in shape)))
    coded = [
        (t, c, n, layer) for t, c in corners(planes.shape[1:]) for n, layer in enumerate(layers)
    ]
    exact = [(t, c, None, layer) for t, c in corners(shape) for layer in pixel_layers]
    order = coded + exact if models else sorted(coded + exact, key=lambda item: item[0])
    for (tile, (y, x), n, layer), stream in zip(
        order, read_streams(found, len(order)), strict=False
    ):
        if stream and n is not None:
            own = planes[layer.first : layer.first + layer.count, y : y + 512, x : x + 512]
            key = extend(seed, 1, tile, n)
            own[:] = blocks.Tile(
                layer, own.shape[1:], Fields(stream), grain_strength / 32, key
            ).read()
        elif stream:
            own = layer.values[y : y + 512, x : x + 512]
            own[:] = pixels.Tile(layer, own.shape[:2], Fields(stream)).read()
            for c, values in layer.lists.items():
                own[..., c] = values[own[..., c].clip(0, layer.ranges[c][1])]
    for layer in layers:
        for plane in planes[layer.first : layer.first + layer.count]:
            unlap_borders(plane, layer.border, wraps)
    section, state = found.get(6) or found.get(24), {}
    fields = section and Fields(section[0])
    shapings = [Shaping(fields, count, state, n > 0) for n in range(len(models) + 1)][::-1]
    planes = finished(planes, layers, shapings[-1], wraps)
    if models:
        planes = drawn.draw(found, planes, models, periods, shapings, shape, wraps, seed)
    return planes, pixel_layers
