"""A slow decoder that follows the format pages in docs, and shares no code with texcodec."""

import zlib
from types import SimpleNamespace

import numpy as np

from . import detail, parameters, picture, sampler
from .fields import Fields, sections
from .models import Columns, Stationary


def decode(data, size=None, seed=0, origin=None):
    """All the channels of all the maps, as (height, width, channel). Smaller maps are repeated."""
    found = sections(data)
    fields = Fields(found[0][0])
    sides = []
    for _ in range(2):
        twos = fields.u("twos")
        sides.append((2 * fields.u("side") + 1) * 2**twos)
    channels, maps = read_channels(fields)
    count = fields.u("planes")
    axes = np.array([[fields.s("axes") for _ in range(count)] for _ in channels])
    shape, pixel_layers = (size or sides)[::-1], []
    if data[3] == 2 and 10 in found:
        planes, pixel_layers = picture.decode(found, count, channels, shape, seed)
    else:
        planes = other_planes(data[3], found, count, shape, origin, seed)
    values = mixed(planes, channels, axes, maps)
    for layer in pixel_layers:
        own, coded = values[layer.targets], layer.values.transpose(2, 0, 1)
        if layer.plateaus:
            coded = np.where(coded > 0, np.transpose(layer.plateaus)[:, coded[0] - 1], own)
        own[:] = coded
    if 16 in found and data[3] == 2:
        keep_within_alpha(Fields(found[16][0]), values, channels, maps)
    if data[3] == 1:
        apply_masks(found, values, channels, axes)
    result = np.rint(values).astype(int).transpose(1, 2, 0)
    if 18 in found and data[3] == 2:
        smaller = decode(found[18][0], seed=seed)
        down, across = np.floor_divide(shape, smaller.shape[:2])
        result = np.dstack([result, smaller.repeat(down, 0).repeat(across, 1)])
    return result


def other_planes(version, found, count, shape, origin, seed):
    if not count:
        return np.zeros((0, *shape))
    if version == 2 and 2 in found:
        return sampler.decode(found, count, shape, origin, seed)
    if version == 2:
        # The appearance section has another tag than in format 1.
        found = {{14: 6}.get(tag, tag): bodies for tag, bodies in found.items()}
    model = Stationary(Fields(found[2][0]), count) if 2 in found else Columns(found[4][0], count)
    return (detail if 10 in found else parameters).decode(found, model, *shape, seed)


def mixed(planes, channels, axes, maps):
    values = []
    for c, row in zip(channels, axes, strict=True):
        total = np.tensordot(row, planes, 1)
        value = np.clip(c.mean + c.unit * total / 256, c.low, c.high)
        values.append(np.where(total > 0, c.high, c.low) if c.two_valued else value)
    values = np.array(values, float)
    for item in (item for item in maps if item.is_normal):
        half = (2 ** channels[item.first].depth - 1) / 2
        vectors = values[item.first : item.first + 3] - half
        values[item.first : item.first + 3] = half + half * vectors / np.linalg.norm(
            vectors, axis=0
        )
    return values


def keep_within_alpha(fields, values, channels, maps):
    for item in maps:
        fields.u("role")
        own = values[item.first : item.first + item.count]
        if item.count % 2 == 0 and fields.bits(1):
            own[:] = np.minimum(own, own[-1])
        if channels[item.first].depth == 16 and fields.bits(1):
            fields.bits(64)


def apply_masks(found, values, channels, axes):
    masked = [n for n, channel in enumerate(channels) if channel.two_valued and not axes[n].any()]
    if masked:
        _, height, width = values.shape
        packed = np.frombuffer(zlib.decompress(found[18][0], -15), np.uint8)
        masks = np.unpackbits(packed.reshape(len(masked), height, -1), axis=2).cumsum(1) % 2
        for n, mask in zip(masked, masks, strict=True):
            values[n] = np.where(mask[:, :width], channels[n].high, channels[n].low)


def read_channels(fields):
    channels, maps = [], []
    for _ in range(fields.u("maps") + 1):
        fields.bits(8 * fields.u("name"))
        count, depth = fields.bits(2) + 1, (8, 16)[fields.bits(1)]
        maps.append(SimpleNamespace(first=len(channels), count=count, is_normal=fields.bits(1)))
        own = [[fields.bits(n) for n in (depth, depth, depth, 1)] for _ in range(count)]
        units = [1 if depth == 8 else max(high - low, 1) / 255 for low, high, *_ in own]
        if count > 2:
            units[:3] = [max(units[:3])] * 3
        for (low, high, mean, two_valued), unit in zip(own, units, strict=True):
            channels.append(
                SimpleNamespace(
                    low=low, high=high, mean=mean, two_valued=two_valued, unit=unit, depth=depth
                )
            )
    return channels, maps
