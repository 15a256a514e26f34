"""Damaged and hostile files."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.mutations import MAX_PIXELS, decodes_when_mutated
from support.samples import GOLDEN

import texcodec
from texcodec.container import frame
from texcodec.container.fields import FieldReader, FieldWriter
from texcodec.container.image_fields import read_image, write_image
from texcodec.model.channels import Channels, Map

FILES = {
    p.relative_to(GOLDEN).with_suffix("").as_posix(): p.read_bytes()
    for p in sorted(GOLDEN.rglob("*.txc"))
}
BY_VERSION = ["parameters", "2/picture-tiles"]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from("ab"), st.integers(-(2**30), 2**30) | st.just(0))))
def test_fields_round_trip(fields):
    writer = FieldWriter()
    for name, value in fields:
        writer.signed(name, value)
    reader = FieldReader(writer.finish())
    assert [(name, reader.signed(name, 2**30)) for name, _ in fields] == fields


@pytest.mark.parametrize("name", BY_VERSION)
def test_every_truncation_is_called_one(name):
    data = FILES[name]
    for length in range(1, len(data)):
        with pytest.raises(texcodec.TruncatedError):
            texcodec.decode(data[:length])


@pytest.mark.parametrize("name", BY_VERSION)
def test_every_changed_bit_is_called_corrupt(name):
    data = FILES[name]
    for bit in range(8 * len(data)):
        changed = (int.from_bytes(data, "little") ^ 1 << bit).to_bytes(len(data), "little")
        with pytest.raises(texcodec.NotTxcError if bit < 24 else texcodec.CorruptError):
            texcodec.decode(changed)
    with pytest.raises(texcodec.CorruptError, match="follow"):
        texcodec.decode(data + b"\0")


@pytest.mark.parametrize(("name", "version"), [("detail", 1), ("2/picture", 2)])
def test_room_to_grow(name, version):
    sections = frame.unpack(FILES[name])
    extended = texcodec.decode(frame.pack([*sections, (301, b"optional")], version))
    assert (extended == texcodec.decode(FILES[name])).all()
    with pytest.raises(texcodec.TooNewError):
        texcodec.decode(frame.pack([*sections, (300, b"required")], version))
    with pytest.raises(texcodec.TooNewError, match="version 3"):
        texcodec.decode(frame.pack(sections, 3))


def _is_small(name):
    return texcodec.info(FILES[name]).width * texcodec.info(FILES[name]).height < MAX_PIXELS / 8


@pytest.mark.parametrize(
    "name", [name for name in filter(_is_small, FILES) if "blocks" not in name]
)
def test_hostile_fields_are_refused_or_decode(name):
    outcomes = [decodes_when_mutated(FILES[name], seed) for seed in range(60)]
    assert False in outcomes
    assert True in outcomes or "flat" in name


def _with_image(data, size=None, first_name=None):
    """The file with another size, or another name for its first map."""
    (_, body), *others = frame.unpack(data)
    *own_size, channels = read_image(FieldReader(body), 10**6)
    if first_name is not None:
        channels = replace(
            channels, maps=(replace(channels.maps[0], name=first_name), *channels.maps[1:])
        )
    fields = FieldWriter()
    write_image(fields, *size or own_size, channels)
    return frame.pack([(0, fields.finish()), *others], frame.version_of(data))


@pytest.mark.parametrize("name", ["parameters", "2/sample"])
@pytest.mark.parametrize("size", [(60000, 60000), (2**31, 1)])
def test_a_huge_stated_size_is_refused(name, size):
    with pytest.raises(texcodec.LimitError):
        texcodec.decode(_with_image(FILES[name], size))


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        (lambda: [(0, _image(maps=5))], "20 channels"),
        (lambda: [(0, _image(maps=1)), (4, _columns(order=9, rank=1))], "size out of range"),
        (lambda: [(0, _image(maps=1)), (4, _columns(order=1, rank=512))], "rank 512"),
    ],
)
def test_channels_order_and_block_size_are_limited(sections, cause):
    with pytest.raises((texcodec.LimitError, texcodec.CorruptError), match=cause):
        texcodec.info(frame.pack(sections(), 1))


def _image(maps):
    zeros, fields = np.zeros(4 * maps, int), FieldWriter()
    named = tuple(Map(f"map{index}", 4, 8) for index in range(maps))
    write_image(
        fields, 8, 8, Channels(named, zeros, zeros, zeros, zeros, np.eye(4 * maps, dtype=int))
    )
    return fields.finish()


def _columns(order, rank):
    fields = FieldWriter()
    for value in 128, 8, order:
        fields.unsigned("size", value)
    fields.array("p", [0] * order)
    fields.array("coupled", np.diff(1 * (np.arange(512) < rank), prepend=0))
    return fields.finish()


@pytest.mark.parametrize("name", ["../escape", "/absolute", "..\\escape", "", "NORMAL"])
@pytest.mark.parametrize("file", ["material", "2/picture-material"])
def test_a_stored_name_cannot_leave_the_folder(file, name, cli, tmp_path):
    (tmp_path / "m.txc").write_bytes(_with_image(FILES[file], first_name=name))
    status, _, errors = cli("decode", "m.txc", "-o", "inner/out")
    assert (status, len(errors)) == (1, 1)
    assert "name" in errors[0]
    assert [path.name for path in tmp_path.rglob("*")] == ["m.txc"]
