"""The detail, links, filters and grain sections."""

import numpy as np

from ..detail import layer
from ..detail.layer import Detail, EdgeFilter, Grain, Links, PlaneCoding, Steps, ToneCurve
from ..detail.transform import BLOCK_SIDES, Axis, Lapping, fitting_sides
from ..model.curves import SCORES
from .fields import FieldReader, FieldWriter, require
from .look_fields import read_knots, write_knots

_LARGEST_WEIGHT = 1023
_CURVE_KNOTS = len(SCORES) - 2


def write_detail(fields: FieldWriter, detail: Detail) -> None:
    for axis in detail.lapping.down, detail.lapping.across:
        fields.unsigned("side", BLOCK_SIDES.index(axis.side))
        fields.bits(axis.wraps, 1)
    fields.bits(detail.steps.base - layer.FINEST_BASE, 13)
    fields.array("steps", [detail.steps.tilt, *detail.steps.offsets])
    for coding in detail.planes:
        fields.unsigned("passes", coding.passes)
        if coding.passes:
            fields.array("first", coding.first_weights)
        if coding.passes > 1:
            fields.array("weight", coding.weights)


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
    base = fields.bits(13) + layer.FINEST_BASE
    tilt = fields.signed("steps", 16)
    steps = Steps(base, tuple(fields.array("steps", planes, 255).tolist()), tilt)
    codings = []
    for _ in range(planes):
        passes = fields.unsigned("passes", down.side + across.side - 1)
        first = fields.array("first", 2 * (passes > 0), _LARGEST_WEIGHT)
        weights = fields.array("weight", layer.WEIGHT_COUNT * (passes > 1), _LARGEST_WEIGHT)
        codings.append(PlaneCoding(passes, first, weights))
    return Detail(Lapping(down, across), steps, {}, tuple(codings), streams)


def write_links(fields: FieldWriter, links: Links, planes: int) -> None:
    for pair in _pairs(planes):
        fields.unsigned("radius", len(links[pair]) // 2 + 1 if pair in links else 0)
        fields.array("tap", links.get(pair, []))


def read_links(fields: FieldReader, planes: int) -> Links:
    links = {}
    for pair in _pairs(planes):
        if size := fields.unsigned("radius", layer.MAX_LINK_RADIUS + 1):
            links[pair] = fields.array("tap", (2 * size - 1, 2 * size - 1), layer.LARGEST_TAP)
    require(0 < len(links) <= 3 * planes, "number of links")
    return links


def _pairs(planes: int) -> list[tuple[int, int]]:
    return [(plane, earlier) for plane in range(planes) for earlier in range(plane)]


def write_filters(fields: FieldWriter, filters: tuple[tuple[EdgeFilter, ...], ...]) -> None:
    for own in filters:
        fields.unsigned("filters", len(own))
        for edge_filter in own:
            fields.signed("limit", edge_filter.limit)
            fields.array("tap", edge_filter.taps)


def read_filters(fields: FieldReader, planes: int) -> tuple[tuple[EdgeFilter, ...], ...]:
    def read_one() -> EdgeFilter:
        limit = fields.signed("limit", 64)
        return EdgeFilter(
            limit, fields.array("tap", 2 * len(layer.FILTER_OFFSETS), layer.LARGEST_TAP)
        )

    return tuple(
        tuple(read_one() for _ in range(fields.unsigned("filters", layer.MAX_FILTERS)))
        for _ in range(planes)
    )


def write_grain(fields: FieldWriter, grain: Grain) -> None:
    fields.unsigned("dose", grain.dose)
    fields.array("gain", np.diff(grain.gains, prepend=0))
    fields.array("activity", grain.activity)
    for curve in grain.sharpen, *grain.tones:
        write_knots(fields, "input", curve.inputs, rising=True)
        write_knots(fields, "shift", curve.shifts, rising=False)


def read_grain(fields: FieldReader, planes: int) -> Grain:
    dose = fields.unsigned("dose", layer.DOSE_ONE)
    gains = fields.array("gain", (planes, layer.BAND_COUNT), 128).cumsum(1)
    require(np.abs(gains).max() <= 64, "grain gain")
    activity = np.r_[fields.array("activity", 2, 40), fields.array("activity", 4, _LARGEST_WEIGHT)]
    sharpen, *tones = (
        ToneCurve(
            read_knots(fields, "input", _CURVE_KNOTS, True),
            read_knots(fields, "shift", _CURVE_KNOTS, False),
        )
        for _ in range(planes + 1)
    )
    return Grain(dose, gains, activity, sharpen, tuple(tones))
