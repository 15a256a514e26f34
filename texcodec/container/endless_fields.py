"""Write the sections that make a file endless."""

import itertools

import numpy as np

from ..model.endless import Courses, Cuts, Stones, Table
from .fields import FieldWriter
from .sample_fields import pack_models


def endless_sections(table: Table, form: int = 0) -> dict[str, bytes]:
    """Return the table's sections by name. `form` is the number of the form, if it is stored."""
    sections = {"endless": _pack_patches(table)}
    if form or table.fixed_axis is not None:
        sections["endless form"] = pack_form(form, table.fixed_axis)
    if table.blotches:
        sections["blotches"] = pack_models([table.blotches])
    if table.courses:
        sections["courses"] = _pack_courses(table.courses, table.shape)
    if table.stones:
        sections["stones"] = _pack_stones(table.stones)
    return sections


def _pack_patches(table: Table) -> bytes:
    fields = FieldWriter()
    for axis, cuts in enumerate(table.cuts):
        for count in table.shape[axis], table.cells[axis], table.period[axis], *cuts.bends.shape:
            fields.unsigned("count", count)
    fields.unsigned("choices", max(map(len, table.places)))
    fields.array("variation", table.variation)
    for places in table.places:
        fields.unsigned("choices", len(places))
        for place in places:
            for value, side in zip(place, table.shape, strict=True):
                fields.bits(value, (side - 1).bit_length())
    for cuts in table.cuts:
        _write_cuts(fields, cuts)
    return fields.finish()


def _write_cuts(fields: FieldWriter, cuts: Cuts) -> None:
    for count in cuts.unit, *cuts.fades:
        fields.unsigned("count", count)
    was_soft, changes = False, np.diff(cuts.bends.ravel(), prepend=0)
    for change, is_soft in zip(changes.tolist(), cuts.is_soft.ravel().tolist(), strict=True):
        fields.signed("bend", change)
        fields.flag("soft after soft" if was_soft else "soft after hard", is_soft)
        was_soft = is_soft


def pack_form(form: int, fixed_axis: int | None) -> bytes:
    fields = FieldWriter()
    fields.unsigned("form", form)
    for axis in 0, 1:
        fields.bits(int(axis == fixed_axis), 1)
    return fields.finish()


def _pack_courses(laid: Courses, shape: tuple[int, ...]) -> bytes:
    fields, last_start = FieldWriter(), 0
    fields.bits(laid.axis, 1)
    fields.unsigned("count", len(laid.courses))
    fields.unsigned("count", laid.fade)
    for number, course in enumerate(laid.courses):
        fields.unsigned("height", course.start - last_start)
        fields.unsigned("group", number - course.group)
        fields.unsigned("fade", course.fade)
        fields.unsigned("joints", len(course.joints))
        for joint in course.joints:
            fields.bits(joint, (shape[1 - laid.axis] - 1).bit_length())
        last_start = course.start
    return fields.finish()


def _pack_stones(stones: Stones) -> bytes:
    fields, count = FieldWriter(), len(stones.tones)
    for number in *stones.labels.shape, count:
        fields.unsigned("count", number)
    rows = zip(stones.centres.tolist(), stones.tones.tolist(), strict=True)
    for size in stones.kind_sizes:
        fields.unsigned("kind", size)
        for centre, tone in itertools.islice(rows, size):
            for place, side in zip(centre, stones.labels.shape, strict=True):
                fields.bits(place, (side - 1).bit_length())
            for code in tone:
                fields.bits(code, 8)
    _write_labels(fields, stones.labels, count.bit_length())
    return fields.finish()


def _write_labels(fields: FieldWriter, labels: np.ndarray, bits: int) -> None:
    """Write each label as one of its neighbours, or else in plain bits."""
    width = labels.shape[1]
    values = [0] * (width + 1) + labels.ravel().tolist()
    for place in range(width + 1, len(values)):
        left, (above_left, above, above_right) = (
            values[place - 1],
            values[place - width - 1 : place - width + 2],
        )
        context = left == above, left == above_left, above == above_right
        neighbours = left, above, above_right
        for rank, neighbour in enumerate(neighbours):
            if neighbour not in neighbours[:rank]:
                fields.flag(f"same {rank} {context}", is_same := neighbour == values[place])
                if is_same:
                    break
        else:
            fields.bits(values[place], bits)
