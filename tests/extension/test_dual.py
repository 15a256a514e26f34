"""The dual's derivatives against finite differences, and the solver's reports."""

from dataclasses import replace

import numpy as np
import pytest
from support.dense import known_moments, random_blocks

from texcodec.extension.dual import Dual
from texcodec.extension.newton import minimise
from texcodec.extension.newton_step import matrix_free_operators
from texcodec.extension.periodic import cepstral_dual
from texcodec.extension.symbols import Pattern, Torus

LAGS = np.array([[0, 0], [0, 1], [1, 0], [1, -1], [2, 3]])


def random_dual(size, real, shape):
    rng = np.random.default_rng(size)
    free = rng.random((len(LAGS), size, size)) < 0.8
    free[0] = True
    q_pattern, p_pattern = Pattern(LAGS, free, real), Pattern.dense(LAGS[:4], 1, real)

    def near(pattern, centre):
        blocks = pattern.blocks(rng.normal(0, 0.04, len(pattern)))
        blocks[0] += centre * np.eye(pattern.size)
        return blocks

    dual = Dual(
        Torus(shape, real), q_pattern, near(q_pattern, 1), p_pattern, near(p_pattern, 1),
        near(p_pattern, 0), 0.2,
    )  # fmt: skip
    return dual, dual.pack(near(q_pattern, 1.5))


@pytest.mark.parametrize("size", [1, 3])
@pytest.mark.parametrize(("real", "shape"), [(True, (8, 10)), (True, (7, 9)), (False, (6, 7))])
def test_derivatives_match_finite_differences(size, real, shape):
    dual, unknowns = random_dual(size, real, shape)

    def slope(function):
        steps = 1e-6 * np.eye(len(unknowns))
        at = lambda x: function(dual.point(x))  # noqa: E731
        return np.array([(at(unknowns + h) - at(unknowns - h)) / 2e-6 for h in steps])

    point = dual.point(unknowns)
    np.testing.assert_allclose(dual.gradient(point), slope(dual.value), atol=1e-7)
    np.testing.assert_allclose(dual.hessian(point), slope(dual.gradient), atol=1e-7)


@pytest.mark.parametrize("is_complex", [False, True])
def test_matrix_free_product_is_the_hessian_and_the_preconditioner_inverts_it(is_complex):
    q = random_blocks(1, 3, 2, is_complex)
    dual = cepstral_dual(*known_moments(q, [1, 0.2], 128), 128, 0.1)
    point = dual.point(dual.pack(q))
    vector = np.random.default_rng(0).normal(size=len(point.unknowns))
    product, _ = matrix_free_operators(dual, point)
    np.testing.assert_allclose(product(vector), dual.hessian(point) @ vector, atol=1e-10)
    product, precondition = matrix_free_operators(replace(dual, cepstrum=None), point)
    vector = vector[: len(dual.q_pattern)]
    np.testing.assert_allclose(precondition(product(vector)), vector, atol=1e-8)


def test_the_solution_does_not_depend_on_the_start():
    dual = cepstral_dual(*known_moments(random_blocks(2, 2, 2), [1, 0.3], 32), 32, 0.1)
    first, *others = (minimise(dual, random_blocks(seed, 2, 2), 1e-11) for seed in range(5, 9))
    for other in others:
        assert other.report.converged
        np.testing.assert_allclose(other.q, first.q, atol=1e-8)
        np.testing.assert_allclose(other.p, first.p, atol=1e-8)


def test_an_unfinished_solve_says_so():
    dual = cepstral_dual(*known_moments(random_blocks(2, 2, 2), [1, 0.3], 32), 32, 0.1)
    report = minimise(dual, 50 * random_blocks(5, 2, 2), 1e-11, max_steps=2).report
    assert (report.reason, report.iterations, report.converged) == ("iteration limit", 2, False)
    assert report.residual > 1e-3
