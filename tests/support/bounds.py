"""A file at each bound of format 2's spec, and one just beyond it, with the status that is due."""

import functools
import math
import zlib

import numpy as np

from support import tables
from support.built import Recipe, built
from texcodec.container import format2, frame
from texcodec.container.fields import FieldWriter

# As in txc.h.
OK = 0
NOT_TXC = 1
TRUNCATED = 2
CORRUPT = 3
TOO_NEW = 4
UNSUPPORTED = 5
OVER_LIMIT = 6
BAD_ARGUMENT = 8

SHAPED = {"scale": 0}
LINED = {"lines": 1}
PICTURE = {"layers": (1,)}
BANK = SHAPED | {"banks": 1}
TONE = SHAPED | {"tones": 1}
RGB = {"channels": 3, "planes": 3}
GUIDED = RGB | {"layers": (2, 1), "guides": 1}
EXACT = {"layers": (), "planes": 0, "pixel_layers": ((0, 1),)}
BLOCK = PICTURE | {"width": 4, "height": 4, "varies": True}
NEW_SHAPING = PICTURE | SHAPED | {"is_picture_shaping": True}
DRAWN = NEW_SHAPING | {"drawn": 1, "width": 16, "height": 32}
NAMES = tuple(bytes([letter]) for letter in range(ord("a"), ord("r")))
SIXTEEN = {"names": NAMES[:4], "channels": 4, "planes": 16}
_HEAVIEST_SHAPING = SHAPED | {"links": 48, "banks": 8, "filters": 20, "tones": 152}

# The field, its last valid value, its first invalid one, and what else the file needs.
EDGES = [
    ("names", NAMES[:16], NAMES[:17], {}),
    ("names", (b"a" * 200,), (b"a" * 201,), {}),
    ("names", (b"a", b"b"), (b"a", b""), {}),
    *(
        ("names", (b"a" + bytes([good]),), (b"a" + bytes([bad]),), {})
        for good, bad in [(32, 31), (126, 127)]
    ),
    *(("names", (b"a",), (b"a" + bytes([letter]),), {}) for letter in b'/\\:*?"<>|'),
    *(("names", (b"a" + letter,), (letter + b"a",), {}) for letter in (b".", b" ")),
    ("channels", 3, 2, {"is_normal": True}),
    ("ends", (9, 9, 9), (9, 9, 10), {}),
    ("ends", (9, 9, 9), (9, 9, 8), {}),
    ("planes", 1, 2, {}),
    ("role", 255, 256, {}),
    ("floats", (1, 1), (1, 0.99), {"role": 2, "depth": 16}),
    ("floats", (0, 1), (0, math.inf), {"role": 2, "depth": 16}),
    ("floats", (0, 1), (-math.inf, 1), {"role": 2, "depth": 16}),
    ("levels", 12, 13, {}),
    ("levels", 1, 0, {}),
    ("levels", 1, 2, PICTURE),
    ("periods", (4, 0), (5, 0), {}),
    ("periods", (0, 4), (1, 4), {}),
    *(("lags", (145,) * 4, (145,) * n + (146,) + (145,) * (3 - n), RGB) for n in range(4)),
    *(("lags", (1, 1, 0, 1), lags, {}) for lags in [(0, 1, 0, 1), (1, 0, 0, 1), (1, 1, 0, 0)]),
    ("lags", (145, 145, 103, 104), (145, 145, 103, 105), SIXTEEN),
    ("links", 48, 49, SHAPED),
    ("tones", 160, 161, SHAPED),
    ("banks", 8, 9, SHAPED),
    ("kind", 0, 2, TONE),
    ("target", 2, 3, TONE | RGB),
    ("filters", 20, 21, BANK),
    ("filters", 1, 0, BANK),
    ("first_filter", 311, 312, BANK),
    ("gap", 11, 12, BANK | {"filters": 2, "first_filter": 300}),
    ("lines", 1024, 1025, {}),
    ("lines", 1, 0, {}),
    ("line_level", 1, 2, LINED | {"levels": 2}),
    ("line_periods", (4096, 1), (4097, 1), LINED),
    ("line_periods", (1, 4096), (0, 4096), LINED | {"cycles": (0, 1)}),
    ("cycles", (8, 8), (9, 8), LINED),
    ("cycles", (-8, 8), (-8, 9), LINED),
    ("cycles", (8, 0), (9, 0), LINED),
    ("gap", 7, 8, {"lines": 2}),
    ("dose", 32, 33, PICTURE),
    ("width", 16, 15, DRAWN),
    ("height", 32, 31, DRAWN | {"drawn": 2, "width": 32}),
    ("drawn", 1, 0, DRAWN),
    ("is_picture_shaping", True, False, DRAWN),
    ("is_picture_shaping", False, True, SHAPED),
    ("is_picture_shaping", True, False, NEW_SHAPING | {"banks": 1, "bank_kind": 2}),
    ("line_level", 0, 1, DRAWN | LINED),
    ("bank_kind", 2, 3, NEW_SHAPING | {"banks": 1}),
    ("banks", 4, 5, NEW_SHAPING | {"bank_kind": 2}),
    ("first_filter", 315, 316, NEW_SHAPING | {"banks": 1}),
    *(("activity", (16, s * 40), far, DRAWN) for s in (1, -1) for far in ((17, 0), (0, s * 41))),
    ("activity", (0, 0), (17, 0), DRAWN),
    ("layers", (3, 1), (4,), {"channels": 4, "planes": 4}),
    ("layers", (2, 1), (2, 2), RGB),
    ("overlaps", (7, 6), (8, 6), PICTURE),
    ("overlaps", (0, 0), (7, 7), PICTURE),
    ("guides", 3, 4, GUIDED),
    ("guide_source", 1, 2, GUIDED),
    ("reach", 4, 5, GUIDED),
    ("edge_filters", 2, 3, PICTURE),
    ("plateaus", 15, 16, EXACT),
    ("pixel_layers", ((2, 1),), ((3, 1),), EXACT | {"channels": 3}),
    ("pixel_layers", ((0, 1), (0, 1)), ((0, 2), (0, 1)), EXACT | {"channels": 2}),
    ("pixel_layers", ((3, 3),), ((2, 2),), EXACT | {"channels": 3, "names": NAMES[:2]}),
    ("pixel_layers", ((0, 1),) * 16, ((0, 1),) * 17, EXACT | {"names": NAMES[:16]}),
    ("stream", (("tools", 1),), (("tools", 3),), EXACT),
    # The second refuses what is offered, and names a colour of a palette that is still empty.
    ("stream", (("tools", 2),), (("tools", 2), ("refuses", 1)), EXACT),
]

