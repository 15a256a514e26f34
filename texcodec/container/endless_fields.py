"""Write the section that makes a file endless."""

import numpy as np

from ..model.endless import Cuts, Table
from .fields import FieldWriter


def pack_table(table: Table) -> bytes:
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
