"""The stationary model: fitting, quantising and sampling."""

import math

import numpy as np
import pytest
from support.samples import image, load

from texcodec.extension.symbols import Torus
from texcodec.model import integer_math
from texcodec.model.channels import Map
from texcodec.model.channels_fit import fit_channels
from texcodec.model.moments import measure
from texcodec.model.stationary import LAGS, LagCounts, StationaryModel
from texcodec.model.stationary_fit import choose, fit_stationary
from texcodec.synthesis.conditional import conditional_mean, conditional_sample
from texcodec.synthesis.gaussian import sample_stationary


def known_model():
    """Two coupled planes with an oblique grain, and a numerator."""
    reach = LagCounts(5, 5, 3, 3)
    q = np.zeros((5, 2, 2))
    q[:, 0, 0], q[:, 1, 1] = [1, -0.2, -0.1, 0.02, -0.15], [2, -0.3, -0.5, 0, 0]
    q[:3, 0, 1], q[:3, 1, 0] = [0.1, 0.08, 0], [0.1, -0.1, 0.03]
    q_pattern, _ = reach.patterns(2)
    terms = np.r_[q_pattern.terms(q / 64), 1, 0.2, -0.15]
    mantissas = np.rint(terms * 2**20).astype(int)
    return StationaryModel(2, reach, mantissas, np.full(len(terms), -20), np.full(3, -30))


def dense_covariance(model, shape):
    """Q^-1 P over (row, column, plane), from shift matrices."""

    def matrix(blocks):
        shifts = [
            np.kron(np.roll(np.eye(shape[0]), y, 0), np.roll(np.eye(shape[1]), x, 0))
            for y, x in LAGS[: len(blocks)]
        ]
        parts = [np.kron(shift, block) for shift, block in zip(shifts, blocks, strict=True)]
        return parts[0] + sum(part + part.T for part in parts[1:])

    q, p = model.blocks
    return np.linalg.solve(matrix(q), matrix(p * np.eye(model.planes)))


def spectrum(model):
    q, p = (Torus((32, 32)).symbol(blocks, LAGS[: len(blocks)]) for blocks in model.blocks)
    return p.real * np.linalg.inv(q)


def moments_of(pixels):
    pixels = np.atleast_3d(pixels)
    return measure(fit_channels(pixels, (Map("", pixels.shape[2], 8),)).to_planes(pixels))


@pytest.mark.parametrize("shape", [(4, 6), (5, 3)])
def test_samples_have_the_models_covariance(shape):
    model = known_model()
    samples = [sample_stationary(model, shape, seed, centred=False) for seed in range(1200)]
    flat = np.moveaxis(np.array(samples), 1, -1).reshape(len(samples), -1)
    wanted = dense_covariance(model, shape)
    assert np.abs(flat.T @ flat / len(flat) - wanted).max() < 0.14 * wanted.max()


def test_a_known_model_is_recovered_from_its_samples():
    model = known_model()
    fitted, report = fit_stationary(
        measure(sample_stationary(model, (512, 512), 3)), 1e5, None, None
    )
    assert report.converged
    assert fitted.is_arma
    ratios = np.linalg.eigvals(np.linalg.solve(spectrum(model), spectrum(fitted))).real
    assert np.sqrt(np.mean(np.log(ratios) ** 2)) < 0.05


@pytest.mark.parametrize(("order", "method"), [(1, "me"), (2, "arma"), (4, "me")])
def test_order_and_method_can_be_set(order, method):
    model, _ = fit_stationary(moments_of(image("grass")), 30000, order, method)
    assert (model.order, model.is_arma) == (order, method == "arma")


def test_the_quantised_model_keeps_the_spectrum_between_grid_points():
    moments = moments_of(image("sand"))
    exact = choose(moments, 30000, None, None).solution
    model, _ = fit_stationary(moments, 30000, None, None)
    fine = Torus((301, 257))
    before, after = (
        fine.symbol(p, LAGS[: len(p)]).real * np.linalg.inv(fine.symbol(q, LAGS[: len(q)]))
        for q, p in ((exact.q, exact.p), model.blocks)
    )
    assert np.linalg.eigvalsh(after).min() > 0
    assert (
        np.sqrt(np.mean(np.log(np.linalg.eigvals(np.linalg.solve(before, after)).real) ** 2)) < 0.15
    )


@pytest.mark.parametrize("method", ["me", "arma"])
def test_the_solver_converges_on_real_textures(shared, method):
    for path in sorted((shared / "textures").glob("*.png")):
        moments = moments_of(load(path))
        solution = choose(moments, 30000, 2, method, tolerance=1e-9).solution
        lags = tuple(LAGS[: len(solution.q)].T)
        fitted, wanted = (
            np.fft.irfft2(values, axes=(0, 1))[lags]
            for values in (solution.point.spectrum, moments.periodogram)
        )
        assert np.linalg.norm(fitted - wanted) < 1e-8 * np.linalg.norm(wanted), path.name


def test_conditioning_matches_dense_algebra():
    model, shape = known_model(), (8, 9)
    rng = np.random.default_rng(0)
    planes, unknown = 10 * rng.normal(size=(2, *shape)), np.zeros(shape, bool)
    unknown[2:5, 3:7] = unknown[7, 0] = True
    sigma, hidden = dense_covariance(model, shape), np.repeat(unknown.ravel(), 2)
    gain = sigma[hidden][:, ~hidden] @ np.linalg.inv(sigma[~hidden][:, ~hidden])

    def flat(values):
        return np.moveaxis(values, 0, -1).ravel()

    mean = gain @ flat(planes)[~hidden]
    found = flat(conditional_mean(model, planes, unknown, tolerance=1e-10))
    np.testing.assert_allclose(found[hidden], mean, atol=1e-7)
    draws = np.array([flat(conditional_sample(model, planes, unknown, s)) for s in range(500)])
    np.testing.assert_allclose(draws[0, ~hidden], flat(planes)[~hidden], atol=1e-5)
    errors, wanted = (
        draws[:, hidden] - mean,
        sigma[hidden][:, hidden] - gain @ sigma[~hidden][:, hidden],
    )
    assert np.abs(errors.T @ errors / len(errors) - wanted).max() < 0.2 * wanted.max()


def test_integer_functions_agree_with_exact_ones():
    cosines = [round(2**24 * math.cos(2 * math.pi * j / 2048)) for j in range(2048)]
    assert integer_math.cosine_table().tolist() == cosines
    values = [x for bits in range(62) for x in (2**bits, 2**bits * 5 // 3, 2 ** (bits + 1) - 1)]
    exact = [256 * (x.bit_length() - 2) + (512 * x >> x.bit_length()) for x in values]
    assert integer_math.log2(np.array(values)).tolist() == exact
