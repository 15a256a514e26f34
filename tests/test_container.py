"""Damaged and hostile files."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mutations import decodes, mutated
from samples import GOLDEN

import texcodec
from texcodec.container import contents, frame
from texcodec.container.fields import FieldReader, FieldWriter
from texcodec.container.image_fields import write_image
from texcodec.model.channels import Channels, Map

FILES = {path.stem: path.read_bytes() for path in sorted(GOLDEN.glob("*.txc"))}


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from("ab"), st.integers(-(2**30), 2**30) | st.just(0))))
def test_fields_round_trip(fields):
    writer = FieldWriter()
    for name, value in fields:
        writer.signed(name, value)
    reader = FieldReader(writer.finish())
    assert [(name, reader.signed(name, 2**30)) for name, _ in fields] == fields


def test_every_truncation_is_called_one():
    data = FILES["parameters"]
    for length in range(1, len(data)):
        with pytest.raises(texcodec.TruncatedError):
            texcodec.decode(data[:length])


def test_every_changed_bit_is_called_corrupt():
    data = FILES["parameters"]
    for bit in range(8 * len(data)):
        changed = (int.from_bytes(data, "little") ^ 1 << bit).to_bytes(len(data), "little")
        with pytest.raises(texcodec.NotTxcError if bit < 24 else texcodec.CorruptError):
            texcodec.decode(changed)
    with pytest.raises(texcodec.CorruptError, match="follow"):
        texcodec.decode(data + b"\0")


def test_room_to_grow():
    sections = frame.unpack(FILES["detail"])
    extended = texcodec.decode(frame.pack([*sections, (301, b"optional")], 1))
    assert (extended == texcodec.decode(FILES["detail"])).all()
    with pytest.raises(texcodec.TooNewError):
        texcodec.decode(frame.pack([*sections, (300, b"required")], 1))
    with pytest.raises(texcodec.TooNewError, match="version 3"):
        texcodec.decode(frame.pack(sections, 3))


@pytest.mark.parametrize("name", [name for name in FILES if name != "slabs"])
def test_hostile_fields_are_refused_or_decode(name):
    outcomes = {decodes(mutated(FILES[name], seed)) for seed in range(100)}
    assert outcomes == {True, False}


@pytest.mark.parametrize("size", [(60000, 60000), (2**31, 1)])
def test_a_huge_stated_size_is_refused(size):
    parsed = replace(contents.read(FILES["parameters"], 10**6), width=size[0], height=size[1])
    with pytest.raises(texcodec.LimitError):
        texcodec.decode(contents.write(parsed))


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
def test_a_stored_name_cannot_leave_the_folder(name, cli, tmp_path):
    parsed = contents.read(FILES["material"], 10**6)
    first, *others = parsed.channels.maps
    channels = replace(parsed.channels, maps=(replace(first, name=name), *others))
    (tmp_path / "m.txc").write_bytes(contents.write(replace(parsed, channels=channels)))
    status, _, errors = cli("decode", "m.txc", "-o", "inner/out")
    assert (status, len(errors)) == (1, 1)
    assert "name" in errors[0]
    assert [path.name for path in tmp_path.rglob("*")] == ["m.txc"]
