"""Render the plane that a table makes of some planes of numbers, with the real decoder."""

import itertools
from dataclasses import replace

import numpy as np

from ...container import format2
from ...container.endless_fields import endless_sections
from ...model.channels import Map
from ...model.channels_fit import fit_channels
from ...model.endless import Table
from ...native import decoder

# Planes go to the decoder as 16-bit maps of up to this many channels.
_MAP_CHANNELS = 4
# Codes for each unit of a plane, which then has room for 16 units either way.
_CODES_PER_UNIT = 2048
_ZERO_CODE = 1 << 15


def laid(planes: np.ndarray, table: Table, shape: tuple[int, ...]) -> np.ndarray:
    """Return a window of the endless plane of (plane, y, x), with no blotches or tones."""
    codes = (planes * _CODES_PER_UNIT + _ZERO_CODE).clip(0, 2 * _ZERO_CODE - 1).astype(np.uint16)
    groups = [codes[n : n + _MAP_CHANNELS] for n in range(0, len(codes), _MAP_CHANNELS)]
    window = np.empty((len(planes), *shape), np.float32)
    each_plane = itertools.chain.from_iterable(_laid_codes(g, table, shape) for g in groups)
    for plane, found in zip(window, each_plane, strict=True):
        np.multiply(found, np.float32(1 / _CODES_PER_UNIT), out=plane)
        plane -= _ZERO_CODE / _CODES_PER_UNIT
    return window


def origins(table: Table, shape: tuple[int, ...]) -> np.ndarray:
    """Return the picture's row and column that each pixel of the same window shows most of."""
    cuts = tuple(replace(each, fades=(1, 1)) for each in table.cuts)
    if courses := table.courses:
        courses = replace(courses, fade=1, courses=[replace(c, fade=1) for c in courses.courses])
    hard = replace(table, cuts=cuts, courses=courses)
    return _laid_codes(np.indices(table.shape, np.uint16), hard, shape).astype(np.int32, order="C")


def _laid_codes(codes: np.ndarray, table: Table, shape: tuple[int, ...]) -> np.ndarray:
    count, height, width = codes.shape
    pixels = np.ascontiguousarray(np.moveaxis(codes, 0, -1))
    channels = fit_channels(pixels[:1, :1], (Map("", count, 16, role="data"),))
    sections = format2.picture_sections(width, height, channels, ())
    data = format2.pack(sections | endless_sections(table))
    request = decoder.request_for(shape, (0, 0), 0, None, is_endless=True)
    return np.moveaxis(decoder.lay_plane(data, [pixels], request)[0], -1, 0)
