"""Format 2 files written field by field from the spec, to reach what no encoder would choose."""

import random
import struct
from dataclasses import dataclass

from texcodec.container import frame
from texcodec.container.fields import FieldWriter


@dataclass
class Recipe:
    """One value for each kind of field. The usual ones make a small valid file.

    With `noise`, taps and curves get seeded values of up to that size in place of `tap` and `term`.
    """

    width: int = 8
    height: int = 8
    names: tuple = (b"",)
    channels: int = 1
    last_lacks: int = 0
    depth: int = 8
    is_normal: bool = False
    ends: tuple = (0, 255, 128)
    planes: int = 1
    axis: int = 256
    role: int | None = None
    floats: tuple | None = None
    noise: int = 0
    # The model.
    levels: int = 1
    periods: tuple = (0, 0)
    lags: tuple = (1, 1, 0, 1)
    floor: int = -12
    exponent: int = -8
    mantissa: int = 1
    # The shaping, which is there if it has `scale`.
    scale: int | None = None
    gain: int | None = None
    links: int = 0
    tap: int = 1
    tones: int = 0
    banks: int = 0
    kind: int = 0
    target: int = 0
    precision: int = 8
    filters: int = 1
    first_filter: int = 0
    gap: int = 0
    filter_scale: int = 0
    term: int = 1
    # The lines, which are there if it has `lines`.
    lines: int | None = None
    line_level: int = 0
    line_periods: tuple = (8, 8)
    line_exponent: int = 0
    cycles: tuple = (1, 1)
    amplitude: int = 1
    # The detail section, which is there if it has `layers`: the number of planes in each.
    layers: tuple | None = None
    wraps: bool = False
    dose: int = 0
    tilt: int = 0
    overlaps: tuple = (1, 1)
    offset: int = 0
    grain_gain: int = 0
    guides: int = 0
    guide_source: int = 0
    reach: int = 0
    edge_filters: int = 0
    limit: int = 0
    pixel_layers: tuple = ()
    plateaus: int = 0
    weight: int = 0
    # The number of drawn levels, and whether the shaping is a picture's.
    drawn: int | None = None
    is_picture_shaping: bool = False
    bank_kind: int = 1  # Of the first two banks.
    activity: tuple | None = None
    # The first fields of each stream, as (name, value), and the bytes that follow them.
    stream: tuple | None = None
    padding: bytes = bytes(100)
    varies: bool = False

    def __post_init__(self):
        self._random = random.Random(0)

    def sections(self):
        writers = {0: self._image}
        if self.planes and self.levels is not None:
            writers[2] = self._models
        optional = {6: self.scale, 8: self.lines, 10: self.layers, 16: self.role}
        optional[24 if self.is_picture_shaping else 6] = optional.pop(6)
        optional[22] = self.drawn
        parts = {22: self._drawn_models, 24: self._shaping}
        parts |= {6: self._shaping, 8: self._lines, 10: self._detail, 16: self._roles}
        writers |= {tag: parts[tag] for tag, value in optional.items() if value is not None}
        found = {}
        for tag, write in writers.items():
            write(fields := FieldWriter())
            found[tag] = fields.finish()
        return found if self.stream is None else found | {12: self._tiles()}

    def file(self):
        return frame.pack(list(self.sections().items()), 2)

    def _some(self, fields, name, count, value):
        for _ in range(count):
            fields.signed(
                name, self._random.randint(-self.noise, self.noise) if self.noise else value
            )

    def _image(self, fields):
        for side in self.width, self.height:
            twos = (side & -side).bit_length() - 1
            fields.unsigned("twos", twos)
            fields.unsigned("side", side >> twos + 1)
        fields.unsigned("maps", len(self.names) - 1)
        for name in self.names:
            fields.unsigned("name", len(name))
            fields.bits(int.from_bytes(name, "big"), 8 * len(name))
            count = self.channels - (self.last_lacks if name == self.names[-1] else 0)
            fields.bits(count - 1 << 2 | (self.depth == 16) << 1 | self.is_normal, 4)
            for _ in range(count):
                for value in self.ends:
                    fields.bits(value, self.depth)
                fields.bits(0, 1)
        fields.unsigned("planes", self.planes)
        for channel in range(len(self.names) * self.channels - self.last_lacks):
            fields.array("axes", [self.axis * (channel == k) for k in range(self.planes)])

    def _roles(self, fields):
        for _ in self.names:
            fields.unsigned("role", self.role)
            fields.bits(0, self.channels % 2 == 0)
            fields.bits(self.floats is not None, self.depth == 16)
            for end in self.floats or ():
                fields.bits(int.from_bytes(struct.pack(">f", end), "big"), 32)

    def _models(self, fields):
        counts = self.layers if self.layers else [self.planes] * self.levels
        fields.unsigned("levels", len(counts) + (self.levels - 1) * bool(self.layers))
        self._model_list(fields, counts)

    def _drawn_models(self, fields):
        fields.unsigned("levels", self.drawn)
        self._model_list(fields, [self.planes] * self.drawn)

    def _model_list(self, fields, counts):
        seen = set()
        for planes in counts:
            for period in self.periods:
                fields.unsigned("period", period)
            for count in self.lags:
                fields.unsigned("lags", count)
            for pivot in [*range(planes), "P"]:
                fields.signed("floor", 0 if pivot in seen else self.floor)
                seen.add(pivot)
            for lag, entry in self._terms(planes):
                self._term(fields, lag, entry, seen)

    def _terms(self, planes):
        lead, rest, cross, numerator = self.lags
        for lag in range(max(self.lags)):
            for row in range(planes):
                for column in range(0 if lag else row, planes):
                    own = rest if row else lead
                    if lag < (own if row == column else cross * (max(row, column) < 8)):
                        yield lag, (row, column)
        yield from ((lag, ("P", "P")) for lag in range(numerator))

    def _term(self, fields, lag, entry, seen):
        """The diagonal at lag 0 is large, so that the spectrum is smooth."""
        is_diagonal = entry[0] == entry[1]
        if lag == (not is_diagonal and entry[0] > entry[1]):
            wanted = 0 if entry[0] == "P" else self.exponent
            fields.signed("exponent", 0 if entry in seen else wanted + 8)
            seen.add(entry)
        else:
            fields.signed("change", 0)
        name = f"{'near' if lag < 5 else 'far'} {'diagonal' if is_diagonal else 'cross'}"
        if lag == 0 and is_diagonal:
            fields.signed(name, self.mantissa)
        else:
            self._some(fields, name, 1, 0)

    def _shaping(self, fields):
        for level in range(1 + (self.drawn or 0) if self.layers else self.levels):
            fields.bits(1, 1)
            fields.array("scale", [0 if level else self.scale] * self.planes)
            fields.bits(self.gain is not None, 1)
            for _ in range(self.planes * (self.gain is not None)):
                fields.signed("gain constant", 0)
                fields.array("gain", [self.gain] * (1 + min(self.planes, 3)))
            fields.bits(bool(self.activity and level), self.is_picture_shaping and level > 0)
            if self.activity and level:
                fields.unsigned("calm", self.activity[0])
                fields.signed("activity", self.activity[1])
            fields.unsigned("links", self.links)
            for link in range(self.links):
                fields.unsigned("plane", 0)
                fields.unsigned("plane", (link + 1) % self.planes)
                self._some(fields, "tap", 9, self.tap)
            fields.unsigned("steps", self.banks + self.tones)
            bank_kinds = [1 if level or n > 1 else self.bank_kind for n in range(self.banks)]
            for kinds, write in (bank_kinds, self._bank), ([self.kind] * self.tones, self._tone):
                for step, kind in enumerate(kinds):
                    fields.unsigned("kind", kind)
                    fields.signed("precision", 0 if level or step else self.precision)
                    fields.unsigned("plane", self.target)
                    write(fields)

    def _bank(self, fields):
        fields.unsigned("filters", self.filters)
        for n in range(self.filters):
            fields.unsigned("gap", self.gap if n else self.first_filter)
            fields.signed("filter scale", 0 if n else self.filter_scale - self.scale)
            for term in range(7):
                self._some(fields, f"bank {term}", 1, self.term)

    def _tone(self, fields):
        fields.unsigned("plane", self.planes - 1)
        for term in range(8):
            self._some(fields, f"tone {term}", 1, self.term)

    def _lines(self, fields):
        for value in self.line_level, *self.line_periods, self.lines:
            fields.unsigned("size", value)
        fields.signed("exponent", self.line_exponent)
        down, across = self.cycles
        for line in range(self.lines):
            step = self.gap if line else across
            fields.unsigned("across", step)
            fields.signed("down" if step else "along", down if step or not line else 0)
            for plane in range(self.planes):
                self._some(fields, f"amplitude {plane}", 2, self.amplitude)

    def _detail(self, fields):
        fields.bits(3 * self.wraps, 2)
        fields.unsigned("count", self.dose)
        for index, planes in enumerate(self.layers):
            fields.unsigned("count", planes - 1)
            fields.bits(1024, 13)
            fields.signed("steps", self.tilt)
            for overlap in self.overlaps:
                fields.unsigned("overlap", overlap)
            fields.bits(0b0011 * self.varies, 4)
            for plane in range(planes):
                fields.array("steps", [self.offset] * (plane > 0))
                fields.array("gain", [self.grain_gain, 0, 0, 0, 0, 0] * (self.dose > 0))
                self._finishing(fields, index)
        fields.unsigned("count", len(self.pixel_layers))
        for skipped, targets in self.pixel_layers:
            fields.unsigned("channel", skipped)
            fields.unsigned("channel", targets - 1)
            fields.unsigned("count", self.plateaus)
            fields.bits(0, self.plateaus * targets * self.depth)
            for channel in range(0 if self.plateaus else targets):
                fields.array("weight", [self.weight] * (8 * channel + 7))

    def _finishing(self, fields, layer):
        if layer:
            fields.unsigned("count", self.guides)
            for _ in range(self.guides):
                fields.unsigned("source", self.guide_source)
                fields.unsigned("reach", self.reach)
                self._some(fields, "guide tap", (2 * self.reach + 1) ** 2, self.tap)
        fields.unsigned("count", self.edge_filters)
        for _ in range(self.edge_filters):
            fields.signed("limit", self.limit)
            self._some(fields, "tap", 20, self.tap)

    def _tiles(self):
        fields = FieldWriter()
        for name, value in self.stream:
            (fields.unsigned if name == "tools" else fields.signed)(name, value)
        stream = fields.finish() + self.padding
        tiles = -(-self.width // 512) * -(-self.height // 512)
        count = tiles * (len(self.layers) + len(self.pixel_layers))
        return frame.varint(len(stream)) * (count - 1) + stream * count


def built(**fields):
    return Recipe(**fields).file()
