"""The appearance and lines sections, which shape a sample drawn from parameters alone."""

import numpy as np

from ..limits import MAX_SIDE
from ..model.appearance import BANDS, GUIDE_KNOTS, GUIDE_PLANES, Appearance, Contrast, PlaneLook
from ..model.curves import SCORES, Knots
from ..model.lines import MAX_LINES, Lines
from .fields import FieldReader, FieldWriter, require

_LARGEST_EXPONENT = 32
_LARGEST_KNOT = 1 << 13
_GUIDE_COUNT = len(SCORES[GUIDE_KNOTS])


def write_knots(fields: FieldWriter, name: str, knots: Knots, rising: bool) -> None:
    """The middle knot, then the differences. Those of a `rising` curve need no sign."""
    fields.signed("exponent", knots.exponent)
    fields.signed(f"{name} middle", knots.integers[len(knots.integers) // 2])
    for difference in np.diff(knots.integers):
        (fields.unsigned if rising else fields.signed)(name, difference)


def read_knots(fields: FieldReader, name: str, count: int, rising: bool) -> Knots:
    exponent = fields.signed("exponent", _LARGEST_EXPONENT)
    middle = fields.signed(f"{name} middle", _LARGEST_KNOT)
    read = fields.unsigned if rising else fields.signed
    sums = np.cumsum([0] + [read(name, _LARGEST_KNOT) for _ in range(count - 1)])
    return Knots(exponent, sums - sums[count // 2] + middle)


def write_appearance(fields: FieldWriter, appearance: Appearance) -> None:
    contrast = appearance.contrast
    fields.array("contrast", [contrast.spread, contrast.slope, contrast.bend, *contrast.reach])
    for look in appearance.planes:
        fields.unsigned("bands", len(look.bands))
        for band in look.bands:
            write_knots(fields, "band", band, rising=True)
        write_knots(fields, "histogram", look.histogram, rising=True)
        for mean in look.means:
            write_knots(fields, "mean", mean, rising=False)
        if look.scale:
            write_knots(fields, "scale", look.scale, rising=False)


def read_appearance(fields: FieldReader, planes: int) -> Appearance:
    spread, slope, bend = fields.array("contrast", 3, 255).tolist()
    down, across = fields.array("contrast", 2, 16).tolist()
    looks = []
    for plane in range(planes):
        band_count = fields.unsigned("bands", BANDS)
        bands = tuple(read_knots(fields, "band", len(SCORES), True) for _ in range(band_count))
        histogram = read_knots(fields, "histogram", len(SCORES), True)
        means = tuple(
            read_knots(fields, "mean", _GUIDE_COUNT, False) for _ in range(min(plane, GUIDE_PLANES))
        )
        scale = read_knots(fields, "scale", _GUIDE_COUNT, False) if plane else None
        looks.append(PlaneLook(bands, histogram, means, scale))
    return Appearance(Contrast(spread, slope, bend, (down, across)), tuple(looks))


def read_lines(fields: FieldReader, planes: int) -> Lines:
    height, width, count = (fields.unsigned("size", most, 1) for most in (4096, 4096, MAX_LINES))
    exponent = fields.signed("exponent", _LARGEST_EXPONENT)
    cycles, amplitudes = [(0, 0)], []
    for _ in range(count):
        down = fields.signed("down", MAX_SIDE)
        across = fields.signed("across" if down else "along", MAX_SIDE)
        cycles.append((cycles[-1][0] + down, across if down else cycles[-1][1] + across))
        require(abs(cycles[-1][0]) <= height and abs(cycles[-1][1]) <= width, "line frequency")
        amplitudes.append([fields.array(f"amplitude {j}", 2, _LARGEST_KNOT) for j in range(planes)])
    return Lines((height, width), exponent, np.array(cycles[1:]), np.array(amplitudes))
