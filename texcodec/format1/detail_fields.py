"""Reads the detail, links, filters and grain sections."""

import numpy as np

from ..container.appearance_fields import read_knots
from ..container.fields import FieldReader, require
from ..model.curves import SCORES
from . import layer
from .layer import Detail, EdgeFilter, Grain, Links, PlaneCoding, Steps, ToneCurve
from .transform import BLOCK_SIDES, Axis, Lapping, fitting_sides

# The width of the base quantiser step's field.
_BASE_STEP_BITS = 13
# The largest context weight, in units of 1 / WEIGHT_ONE.
_MAX_WEIGHT = 1023
# The most that the step changes with frequency, in 16ths of an octave.
_MAX_TILT = 16
# The most that a plane's step differs from the base, in 16ths of an octave.
_MAX_STEP_OFFSET = 255
# The largest exponent of an edge filter's clipping, in half octaves.
_MAX_LIMIT = 64
# The largest gain of a band of grain, as it is stored.
_MAX_GAIN = 64
# The largest floor and scale of the activity, as they are stored.
_MAX_ACTIVITY_BOUND = 40
# The most earlier planes that predict one plane.
_MAX_LINKS_PER_PLANE = 3
_CURVE_KNOTS = len(SCORES) - 2


def read_detail(
    fields: FieldReader, planes: int, shape: tuple[int, int], streams: tuple[bytes, ...]
) -> Detail:
    down, across = (
        Axis(
            length,
            BLOCK_SIDES[fields.unsigned("side", len(fitting_sides(length)) - 1)],
            bool(fields.bits(1)),
        )
        for length in shape
    )
    base = fields.bits(_BASE_STEP_BITS) + layer.FINEST_BASE
    tilt = fields.signed("steps", _MAX_TILT)
    steps = Steps(base, tuple(fields.array("steps", planes, _MAX_STEP_OFFSET).tolist()), tilt)
    codings = []
    for _ in range(planes):
        passes = fields.unsigned("passes", down.side + across.side - 1)
        first = fields.array("first", 2 * (passes > 0), _MAX_WEIGHT)
        weights = fields.array("weight", layer.WEIGHT_COUNT * (passes > 1), _MAX_WEIGHT)
        codings.append(PlaneCoding(passes, first, weights))
    return Detail(Lapping(down, across), steps, {}, tuple(codings), streams)


def read_links(fields: FieldReader, planes: int) -> Links:
    links = {}
    for pair in _pairs(planes):
        if size := fields.unsigned("radius", layer.MAX_LINK_RADIUS + 1):
            links[pair] = fields.array("tap", (2 * size - 1, 2 * size - 1), layer.MAX_TAP)
    require(0 < len(links) <= _MAX_LINKS_PER_PLANE * planes, "number of links")
    return links


def _pairs(planes: int) -> list[tuple[int, int]]:
    return [(plane, earlier) for plane in range(planes) for earlier in range(plane)]


def read_filters(fields: FieldReader, planes: int) -> tuple[tuple[EdgeFilter, ...], ...]:
    def read_one() -> EdgeFilter:
        limit = fields.signed("limit", _MAX_LIMIT)
        return EdgeFilter(limit, fields.array("tap", 2 * len(layer.FILTER_OFFSETS), layer.MAX_TAP))

    return tuple(
        tuple(read_one() for _ in range(fields.unsigned("filters", layer.MAX_FILTERS)))
        for _ in range(planes)
    )


def read_grain(fields: FieldReader, planes: int) -> Grain:
    grain_strength = fields.unsigned("dose", layer.GRAIN_STRENGTH_ONE)
    gains = fields.array("gain", (planes, layer.BAND_COUNT), 2 * _MAX_GAIN).cumsum(1)
    require(np.abs(gains).max() <= _MAX_GAIN, "grain gain")
    activity = np.r_[
        fields.array("activity", 2, _MAX_ACTIVITY_BOUND),
        fields.array("activity", 4, _MAX_WEIGHT),
    ]
    sharpen, *tones = (
        ToneCurve(
            read_knots(fields, "input", _CURVE_KNOTS, True),
            read_knots(fields, "shift", _CURVE_KNOTS, False),
        )
        for _ in range(planes + 1)
    )
    return Grain(grain_strength, gains, activity, sharpen, tuple(tones))
