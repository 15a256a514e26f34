"""Files of parameters alone, from both models."""

import numpy as np
import pytest
from samples import image, seam, weave
from scipy import ndimage, stats

import texcodec
from texcodec.model.columns_fit import fit_columns


def grain(pixels):
    return np.array([np.diff(pixels.astype(float), axis=axis).std() for axis in (0, 1)])


@pytest.fixture(scope="module")
def sand():
    return texcodec.encode(image("sand"), quality=0)


def test_a_sample_has_the_sources_colours_and_grain(sand):
    source, sample = image("sand"), texcodec.decode(sand, size=(400, 300))
    assert len(sand) < 400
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
    assert seam(first) < 1.3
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
    assert len(data) < 1000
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
