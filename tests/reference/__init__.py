"""A slow decoder that follows the format pages in docs, and shares no code with texcodec."""

import zlib

import numpy as np

from . import detail, parameters, sampler
from .fields import Fields, sections
from .models import Columns, Stationary


def decode(data, size=None, seed=0, origin=None):
    """All the channels of all the maps, as (height, width, channel)."""
    found = sections(data)
    fields = Fields(found[0][0])
    sides = []
    for _ in range(2):
        twos = fields.u("twos")
        sides.append((2 * fields.u("side") + 1) * 2**twos)
    channels, normals = read_channels(fields)
    count = fields.u("planes")
    axes = np.array([[fields.s("axes") for _ in range(count)] for _ in channels])
    width, height = size or sides
    planes = np.zeros((0, height, width))
    if count and data[3] == 2:
        planes = sampler.decode(found, count, (height, width), origin, seed)
    elif count:
        model = (
            Stationary(Fields(found[2][0]), count) if 2 in found else Columns(found[4][0], count)
        )
        planes = (detail if 10 in found else parameters).decode(found, model, height, width, seed)
    values = []
    for (low, high, mean, two_level, unit), row in zip(channels, axes, strict=True):
        total = np.tensordot(row, planes, 1)
        value = np.clip(mean + unit * total / 256, low, high)
        values.append(np.where(total > 0, high, low) if two_level else value)
    values = np.array(values, float)
    for start, half in normals:
        vectors = values[start : start + 3] - half
        values[start : start + 3] = half + half * vectors / np.linalg.norm(vectors, axis=0)
    masked = [c for c, channel in enumerate(channels) if channel[3] and not axes[c].any()]
    if masked:
        packed = np.frombuffer(zlib.decompress(found[18][0], -15), np.uint8)
        masks = np.unpackbits(packed.reshape(len(masked), height, -1), axis=2).cumsum(1) % 2
        for c, mask in zip(masked, masks, strict=True):
            values[c] = np.where(mask[:, :width], channels[c][1], channels[c][0])
    return np.rint(values).astype(int).transpose(1, 2, 0)


def read_channels(fields):
    channels, normals = [], []
    for _ in range(fields.u("maps") + 1):
        fields.bits(8 * fields.u("name"))
        count, depth = fields.bits(2) + 1, (8, 16)[fields.bits(1)]
        if fields.bits(1):
            normals.append((len(channels), (2**depth - 1) / 2))
        own = [[fields.bits(n) for n in (depth, depth, depth, 1)] for _ in range(count)]
        units = [1 if depth == 8 else max(high - low, 1) / 255 for low, high, *_ in own]
        if count > 2:
            units[:3] = [max(units[:3])] * 3
        channels += [(*channel, unit) for channel, unit in zip(own, units, strict=True)]
    return channels, normals
