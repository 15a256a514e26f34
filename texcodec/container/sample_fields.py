"""Write format 2's model, shaping and lines sections. The C core reads them."""

import copy
from collections.abc import Sequence

import numpy as np

from ..model.levels import MIN_PERIOD, FilterBank, LevelModel, PlacedLines, Shaping, ToneCurve
from .fields import FieldWriter
from .model_fields import FIRST_EXPONENT, term_names

# Stands for the numerator where an index of Q is expected.
_P = -1


def pack_models(levels: Sequence[LevelModel]) -> bytes:
    """Return the section of these levels' models.

    Each level's floors and first exponents are changes from those of the level before.
    """
    fields, floors = FieldWriter(), dict[int, int]()
    first_exponents: dict[tuple[int, int], int] = {}
    fields.unsigned("levels", len(levels))
    for level in levels:
        model, exponents = level.model, dict[tuple[int, int], int]()
        for period in level.period:
            fields.unsigned("period", (period // MIN_PERIOD).bit_length() - 1)
        for count in model.lag_counts:
            fields.unsigned("lags", count)
        for pivot, floor in zip([*range(model.planes), _P], model.floors, strict=True):
            fields.signed("floor", floor - floors.get(pivot, 0))
            floors[pivot] = floor
        names = term_names(model.lag_counts, model.planes)
        for (number, name), exponent, mantissa in zip(
            names, model.exponents, model.mantissas, strict=True
        ):
            entry = (_P, _P) if number == model.planes**2 else divmod(number, model.planes)
            if entry in exponents:
                fields.signed("change", exponent - exponents[entry])
            else:
                fields.signed("exponent", exponent - first_exponents.get(entry, FIRST_EXPONENT))
                first_exponents[entry] = exponent
            exponents[entry] = exponent
            fields.signed(name, mantissa)
    return fields.finish()


def pack_lines(pattern: PlacedLines) -> bytes:
    fields, lines = FieldWriter(), pattern.lines
    for value in pattern.level, *lines.period, len(lines.cycles):
        fields.unsigned("size", value)
    fields.signed("exponent", lines.exponent)
    last_down = last_across = 0
    for index in np.lexsort(lines.cycles.T):
        down, across = lines.cycles[index]
        fields.unsigned("across", across - last_across)
        if across > last_across:
            fields.signed("down", down)
        else:
            fields.signed("along", down - last_down)
        for plane, parts in enumerate(lines.amplitudes[index]):
            fields.array(f"amplitude {plane}", parts)
        last_down, last_across = down, across
    return fields.finish()


class ShapingWriter:
    """Write the shaping level by level from the coarsest, so that each can be priced first."""

    def __init__(self, is_of_picture: bool = False) -> None:
        self.is_of_picture, self._is_synthesised_level = is_of_picture, False
        self._fields = FieldWriter()
        self._scales: np.ndarray | int = 0
        self._precisions = {ToneCurve: 0, FilterBank: 0}

    def with_level(self, shaping: Shaping | None) -> "ShapingWriter":
        writer = copy.copy(self)
        writer._fields, writer._precisions = self._fields.copy(), dict(self._precisions)
        writer._fields.bits(shaping is not None, 1)
        if shaping:
            writer._write_level(shaping)
        writer._is_synthesised_level = self.is_of_picture
        return writer

    def section(self) -> bytes:
        return self._fields.copy().finish()

    def _write_level(self, shaping: Shaping) -> None:
        fields = self._fields
        fields.array("scale", shaping.scales - self._scales)
        self._scales = shaping.scales
        fields.bits(shaping.gains is not None, 1)
        for constant, *weights in [] if shaping.gains is None else shaping.gains:
            fields.signed("gain constant", constant)
            fields.array("gain", weights)
        fields.bits(shaping.activity is not None, self._is_synthesised_level)
        if shaping.activity:
            fields.unsigned("calm", shaping.activity.calm)
            fields.signed("activity", shaping.activity.scale)
        fields.unsigned("links", len(shaping.links))
        for link in shaping.links:
            fields.unsigned("plane", link.source)
            fields.unsigned("plane", link.target)
            fields.array("tap", link.taps)
        fields.unsigned("steps", len(shaping.steps))
        for step in shaping.steps:
            fields.unsigned("kind", 1 + step.is_wide if isinstance(step, FilterBank) else 0)
            fields.signed("precision", step.precision - self._precisions[type(step)])
            self._precisions[type(step)] = step.precision
            fields.unsigned("plane", step.target)
            if isinstance(step, FilterBank):
                self._write_bank(step, shaping.scales[step.target])
            else:
                fields.unsigned("plane", step.source)
                self._write_curve("tone", step.coefficients)

    def _write_bank(self, bank: FilterBank, plane_scale: int) -> None:
        self._fields.unsigned("filters", len(bank.filters))
        gaps, changes = np.diff(bank.filters, prepend=0), np.diff(bank.scales, prepend=plane_scale)
        for gap, change, coefficients in zip(gaps, changes, bank.coefficients, strict=True):
            self._fields.unsigned("gap", gap)
            self._fields.signed("filter scale", change)
            self._write_curve("bank", coefficients)

    def _write_curve(self, kind: str, coefficients: np.ndarray) -> None:
        for term, coefficient in enumerate(coefficients.tolist()):
            self._fields.signed(f"{kind} {term}", coefficient)
