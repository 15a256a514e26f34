"""Write and read the appearance section, which shapes a sample of the column model or format 1."""

import numpy as np

from ..model.appearance import (
    BANDS,
    GUIDE_KNOTS,
    GUIDE_PLANES,
    Appearance,
    Contrast,
    PlaneAppearance,
)
from ..model.curves import SCORES, Knots
from .fields import FieldReader, FieldWriter

# The bound on the exponent of a curve's step, either way.
MAX_KNOT_EXPONENT = 32
# The bound on a knot's value, in those steps.
MAX_KNOT = 1 << 13
# The bound on each term of the contrast, in 32nds.
_MAX_CONTRAST = 255
# The bound on the width of the contrast's blur, in half octaves.
_MAX_REACH = 16
_GUIDE_COUNT = len(SCORES[GUIDE_KNOTS])


def write_knots(fields: FieldWriter, name: str, knots: Knots, rising: bool) -> None:
    """Write the middle knot, and then the differences. Those of a `rising` curve need no sign."""
    fields.signed("exponent", knots.exponent)
    fields.signed(f"{name} middle", knots.integers[len(knots.integers) // 2])
    for difference in np.diff(knots.integers):
        (fields.unsigned if rising else fields.signed)(name, difference)


def read_knots(fields: FieldReader, name: str, count: int, rising: bool) -> Knots:
    exponent = fields.signed("exponent", MAX_KNOT_EXPONENT)
    middle = fields.signed(f"{name} middle", MAX_KNOT)
    read = fields.unsigned if rising else fields.signed
    sums = np.cumsum([0] + [read(name, MAX_KNOT) for _ in range(count - 1)])
    return Knots(exponent, sums - sums[count // 2] + middle)


def write_appearance(fields: FieldWriter, appearance: Appearance) -> None:
    contrast = appearance.contrast
    fields.array("contrast", [contrast.spread, contrast.slope, contrast.bend, *contrast.reach])
    for plane_appearance in appearance.planes:
        fields.unsigned("bands", len(plane_appearance.bands))
        for band in plane_appearance.bands:
            write_knots(fields, "band", band, rising=True)
        write_knots(fields, "histogram", plane_appearance.histogram, rising=True)
        for mean in plane_appearance.means:
            write_knots(fields, "mean", mean, rising=False)
        if plane_appearance.scale:
            write_knots(fields, "scale", plane_appearance.scale, rising=False)


def read_appearance(fields: FieldReader, planes: int) -> Appearance:
    spread, slope, bend = fields.array("contrast", 3, _MAX_CONTRAST).tolist()
    down, across = fields.array("contrast", 2, _MAX_REACH).tolist()
    plane_appearances = []
    for plane in range(planes):
        band_count = fields.unsigned("bands", BANDS)
        bands = tuple(read_knots(fields, "band", len(SCORES), True) for _ in range(band_count))
        histogram = read_knots(fields, "histogram", len(SCORES), True)
        means = tuple(
            read_knots(fields, "mean", _GUIDE_COUNT, False) for _ in range(min(plane, GUIDE_PLANES))
        )
        scale = read_knots(fields, "scale", _GUIDE_COUNT, False) if plane else None
        plane_appearances.append(PlaneAppearance(bands, histogram, means, scale))
    return Appearance(Contrast(spread, slope, bend, (down, across)), tuple(plane_appearances))