# Signed fields, with the greatest size that each may have.
SIZES = [
    ("axis", 256, {}),
    ("floor", 60, {}),
    ("exponent", 60, {}),
    ("mantissa", 2**29, {}),
    ("scale", 40, {}),
    ("gain", 255, SHAPED),
    ("tap", 2047, SHAPED | {"links": 1}),
    ("precision", 24, TONE),
    ("term", 255, TONE),
    ("term", 255, BANK),
    ("filter_scale", 40, BANK),
    ("line_exponent", 32, LINED),
    ("amplitude", 8192, LINED),
    ("tilt", 16, PICTURE),
    ("offset", 64, RGB | {"layers": (3,)}),
    ("grain_gain", 64, PICTURE | {"dose": 1}),
    ("tap", 2047, GUIDED),
    ("tap", 2047, PICTURE | {"edge_filters": 1}),
    ("limit", 64, PICTURE | {"edge_filters": 1}),
    ("weight", 255, EXACT),
]
STREAM_SIZES = {"tile step": 2048, "step": 16, "grain": 12}


def _field_cases():
    edges = list(EDGES)
    for sign in 1, -1:
        edges += [(name, sign * most, sign * (most + 1), rest) for name, most, rest in SIZES]
        last = {name: sign * most for name, most in STREAM_SIZES.items()}
        edges += [
            ("stream", tuple(last.items()), tuple((last | {name: value + sign}).items()), BLOCK)
            for name, value in last.items()
        ]
    for number, (name, last, beyond, rest) in enumerate(edges):
        yield f"{name} {number} at its bound", built(**rest | {name: last}), OK
        yield f"{name} {number} beyond", built(**rest | {name: beyond}), CORRUPT
    yield "a change across the range", built(**BANK | {"scale": -40, "filter_scale": 40}), OK
    yield "a model of zeros", built(**PICTURE, mantissa=0), OK
    yield "the longest side", built(width=2**16, height=1, planes=0), OK
    yield "too long a side", built(width=2**16 + 1, height=1, planes=0), OVER_LIMIT
    yield "far too long a side", built(width=2**31, height=1, planes=0), OVER_LIMIT
    yield "more than a side can be", built(width=2**32, height=1, planes=0), CORRUPT
    yield "17 channels", built(names=NAMES[:5], channels=4, last_lacks=3), OVER_LIMIT


