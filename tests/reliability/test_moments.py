import math

import numpy as np
import pytest
from blisk.reliability.fuzzy import equivalent_normal, gaussian
from blisk.reliability.inputs import InputModel, marginal
from blisk.reliability.limits import FuzzyState, Limit
from blisk.reliability.moments import balanced_inputs, first_order_moments, fuzzy_failure, moment_index
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr, ndtri
from scipy.stats import norm

from tests.reliability.normals import normals

FUZZY_STATES = [
    ((3, 1, 0, 0.5), 0.0124714362),
    ((3, 1, -1, 1), 0.0129524928),
    ((2, 1, -2, 1.7), 0.1102365303),
]


@pytest.mark.parametrize(("arguments", "pf"), FUZZY_STATES)
def test_the_fuzzy_state_gives_the_reference_values(arguments, pf):
    mean, std, position, width = arguments
    assert fuzzy_failure(*arguments) == pytest.approx(pf, abs=1e-10)
    below = Limit("limit", "y", "min", 0, state=FuzzyState(position, width))
    above = Limit("limit", "y", "max", 10, state=FuzzyState(position, width))
    assert ndtr(-moment_index(below, mean, std)) == pytest.approx(pf, abs=1e-10)
    assert ndtr(-moment_index(above, 10 - mean, std)) == pytest.approx(pf, abs=1e-10)


@given(st.floats(-3, 5), st.floats(0.3, 2), st.floats(-2, 2), st.floats(0.05, 2))
def test_the_closed_form_equals_quadrature(mean, std, position, width):
    def weighted(z):
        return math.exp(-0.5 * ((z - position) / width) ** 2 - 0.5 * ((z - mean) / std) ** 2)

    transition = quad(weighted, position, position + 10 * width, epsabs=1e-13)[0] / (
        std * math.sqrt(2 * math.pi)
    )
    expected = ndtr((position - mean) / std) + transition
    assert fuzzy_failure(mean, std, position, width) == pytest.approx(expected, rel=1e-6, abs=1e-12)


def test_without_width_the_state_is_crisp_and_without_spread_it_is_the_membership():
    assert fuzzy_failure(3, 1, 0.5, 0) == pytest.approx(ndtr(-2.5))
    assert fuzzy_failure(np.array([-1, 0, 2]), 0, 0, 2) == pytest.approx([1, 1, math.exp(-0.5)])
    assert fuzzy_failure(np.array([-1, 0, 2]), 0, 0, 0) == pytest.approx([1, 1, 0])


def test_the_four_moments_printed_for_wr_ersm_give_another_index_than_the_stated_one():
    limit = Limit("strength", "stress", "max", 986.2, allowable_std=4.980)
    assert moment_index(limit, 966.9, 5.743) == pytest.approx(2.53898, abs=5e-6)


def test_the_surface_printed_for_wr_ersm_scatters_far_more_than_stated():
    inputs = normals(v=(168, 5.04), p=(6e5, 12e3), rho=(8210, 246), w=(1168, 35))
    x = balanced_inputs(inputs, 2**14, 1)
    stress = x @ [2.258e6, -968.1, 1.063e5, 3.053e6] + x**2 @ [-7.036e3, 8.078e-4, 0.418, -472.2]
    assert stress.std() == pytest.approx(73.7e6, abs=0.05e6)


def test_the_moments_printed_for_grenn_give_another_reliability_than_the_stated_one():
    assert ndtr(moment_index(Limit("life", "life", "min", 6000), 9419, 967)) == pytest.approx(
        0.99980, abs=5e-6
    )


def test_widths_of_one_half_make_the_density_negative():
    mean, std = equivalent_normal(gaussian(8210, 4105, 4105), "mode")
    assert ndtr(-moment_index(Limit("positive", "density", "min", 0), mean, std)) == pytest.approx(
        0.023, abs=5e-4
    )


def test_a_mean_that_already_fails_has_a_negative_index():
    assert moment_index(Limit("limit", "y", "min", 1), 0, 1) == -1
    assert moment_index(Limit("limit", "y", "max", -5000), 0, 1) == -5000


def test_a_lognormal_response():
    mean, std = math.log(5000), 0.4
    assert moment_index(Limit("life", "y", "min", 1500), mean, std, log=True) == pytest.approx(
        math.log(5000 / 1500) / std
    )
    pf = quad(lambda u: norm.pdf(u) * ndtr((1500 - math.exp(mean + std * u)) / 200), -10, 10)[0]
    scattered = Limit("life", "y", "min", 1500, allowable_std=200)
    assert moment_index(scattered, mean, std, log=True) == pytest.approx(-ndtri(pf), abs=1e-6)
    assert moment_index(Limit("life", "y", "min", -1), mean, std, log=True) > 30


def test_first_order_moments_take_the_tangent_plane_and_the_correlation():
    inputs = normals(np.array([[1, 0.4], [0.4, 1]]), a=(3, 0.2), b=(5, 0.5))
    mean, std = first_order_moments(lambda x: x[:, 0] * x[:, 1], inputs)
    assert mean == 15
    assert std**2 == pytest.approx((5 * 0.2) ** 2 + (3 * 0.5) ** 2 + 2 * 0.4 * (5 * 0.2) * (3 * 0.5))


@given(st.integers(0, 1000), st.floats(-0.9, 0.9))
def test_balanced_inputs_have_exact_normal_moments(seed, rho):
    x = balanced_inputs(normals(np.array([[1, rho], [rho, 1]]), a=(3, 2), b=(-5, 1)), 64, seed)
    assert x.mean(axis=0) == pytest.approx([3, -5])
    assert np.cov(x.T, ddof=0) == pytest.approx(np.array([[4, 2 * rho], [2 * rho, 1]]), abs=1e-9)


def test_balanced_inputs_follow_a_skewed_distribution():
    x = balanced_inputs(InputModel(("a",), (marginal("gumbel", mean=10, std=2),)), 2**14, 1)
    assert (x.mean(), x.std()) == pytest.approx((10, 2), rel=2e-3)
