"""Files of parameters alone, from both models."""

import re

import numpy as np
import pytest
from scipy import ndimage, stats
from support.samples import bricks, image, material, save, seam, streaks, weave

import texcodec
from texcodec.encoder.stacks import material_stacks
from texcodec.imagefiles.raster import Raster
from texcodec.model.columns_fit import fit_columns
from texcodec.options import Options


def grain(pixels):
    return np.array([np.diff(pixels.astype(float), axis=axis).std() for axis in (0, 1)])


@pytest.fixture(scope="module")
def sand():
    return texcodec.encode(image("sand"), quality=0)


def test_a_sample_has_the_sources_colours_and_grain(sand):
    source, sample = image("sand"), texcodec.decode(sand, size=(400, 300))
    assert len(sand) < 1000
    assert sample.shape == (300, 400, 3)
    a, b = source.reshape(-1, 3), sample.reshape(-1, 3)
    levels = [0.01, 0.2, 0.5, 0.8, 0.99]
    np.testing.assert_allclose(
        np.quantile(b, levels, axis=0), np.quantile(a, levels, axis=0), atol=2
    )
    np.testing.assert_allclose(np.corrcoef(b.T), np.corrcoef(a.T), atol=0.03)
    np.testing.assert_allclose(grain(sample), grain(source), rtol=0.15)


@pytest.mark.parametrize("size", [(211, 307), (256, 256)])
def test_samples_are_seamless_and_follow_the_seed(sand, size):
    first, again, other = (texcodec.decode(sand, size=size, seed=seed) for seed in (1, 1, 2))
    assert seam(*(texcodec.decode(sand, size=size, seed=seed) for seed in range(6))) < 1.2
    np.testing.assert_array_equal(first, again)
    assert abs(np.corrcoef(first[..., 0].ravel(), other[..., 0].ravel())[0, 1]) < 0.2


@pytest.mark.parametrize("size", [(1, 1), (1, 7), (13, 2)])
def test_tiny_samples_have_the_right_colour(sand, size):
    sample = texcodec.decode(sand, size=size)
    assert sample.shape == (size[1], size[0], 3)
    np.testing.assert_allclose(np.median(sample, (0, 1)), np.median(image("sand"), (0, 1)), atol=8)


@pytest.mark.parametrize("size", [(200, 180), (317, 251)])
def test_a_weave_keeps_its_period_at_any_size(size):
    data = texcodec.encode(weave(131, 157), quality=0)
    sample = texcodec.decode(data, size=size).astype(float)
    assert texcodec.info(data).lines > 0
    assert len(data) < 1300
    for shift in (12, 0), (0, 10), (6, 5):
        moved = np.roll(sample, shift, (0, 1))
        assert np.corrcoef(sample.ravel(), moved.ravel())[0, 1] > 0.8


def test_specks_stay_sparse():
    rng = np.random.default_rng(0)
    specks = ndimage.gaussian_filter(1.0 * (rng.random((256, 256)) < 0.004), 1)
    source = np.clip(180 - 600 * specks + rng.normal(0, 3, specks.shape), 0, 255).astype(np.uint8)
    sample = texcodec.decode(texcodec.encode(source, quality=0))
    assert stats.skew(sample, None) == pytest.approx(stats.skew(source, None), rel=0.2)
    np.testing.assert_allclose(
        np.quantile(sample, [0.01, 0.2]), np.quantile(source, [0.01, 0.2]), atol=5
    )
    assert ndimage.label(sample < 130)[1] == pytest.approx(ndimage.label(source < 130)[1], rel=0.4)


def octaves(pixels):
    """The deviation of each octave, from 1 pixel to 64."""
    blurred = [
        ndimage.gaussian_filter(pixels.astype(float), 2**n // 2, mode="wrap") for n in range(7)
    ]
    return np.std(np.diff(blurred, axis=0), (1, 2))


def clouds(side):
    """A known spectrum with most of its power at long waves."""
    frequency = np.hypot(*np.meshgrid(*[np.fft.fftfreq(side)] * 2))
    noise = np.fft.fft2(np.random.default_rng(0).normal(size=(side, side)))
    field = np.fft.ifft2(noise / (frequency + 1 / 200) ** 1.3).real
    return np.clip(128 + 25 * (field - field.mean()) / field.std(), 0, 255).astype(np.uint8)


@pytest.mark.parametrize("budget", [None, 150])
@pytest.mark.slow
def test_every_octave_keeps_its_contrast(budget):
    source = clouds(768)
    data = texcodec.encode(source, quality=0, max_bytes=budget)
    assert texcodec.info(data).levels == 6
    np.testing.assert_allclose(octaves(texcodec.decode(data, size=1024)), octaves(source), rtol=0.2)


def test_shaping_gives_edges_that_a_gaussian_lacks():
    seeds = np.random.default_rng(0).random((256, 256)) < 0.004
    nearest = ndimage.distance_transform_edt(~seeds, return_distances=False, return_indices=True)
    source = np.random.default_rng(1).integers(60, 200, seeds.shape, np.uint8)[*nearest]
    sample = texcodec.decode(texcodec.encode(source, quality=0))
    wanted, found = (stats.kurtosis(np.diff(p.astype(float)), None) for p in (source, sample))
    assert 0.3 * wanted < found < 1.5 * wanted


@pytest.mark.parametrize("budget", [120, 400, 700])
def test_a_budget_for_parameters_is_met_and_used(budget):
    size = len(texcodec.encode(image("leaves", 128, 128), quality=0, max_bytes=budget))
    assert 0.8 * budget <= size <= budget


@pytest.mark.parametrize("source", [image("leaves", 100, 100), weave(100, 100)])
def test_too_small_a_budget_for_parameters_names_the_smallest(source):
    with pytest.raises(texcodec.InputError, match="smallest") as caught:
        texcodec.encode(source, quality=0, max_bytes=20)
    smallest = int(re.findall(r"\d+", str(caught.value))[-1])
    assert len(texcodec.encode(source, quality=0, max_bytes=smallest)) == smallest


def test_streaks_stay_long_and_are_no_pattern():
    source = streaks(256, 768)
    data = texcodec.encode(source, quality=0)
    assert texcodec.info(data).lines == 0
    steps = [np.diff(pixels.astype(float), axis=0) for pixels in (source, texcodec.decode(data))]
    wanted, found = (np.mean(s[:, 40:] * s[:, :-40]) / s.var() for s in steps)
    assert found == pytest.approx(wanted, abs=0.2)


def test_a_coarse_pattern_is_found():
    y, x = np.indices((1024, 1024))
    joints = (y % 256 < 14) | (x % 256 < 14)
    source = np.where(joints, 60, 150) + np.random.default_rng(0).normal(0, 12, y.shape)
    data = texcodec.encode(source.astype(np.uint8), quality=0, max_bytes=600)
    rows = texcodec.decode(data, window=(256_000, -512, 300, 1024)).mean(1)
    assert np.corrcoef(rows, source.mean(1))[0, 1] > 0.9


@pytest.mark.slow
def test_alpha_keeps_its_coverage_and_its_plateaus():
    field = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(200, 200)), 3)
    soft = np.clip(1500 * (field - 0.02), 0, 255).astype(np.uint8)
    for alpha in soft, np.uint8(255) * (soft > 40):
        data = texcodec.encode(np.dstack([image("grass", 200, 200), alpha]), quality=0)
        drawn = texcodec.decode(data, size=512)[..., 1]
        assert np.mean(drawn == 0) == pytest.approx(np.mean(alpha == 0), abs=0.04)


