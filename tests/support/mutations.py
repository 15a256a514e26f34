"""Hostile .txc files with valid checksums, for the tests and for scripts/fuzz.py."""

import random
from contextlib import contextmanager, suppress
from unittest import mock

import texcodec
from texcodec.container import frame
from texcodec.container.fields import FieldReader

MAX_PIXELS = 1 << 17


def with_other_bytes(data, rng):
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


@contextmanager
def other_fields(rng):
    """Python's readers get a few other numbers within the bounds, while the rest still parses."""
    unsigned, share, start = FieldReader.unsigned, rng.choice([0.002, 0.01, 0.04]), rng.random()

    def other_unsigned(self, name, most, least=0):
        value = unsigned(self, name, most, least)
        own = random.Random(f"{start} {name} {self._position} {self._value}")
        if value and own.random() < share:
            value = own.choice([1, value + 1, 2 * value, most, own.randint(1, most)])
        return min(max(value, least), most)

    with mock.patch.object(FieldReader, "unsigned", other_unsigned):
        yield


def decodes_when_mutated(data, seed, size=None):
    rng = random.Random(seed)
    if frame.version_of(data) > 1 or rng.random() < 1 / 3:
        return decodes(with_other_bytes(data, rng), size)
    with other_fields(rng):
        return decodes(data, size)


def decodes(data, size=None):
    """Whether the file decodes. Anything but a clean refusal is raised."""
    with suppress(texcodec.FormatError, texcodec.LimitError):
        named = texcodec.info(data).maps[0].name
        (texcodec.decode_material if named else texcodec.decode)(
            data, size=size, max_pixels=MAX_PIXELS
        )
        return True
    return False
