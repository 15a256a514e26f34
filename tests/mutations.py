"""Hostile .txc files with valid checksums, for the tests and for scripts/fuzz.py."""

import random
from contextlib import suppress
from unittest import mock

import texcodec
from texcodec.container import contents, frame
from texcodec.container.fields import FieldWriter

MAX_PIXELS = 1 << 16


def mutated(data, seed):
    rng = random.Random(seed)
    return rng.choice([_with_other_bytes, _with_other_fields, _with_other_fields])(data, rng)


def _with_other_bytes(data, rng):
    sections = frame.unpack(data)
    index = rng.randrange(len(sections))
    tag, body = sections[index]
    at = rng.randrange(len(body) + 1)
    sections[index : index + 1] = rng.choice(
        [
            [(tag, body[:at] + rng.randbytes(1) + body[at + 1 :])],
            [(tag, body[:at] + rng.randbytes(rng.randrange(200)))],
            [(tag, body[:at] + rng.choice([b"\0", b"\xff"]) * rng.randrange(200))],
            [(rng.randrange(22), body)],
            [(tag, body)] * rng.choice([0, 2]),
        ]
    )
    return frame.pack(sections, frame.version_of(data))


def _with_other_fields(data, rng):
    """Rewrite the file with a few numbers changed, so that the rest still parses."""
    unsigned, bits, share = FieldWriter.unsigned, FieldWriter.bits, rng.choice([0.002, 0.01, 0.04])

    def other_unsigned(self, name, value):
        if rng.random() < share:
            edge = rng.choice([16, 32, 60, 120, 255, 1023, 2047, 8192, 2**29])
            value = rng.choice(
                [0, value + 1, 2 * value, edge, rng.getrandbits(rng.randrange(1, 33))]
            )
        unsigned(self, name, value)

    def other_bits(self, value, count):
        bits(self, rng.getrandbits(count) if rng.random() < share / 2 else value, count)

    parsed = contents.read(data, MAX_PIXELS)
    with mock.patch.multiple(FieldWriter, unsigned=other_unsigned, bits=other_bits):
        return contents.write(parsed)


def decodes(data, size=None):
    """Whether the file decodes. Anything but a clean refusal is raised."""
    with suppress(texcodec.FormatError, texcodec.LimitError):
        named = texcodec.info(data).maps[0].name
        (texcodec.decode_material if named else texcodec.decode)(
            data, size=size, max_pixels=MAX_PIXELS
        )
        return True
    return False