@pytest.mark.slow
def test_a_materials_normals_follow_its_height():
    maps = texcodec.decode_material(texcodec.encode(material(96), quality=0), size=256, seed=2)
    for axis, slope in enumerate(np.gradient(maps["höhe"].astype(float))):
        assert np.corrcoef(slope.ravel(), maps["normal"][..., axis].ravel())[0, 1] > 0.85


def logo():
    y, x = np.indices((192, 192)) - 96
    return np.where((abs(np.hypot(y, x) - 60) < 9) | (abs(y) + abs(x) < 30), 20, 235).astype(
        np.uint8
    )


@pytest.mark.parametrize(
    ("source", "notes"), [(logo(), 1), (bricks(), 1), (image("sand", 160, 160), 0)]
)
def test_encode_says_when_a_sample_cannot_look_alike(source, notes, cli):
    status, _, errors = cli("encode", save(source, "a.png"), "--quality", 0)
    assert (status, len(errors)) == (0, notes)
    assert all("a.png" in line and "--quality" in line for line in errors)


def test_the_column_model_at_the_papers_size():
    source = image("grass", 125, 176)
    data = texcodec.encode(source, quality=0, model="columns")
    sample, info = texcodec.decode(data), texcodec.info(data)
    assert (info.model, info.block_size, info.period) == ("columns", 125, 176)
    assert info.ratio > 5
    assert sample.std() == pytest.approx(source.std(), rel=0.05)
    np.testing.assert_allclose(grain(sample), grain(source), rtol=0.12)


@pytest.mark.parametrize(("rank", "method"), [(125, "me"), (32, "arma")])
def test_dense_blocks_converge(rank, method):
    planes = image("grass", 125, 176)[None].astype(np.float32) - 128
    model, report = fit_columns(planes, 22000, 1, rank, method)
    assert (model.rank, model.is_arma) == (rank, method == "arma")
    assert report.converged
    assert report.residual < 1e-8


@pytest.mark.parametrize("options", [{}, {"rank": 16, "order": 3}])
def test_the_column_model_holds_a_picture_with_no_grain(options):
    y, x = np.indices((128, 128))
    source = (32767 * (1 + np.sin(x / 40 + y / 30))).astype(np.uint16)
    sample = texcodec.decode(texcodec.encode(source, quality=0, model="columns", **options))
    assert np.diff(sample.astype(float)).std() < 0.1 * sample.std()


def test_the_column_model_gives_any_size_in_colour():
    source = image("leaves")
    sample = texcodec.decode(texcodec.encode(source, quality=0, model="columns"), size=(301, 333))
    assert sample.shape == (333, 301, 3)
    assert seam(sample) < 1.3
    np.testing.assert_allclose(sample.std((0, 1)), source.std((0, 1)), rtol=0.1)


def test_an_unreachable_rank_names_one_that_works():
    with pytest.raises(texcodec.LimitError, match=r"--rank \d+"):
        texcodec.encode(
            image("leaves"), quality=0, model="columns", rank=384, order=1, method="arma"
        )


def test_a_fit_that_does_not_converge_is_not_stored(monkeypatch):
    monkeypatch.setattr("texcodec.extension.newton._line_search", lambda *_: None)
    with pytest.raises(texcodec.FitError, match="did not converge"):
        texcodec.encode(image("grass"), quality=0)


def test_a_smaller_map_is_enlarged_as_light_and_without_its_hidden_colour():
    leaf = np.zeros((32, 32, 4), np.uint8)
    leaf[...] = 255, 0, 0, 0
    leaf[:, 8:24] = 0, 160, 0, 255
    maps = {"albedo": Raster(leaf), "roughness": Raster(image("sand", 64, 64)[..., 0])}
    (stack,) = material_stacks(maps, Options(endless=True))
    assert stack.pixels[stack.pixels[..., 3] > 32][:, 0].max() < 40
