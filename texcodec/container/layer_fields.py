"""Write format 2's detail, values and tiles sections. The C core reads them."""

from collections.abc import Sequence

import numpy as np

from ..model.layers import FINEST_STEP, STEP_BITS, Detail, Layer, LayerPlane, PixelLayer
from .fields import FieldWriter
from .frame import varint


def pack_detail(detail: Detail) -> bytes:
    fields = FieldWriter()
    for wraps in detail.wraps:
        fields.bits(wraps, 1)
    fields.unsigned("count", detail.grain_strength)
    for index, layer in enumerate(detail.layers):
        fields.unsigned("count", len(layer.planes) - 1)
        _write_settings(fields, layer)
        for place, plane in enumerate(layer.planes):
            if place:
                fields.signed("steps", plane.step_offset)
            if detail.grain_strength:
                fields.array("gain", np.diff(plane.grain_gains, prepend=0))
            if index:
                _write_guides(fields, plane)
            _write_filters(fields, plane)
    _write_pixel_layers(fields, detail.pixel_layers)
    return fields.finish()


def pack_streams(streams: Sequence[bytes]) -> bytes:
    return b"".join([*(varint(len(stream)) for stream in streams[:-1]), *streams])


def pack_values(layers: Sequence[PixelLayer]) -> bytes:
    """Return the values section.

    A channel has the last one's list unless it says otherwise. The first list is empty.
    """
    fields, none = FieldWriter(), np.zeros(0, int)
    last = none
    for layer in layers:
        for values in layer.lists or (none,) * len(layer.weights):
            is_new, last = not np.array_equal(values, last), values
            fields.bits(is_new, 1)
            if is_new:
                fields.unsigned("count", len(values))
                fields.array("gap", np.diff(np.diff(values, prepend=-1), prepend=0))
    return fields.finish()


def _write_settings(fields: FieldWriter, layer: Layer) -> None:
    fields.bits(layer.step - FINEST_STEP, STEP_BITS)
    fields.signed("steps", layer.tilt)
    for overlap in layer.overlap, layer.border_overlap:
        fields.unsigned("overlap", max(overlap.bit_length() - 1, 0))
    for flag in layer.lapping_varies, layer.slopes_vary, layer.step_varies, layer.grain_varies:
        fields.bits(flag, 1)


def _write_guides(fields: FieldWriter, plane: LayerPlane) -> None:
    fields.unsigned("count", len(plane.guides))
    for guide in plane.guides:
        fields.unsigned("source", guide.source)
        fields.unsigned("reach", len(guide.taps) // 2)
        fields.array("guide tap", guide.taps)


def _write_filters(fields: FieldWriter, plane: LayerPlane) -> None:
    fields.unsigned("count", len(plane.filters))
    for edge_filter in plane.filters:
        fields.signed("limit", edge_filter.limit)
        fields.array("tap", edge_filter.taps)


def _write_pixel_layers(fields: FieldWriter, layers: Sequence[PixelLayer]) -> None:
    fields.unsigned("count", len(layers))
    end = 0
    for layer in layers:
        fields.unsigned("channel", layer.first_target - end)
        fields.unsigned("channel", layer.target_count - 1)
        end = layer.first_target + layer.target_count
        fields.unsigned("count", 0 if layer.plateaus is None else len(layer.plateaus))
        if layer.plateaus is None:
            fields.array("weight", np.concatenate(layer.weights))
        else:
            for value in layer.plateaus.ravel().tolist():
                fields.bits(value, layer.depth)
