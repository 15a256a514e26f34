"""The detail layer: its transform, its stream and its rate control."""

import io
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from samples import image, psnr, seam

import texcodec
from texcodec.detail.passes import PassReader, PassWriter
from texcodec.detail.transform import Axis, Lapping
from texcodec.detail.trellis import reconstruct

QUICK = settings(max_examples=30, derandomize=True, deadline=None)
AXES = st.builds(Axis, st.integers(1, 70), st.sampled_from([4, 8, 32]), st.booleans())


@QUICK
@given(AXES, AXES)
def test_the_transform_inverts_and_keeps_energy(down, across):
    plane = np.random.default_rng(0).normal(size=(down.length, across.length)).astype(np.float32)
    lapping = Lapping(down, across)
    coefficients = lapping.forward(plane)
    np.testing.assert_allclose(lapping.inverse(coefficients), plane, atol=1e-5)
    if not (down.padding or across.padding):
        assert (coefficients**2).sum() == pytest.approx((plane**2).sum(), rel=1e-4)


@QUICK
@given(st.integers(0, 999), st.integers(1, 3000), st.sampled_from([0.1, 1, 30, 1e5]))
def test_a_reader_gets_the_writers_levels(seed, count, scale):
    rng, writer = np.random.default_rng(seed), PassWriter(0.3)
    contexts = rng.integers(0, 60, (3, 1, count)).astype(np.uint8)
    values = rng.normal(0, scale, contexts.shape).astype(np.float32)
    written = list(map(writer.write, values, contexts))
    reader = PassReader(writer.finish())
    np.testing.assert_array_equal([reader.read(own) for own in contexts], written)
    assert np.abs(values - written).max() < 5


def test_the_trellis_comes_near_the_rate_distortion_bound():
    values = np.random.default_rng(0).normal(0, 3, (1, 100000)).astype(np.float32)
    writer, contexts = PassWriter(0.35), np.full(values.shape, 33, np.uint8)
    error = np.mean((reconstruct(writer.write(values, contexts), contexts) - values) ** 2)
    rate = 8 * len(writer.finish()) / values.size
    # A scalar quantiser stays 0.25 bits above Shannon's bound.
    assert 0 < rate - np.log2(9 / error) / 2 < 0.14


@pytest.mark.parametrize("tune", ["look", "psnr"])
@pytest.mark.parametrize("budget", [150, 400, 3000])
def test_a_budget_is_met_and_used(budget, tune):
    size = len(texcodec.encode(image("leaves", 128, 128), max_bytes=budget, tune=tune))
    assert 0.97 * budget <= size <= budget


def test_too_small_a_budget_names_the_smallest():
    source = image("leaves", 64, 64)
    with pytest.raises(texcodec.InputError, match="smallest") as caught:
        texcodec.encode(source, bpp=0.01)
    smallest = int(re.findall(r"\d+", str(caught.value))[-1])
    data = texcodec.encode(source, max_bytes=smallest)
    assert len(data) == smallest
    assert texcodec.decode(data).shape == source.shape
    with pytest.raises(texcodec.InputError):
        texcodec.encode(source, max_bytes=smallest - 1)


@pytest.mark.parametrize("tune", ["look", "psnr"])
def test_a_psnr_is_just_reached(tune):
    source = image("grass", 150, 170)
    assert 30 <= psnr(source, texcodec.decode(texcodec.encode(source, psnr=30, tune=tune))) < 30.2


@pytest.mark.parametrize("model", ["stationary", "columns"])
def test_size_and_fidelity_rise_with_the_dial(model):
    source = image("leaves", 101, 127)
    files = [texcodec.encode(source, quality=q, model=model) for q in (1, 20, 40, 60, 80, 100)]
    scores = [psnr(source, texcodec.decode(data)) for data in files]
    assert np.all(np.diff([len(data) for data in files]) > 0)
    assert np.all(np.diff(scores) > 0)
    assert scores[-1] >= 45


def test_it_is_smaller_and_closer_than_jpeg():
    source, jpeg = image("sand"), io.BytesIO()
    Image.fromarray(source).save(jpeg, "JPEG", quality=70, optimize=True)
    ours = texcodec.decode(texcodec.encode(source, max_bytes=jpeg.tell() * 2 // 3, tune="psnr"))
    assert psnr(source, ours) > psnr(source, np.array(Image.open(jpeg)))


def test_grain_restores_fine_detail_and_can_be_dosed():
    source = image("grass")
    data = texcodec.encode(source, bpp=0.2)
    fine = [np.diff(texcodec.decode(data, grain=g).astype(float)).std() for g in (0, 0.5, 1)]
    assert fine[0] < fine[1] < fine[2]
    assert fine[2] == pytest.approx(np.diff(source.astype(float)).std(), rel=0.3)
    assert not np.array_equal(texcodec.decode(data, seed=1), texcodec.decode(data, seed=2))
    plain = texcodec.encode(source, bpp=0.2, tune="psnr")
    np.testing.assert_array_equal(texcodec.decode(plain, seed=1), texcodec.decode(plain, seed=2))


@pytest.mark.parametrize("size", [(128, 128), (150, 131), (127, 159)])
def test_a_tile_still_tiles(size):
    tile = texcodec.decode(texcodec.encode(image("leaves"), quality=0), size=size)
    assert seam(texcodec.decode(texcodec.encode(tile, bpp=0.4, tune="psnr"))) < 1.35


def test_a_picture_of_several_slabs():
    source = np.tile(image("grass"), (6, 6))
    data = texcodec.encode(source, quality=40, tune="psnr")
    decoded = texcodec.decode(data)
    top, bottom = (psnr(source[rows], decoded[rows]) for rows in (np.s_[:768], np.s_[768:]))
    assert top > 20
    assert top == pytest.approx(bottom, abs=0.5)
