"""The paper's theorems, checked with dense matrices."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.dense import circulant, covariance_matrix, first_blocks, known_moments, random_blocks

from texcodec import extension as ext
from texcodec.errors import FitError, InputError
from texcodec.extension import newton_step

CASES = [(1, False), (1, True), (3, False), (2, True)]


def problem(size, is_complex, period=16):
    q = random_blocks(size, size, 2, is_complex)
    p = np.array([1, 0.2 + 0.1j if is_complex else 0.25, -0.1])
    return q, p, *known_moments(q, p, period)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(1, 3), st.integers(0, 3), st.booleans(), st.integers(7, 20))
def test_moments_are_matched_for_any_numerator(seed, size, order, is_complex, period):
    covariances, _ = known_moments(random_blocks(seed, size, order, is_complex), [1, 0.3], period)
    result = ext.extend(covariances, period, random_blocks(seed + 1, 1, 2, is_complex).ravel())
    sigma = covariance_matrix(result)
    np.testing.assert_allclose(first_blocks(sigma, size, order + 1), covariances, atol=1e-8)
    np.testing.assert_allclose(
        first_blocks(sigma, size, period // 2 + 1), result.covariances(), atol=1e-8
    )
    assert np.linalg.eigvalsh(sigma).min() > 0


@pytest.mark.parametrize(("size", "is_complex"), [*CASES, (12, False)])
def test_a_known_model_is_recovered(size, is_complex):
    q, p, covariances, cepstrum = problem(size, is_complex)
    np.testing.assert_allclose(ext.extend(covariances, 16, p).q, q, atol=1e-7)
    joint = ext.extend_with_cepstrum(covariances, cepstrum, 16, regularisation=1e-8)
    np.testing.assert_allclose(joint.p, p, atol=1e-3)


@pytest.mark.parametrize(("size", "is_complex"), [*CASES, (32, False)])
def test_the_cepstrum_is_matched_up_to_epsilon(size, is_complex):
    _, _, covariances, cepstrum = problem(size, is_complex)
    result = ext.extend_with_cepstrum(covariances, cepstrum, 16, regularisation=0.05)
    fitted_covariances, fitted_cepstrum = known_moments(result.q, result.p, 16)
    np.testing.assert_allclose(fitted_covariances, covariances, atol=1e-8)
    np.testing.assert_allclose(fitted_cepstrum, cepstrum + result.epsilon, atol=1e-8)
    epsilon = 0.05 * np.linalg.inv(circulant(result.p, 16))[1:3, 0]
    np.testing.assert_allclose(result.epsilon, epsilon, atol=1e-10)


def test_maximum_entropy_is_reciprocal_and_has_the_largest_determinant():
    _, p, covariances, _ = problem(2, False)
    result = ext.maximum_entropy(covariances, 16)
    half = result.covariances()
    half[-1] /= 2
    sigma = circulant(half, 16)
    assert np.abs(first_blocks(np.linalg.inv(sigma), 2, 9)[3:]).max() < 1e-9
    time = np.arange(32) // 2
    inside, outside = np.isin(time, [2, 3, 4]), time >= 7
    border = ~inside & ~outside
    given_border = sigma - sigma[:, border] @ np.linalg.solve(
        sigma[border][:, border], sigma[border]
    )
    assert np.abs(given_border[inside][:, outside]).max() < 1e-9
    other = covariance_matrix(ext.extend(covariances, 16, p))
    assert np.linalg.slogdet(sigma)[1] > np.linalg.slogdet(other)[1]


def test_q_tends_to_the_autoregression_as_the_period_grows():
    pole = 0.9
    covariances = np.array([1, pole]) / (1 - pole**2)
    errors = [
        np.abs(ext.maximum_entropy(covariances, period).q - [1 + pole**2, -pole]).max()
        for period in (16, 32, 64, 256)
    ]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 1e-9 < errors[0]


@pytest.mark.parametrize(("size", "is_complex"), CASES)
def test_samples_and_their_conjugate_have_the_right_covariances(size, is_complex):
    _, p, covariances, _ = problem(size, is_complex, period=8)
    result = ext.extend(covariances[:, 0, 0] if size == 1 else covariances, 8, p)
    samples = result.sample(40000, seed=1)
    y, e = samples.reshape(40000, -1), result.conjugate(samples).reshape(40000, -1)
    np.testing.assert_allclose(y.T @ y.conj() / 40000, covariance_matrix(result), atol=0.06)
    np.testing.assert_allclose(e.T @ y.conj() / 40000, np.eye(8 * size), atol=0.06)
    numerator = np.kron(circulant(p, 8), np.eye(size))
    np.testing.assert_allclose(circulant(result.q, 8) @ y[0], numerator @ e[0], atol=1e-10)


@pytest.mark.parametrize(("size", "is_complex"), CASES)
@pytest.mark.parametrize("direction", [1, -1])
def test_unilateral_models_have_the_same_covariance(size, is_complex, direction):
    _, p, covariances, _ = problem(size, is_complex)
    result = ext.extend(covariances, 16, p)
    a, b = result.forward_model() if direction == 1 else result.backward_model()
    w = np.linalg.solve(*(circulant(part, 16, False, direction) for part in (a, b)))
    np.testing.assert_allclose(w @ w.conj().T, covariance_matrix(result), atol=1e-9)
    np.testing.assert_allclose(a[0], np.eye(size), atol=1e-12)
    companion = np.block([[-a[1], -a[2]], [np.eye(size), np.zeros((size, size))]])
    assert np.abs(np.linalg.eigvals(companion)).max() < 1


def test_no_banded_factor_when_q_dips_between_the_points():
    # 1 + 1.1 cos(theta) is positive at the fifth roots of unity, but not at pi.
    covariances, _ = known_moments(np.array([[[1.0]], [[0.55]]]), [1], 5)
    with pytest.raises(ext.NoFactorError, match="Q is not positive"):
        ext.maximum_entropy(covariances, 5).forward_model()


def test_data_without_an_extension_is_told_apart():
    with pytest.raises(ext.NotPositiveError):
        ext.maximum_entropy([1, 1.2], 8)
    # With period 5 no lag-one correlation lies below cos(4 pi / 5) = -0.809.
    assert ext.maximum_entropy([1, -0.8], 5).report.converged
    with pytest.raises(ext.NoExtensionError, match="period 5"):
        ext.maximum_entropy([1, -0.82], 5)
    assert ext.maximum_entropy([1, -0.82], 6).report.converged


@pytest.mark.parametrize(
    ("covariances", "period", "p"),
    [([1, np.nan], 8, [1]), ([[1, 0]], 8, [1]), ([1, 0.1, 0], 4, [1]), ([1, 0.1], 8, [1, 0.6])],
)
def test_unusable_arguments(covariances, period, p):
    with pytest.raises(InputError):
        ext.extend(covariances, period, p)


@pytest.mark.parametrize(("gap", "tolerance"), [(1e-5, 1e-10), (1e-6, 1e-8)])
def test_nearly_singular_data_is_solved(gap, tolerance):
    result = ext.maximum_entropy([1, 1 - gap], 16, tolerance=tolerance)
    first, second = covariance_matrix(result)[0, :2]
    assert (first, (first - second) / gap) == pytest.approx((1, 1), rel=1e-2)


@pytest.mark.parametrize("gap", [1e-8, 1e-12, 1e-15])
def test_where_rounding_bars_the_tolerance_the_error_says_so(gap):
    with pytest.raises(FitError, match=r"reached \d.*tolerance=") as failure:
        ext.maximum_entropy([1, 1 - gap], 16, tolerance=1e-20)
    assert not isinstance(failure.value, ext.NoExtensionError)


def test_a_small_block_is_checked_on_its_own_scale():
    with pytest.raises(InputError, match="Hermitian"):
        ext.maximum_entropy([[[1e12, 0, 0], [0, 1, 0.5], [0, -0.5, 1]]], 8)


@pytest.mark.parametrize(
    ("period", "tolerance", "cause"),
    [(16.0, 1e-9, "period"), (16, np.nan, "tolerance"), (16, -1, "tolerance")],
)
def test_unusable_settings(period, tolerance, cause):
    with pytest.raises(InputError, match=cause):
        ext.maximum_entropy([1, 0.5], period, tolerance=tolerance)
    with pytest.raises(InputError, match=cause):
        ext.extend_with_cepstrum([1, 0.5], [0.1], period, tolerance=tolerance)


def test_conjugate_gradients_check_curvature_and_tell_when_they_run_out(monkeypatch):
    target = np.array([1.0, 0.1])
    step = newton_step.conjugate_gradients(lambda v: v * [1, -1], np.copy, target)
    assert (step.is_exact, step.change @ target > 0) == (False, True)
    with pytest.raises(np.linalg.LinAlgError):
        newton_step.conjugate_gradients(np.negative, np.copy, target)
    _, p, covariances, _ = problem(12, False)
    assert ext.extend(covariances, 16, p).report.inexact_steps == 0
    monkeypatch.setattr(newton_step, "_MAX_CG_STEPS", 1)
    assert "stopped short" in str(ext.extend(covariances, 16, p).report)