def _with(recipe, added=(), without=()):
    kept = [(tag, body) for tag, body in recipe.sections().items() if tag not in without]
    return frame.pack([*kept, *added], 2)


def _nested(count, **smaller):
    data = built(**PICTURE | {"names": (b"z",), "width": 1} | smaller)
    for width, name in enumerate(NAMES[: count - 1], 2):
        data = _with(Recipe(**PICTURE, names=(name,), width=width), [(18, data)])
    return data


def _section_cases():
    sample, picture, flat = Recipe(), Recipe(**PICTURE), Recipe(planes=0)
    lines, model = Recipe(**LINED).sections()[8], sample.sections()[2]
    yield "an odd tag", _with(sample, [(1001, b"skipped")]), OK
    yield "a later even tag", _with(sample, [(1000, b"")]), TOO_NEW
    yield "the next even tag", _with(sample, [(max(format2.SECTIONS) + 2, b"")]), TOO_NEW
    yield "a section twice", _with(sample, [(2, model)]), CORRUPT
    yield "no image", _with(sample, without=[0]), CORRUPT
    yield "planes without a model", _with(sample, without=[2]), CORRUPT
    yield "a model without planes", _with(flat, [(2, model)]), CORRUPT
    yield "a picture without a model", _with(picture, without=[2]), OK
    yield "a picture with lines", _with(picture, [(8, lines)]), CORRUPT
    yield "two models", _with(picture, [(4, b"")]), CORRUPT
    yield "tiles without detail", _with(sample, [(12, b"")]), CORRUPT
    yield "a picture's appearance", _with(picture, [(14, b"")]), CORRUPT
    yield "the column model", _with(sample, [(4, b""), (14, b"")], [2]), UNSUPPORTED
    yield "smaller parameters", _with(Recipe(names=(b"a",)), [(18, _nested(1))]), CORRUPT
    for content, status in (255, OK), (256, CORRUPT):
        meanings = _fields(("unsigned", "content", content), ("bits", 0, 4))
        yield f"content {content}", _with(sample, [(3, meanings)]), status
    yield "16 sizes", _nested(16), OK
    yield "17 sizes", _nested(17), CORRUPT
    yield "a smaller map without a name", _nested(2, names=(b"",)), CORRUPT
    yield "a larger map without a name", _with(picture, [(18, _nested(1))]), CORRUPT
    yield "a smaller map of parameters", _nested(2, layers=None), CORRUPT
    two = Recipe(**PICTURE, width=513, height=1)
    yield "an empty last stream", _with(two, [(12, frame.varint(999) + bytes(999))]), OK
    yield "a stream past the end", _with(two, [(12, frame.varint(1000) + bytes(999))]), CORRUPT
    yield "no list of streams", _with(two, [(12, b"")]), CORRUPT
    yield "a section of 127 bytes", _with(sample, [(101, bytes(127))]), OK
    # This stream of zeros needs 8 more than it has, which is all that a writer may trim.
    for length, status in (97, OK), (96, CORRUPT):
        yield f"{length} zeros", _with(Recipe(**PICTURE, width=512), [(12, bytes(length))]), status
    for length, status in (6, OK), (7, CORRUPT):
        padded = b"\x80" * (length - 1) + b"\0"
        yield f"a varint of {length} bytes", _with(two, [(12, padded)]), status


def _fields(*values):
    """Each is a method of the writer and its arguments."""
    fields = FieldWriter()
    for method, *arguments in values:
        getattr(fields, method)(*arguments)
    return fields.finish()


def _list(*values):
    gaps = np.diff(np.diff(values, prepend=-1), prepend=0)
    return 20, _fields(("bits", 1, 1), ("unsigned", "count", len(values)), ("array", "gap", gaps))


def _list_cases():
    exact = Recipe(**EXACT, ends=(3, 255, 9))
    yield "a list", _with(exact, [_list(3, 255, 65535)]), OK
    yield "a list past 16 bits", _with(exact, [_list(3, 255, 65536)]), CORRUPT
    yield "a value twice", _with(exact, [_list(3, 3, 255)]), CORRUPT
    yield "a list without the lowest", _with(exact, [_list(4, 255)]), CORRUPT
    yield "a list without the highest", _with(exact, [_list(3, 254)]), CORRUPT
    yield "the longest list", _with(exact, [_list(*range(65536))]), OK
    yield "a list in parameters", _with(Recipe(), [_list(0, 255)]), CORRUPT


def _resealed(data):
    return data[:-4] + zlib.crc32(data[:-4]).to_bytes(4, "big")


def _frame_cases():
    sections, whole = list(Recipe().sections().items()), built()
    yield "nothing", b"", NOT_TXC
    yield "another magic", b"\x89TY" + whole[3:], NOT_TXC
    for length in *range(1, 8), len(whole) - 1:
        yield f"the first {length} bytes", whole[:length], TRUNCATED
    yield "an endless length", whole[:4] + b"\xff" * 20, CORRUPT
    yield "an endless field", frame.pack([(0, b"\xff" * 20)], 2), CORRUPT
    yield (
        "a tag alone",
        _resealed(frame.pack([*sections, (101, b"")], 2)[:-5] + b"\x80" * 5),
        CORRUPT,
    )
    yield "a byte too many", whole + b"\0", CORRUPT
    yield "a wrong header check", _resealed(whole[:5] + bytes([whole[5] ^ 1]) + whole[6:]), CORRUPT
    yield "a wrong checksum", whole[:-1] + bytes([whole[-1] ^ 1]), CORRUPT
    for version, status in (0, CORRUPT), (1, UNSUPPORTED), (3, TOO_NEW):
        yield f"version {version}", frame.pack(sections, version), status
    skipped = frame.pack([*sections, (101, b"a")], 2)
    yield "a section past the end", _resealed(skipped[:-6] + b"\2" + skipped[-5:]), CORRUPT


def _table_cases():
    flat = built(planes=0)
    for name, last, beyond, others in tables.EDGES:
        for value, status in (last, OK), (beyond, CORRUPT):
            yield f"table {name} {value}", tables.with_table(flat, **others | {name: value}), status
    for number, pair in enumerate(tables.ADDITION_EDGES):
        for parts, status in zip(pair, (OK, CORRUPT), strict=True):
            yield f"table addition {number}", tables.with_additions(flat, **parts), status
    for width, status in (8, OK), (9, CORRUPT):
        table = tables.with_table(built(**PICTURE), size=(8, width), period=(8, 8))
        yield f"a table {width} wide", table, status


@functools.cache
def cases():
    """Each is a name, a file and a status."""
    return [*_field_cases(), *_section_cases(), *_list_cases(), *_frame_cases(), *_table_cases()]


def requests():
    """Each is a file, the options of `decode`, the stride's sign and change, and a status."""
    flat, picture, far = built(planes=0), built(**PICTURE), 2**30
    pairs = [
        (flat, "size", (2**16, 1), (2**16 + 1, 1)),
        (flat, "size", (1, 1), (1, 0)),
        (flat, "window", (far, -far, 1, 1), (far + 1, 0, 1, 1)),
        (flat, "window", (-far, far, 1, 1), (0, -far - 1, 1, 1)),
        (picture, "size", (8, 8), (8, 7)),
        (picture, "window", (0, 0, 8, 8), (-1, 0, 8, 8)),
        (picture, "window", (7, 7, 1, 1), (7, 7, 1, 2)),
        (picture, "level", 16, 17),
        (picture, "grain", 1, 1.01),
        (picture, "grain", 0, -0.01),
    ]
    for data, name, last, beyond in pairs:
        yield data, {name: last}, (1, 0), OK
        yield data, {name: beyond}, (1, 0), BAD_ARGUMENT
    yield picture, {"window": (0, 0, 8, 8), "endless": True}, (1, 0), BAD_ARGUMENT
    row = built(planes=0, channels=3, depth=16, height=1)
    for sign in 1, -1:
        yield row, {}, (sign, 0), OK
        yield row, {}, (sign, -1), BAD_ARGUMENT


def costliest_parameters(periods=(2, 2)):
    """Every count at its bound."""
    return built(
        **SIXTEEN | _HEAVIEST_SHAPING, levels=12, periods=periods, lags=(145, 145, 103, 104),
        gain=1, lines=1024, line_periods=(4096, 4096), gap=1,
    )  # fmt: skip


def costliest_picture(width, height, padding):
    """Likewise, with as many layers as there can be. `padding` is each layer's stream."""
    return built(
        **SIXTEEN | _HEAVIEST_SHAPING, width=width, height=height, wraps=True, layers=(1,) * 16,
        lags=(145, 1, 0, 145), dose=32, overlaps=(7, 6), guides=3, reach=4, edge_filters=2,
        pixel_layers=((0, 1),) * 16, stream=(("tile step", 0),), padding=padding,
    )  # fmt: skip
