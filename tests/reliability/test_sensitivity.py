import math

import numpy as np
import pytest
from blisk.reliability.inputs import InputModel, marginal
from blisk.reliability.limits import Limit
from blisk.reliability.sensitivity import design_point_slopes, moment_slopes, sobol_indices
from scipy.stats import norm

from tests.reliability.normals import normals

MARGIN = Limit("margin", "y", "min", 0)


def test_ishigami_indices_and_their_intervals():
    inputs = InputModel(tuple("abc"), (marginal("uniform", lower=-math.pi, upper=math.pi),) * 3)
    parts = np.array([(1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * math.pi**8 * (1 / 18 - 1 / 50)])
    a, b, both = parts / parts.sum()
    truth, covered = np.array([a, b, a + both, b, both]), []
    for seed in range(10):
        found = sobol_indices(
            lambda x: np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2, inputs, seed
        )
        estimate, low, high = np.vstack([found.first[:2], found.total]).T
        assert estimate == pytest.approx(truth, abs=0.02)
        assert found.first[2, 0] < 0.02
        covered += list((low <= truth) & (truth <= high))
    assert np.mean(covered) >= 0.85


def test_an_input_without_effect_has_index_zero():
    found = sobol_indices(lambda x: 3 * x[:, 0] + 4 * x[:, 2], normals(a=(0, 1), b=(0, 1), c=(9, 1)), 1)
    assert found.total[:, 0] == pytest.approx([0.36, 0, 0.64], abs=0.01)
    assert not found.total[1].any() and not found.first[1].any()


def test_correlated_inputs_share_one_index():
    inputs = normals(np.array([[1, 0, 0.5], [0, 1, 0], [0.5, 0, 1]]), a=(0, 1), b=(0, 1), c=(0, 1))
    found = sobol_indices(lambda x: x.sum(axis=1), inputs, 1)
    assert found.groups == [[0, 2], [1]]
    assert found.first[:, 0] == pytest.approx([0.75, 0.25], abs=0.01)


@pytest.mark.parametrize(
    "function", [lambda x: np.ones(len(x)), lambda x: np.where(x[:, 0] > 1, np.nan, x[:, 0])]
)
def test_a_constant_or_undefined_response_has_no_sensitivity(function):
    assert sobol_indices(function, normals(a=(0, 1)), 1) is None
    assert moment_slopes(function, normals(a=(0, 1)), MARGIN, 1) is None


def test_the_reference_slopes_of_strength_less_load():
    slopes = moment_slopes(lambda x: x[:, 0] - x[:, 1], normals(R=(4, 1), S=(2, 1)), MARGIN, 1)
    assert slopes.by_mean == pytest.approx([0.103777, -0.103777], abs=1e-6)
    assert slopes.by_variance == pytest.approx([-0.051888, -0.051888], abs=5e-6)
    assert slopes.effect == pytest.approx([0.5, 0.5])
    assert list(slopes.direction) == [1, -1]


def test_effect_probabilities_do_not_depend_on_units():
    inputs = normals(R=(4e6, 3e6), S=(2, 1))
    slopes = moment_slopes(lambda x: x[:, 0] / 1e6 - x[:, 1], inputs, MARGIN, 1)
    assert slopes.effect == pytest.approx([0.75, 0.25])


def test_slopes_of_a_curved_response_follow_its_exact_moments():
    def reliability(mean, variance):
        return norm.cdf((16 - mean**2 - variance) / math.sqrt(4 * mean**2 * variance + 2 * variance**2))

    slopes = moment_slopes(lambda x: 16 - x[:, 0] ** 2, normals(a=(3, 0.5)), MARGIN, 1)
    assert slopes.by_mean[0] == pytest.approx(
        (reliability(3.001, 0.25) - reliability(2.999, 0.25)) / 0.002, rel=2e-3
    )
    assert slopes.by_variance[0] == pytest.approx(
        (reliability(3, 0.251) - reliability(3, 0.249)) / 0.002, rel=2e-3
    )


def test_slopes_of_a_response_that_is_given_as_its_logarithm():
    limit = Limit("life", "y", "min", math.exp(5))
    slopes = moment_slopes(lambda x: 2 * x[:, 0], normals(a=(4, 0.5)), limit, 1, log=True)
    assert slopes.by_mean[0] == pytest.approx(2 * norm.pdf(3))


def test_design_points_give_the_same_slopes_for_a_linear_margin():
    inputs = normals(R=(4, 1), S=(2, 1))
    slopes = design_point_slopes(lambda x: x[:, 0] - x[:, 1], inputs, MARGIN, 1, math.sqrt(2))
    assert slopes.by_mean == pytest.approx([0.103777, -0.103777], abs=1e-6)
    assert slopes.by_variance == pytest.approx([-0.051888, -0.051888], abs=5e-6)


@pytest.mark.parametrize("beta", [4, 7, -3])
def test_two_design_points_cancel_in_the_mean_and_add_in_the_variance(beta):
    # Pr = 1 − 2Φ(−|β|) where |x| must stay below |β|, and the complement where it must stay above.
    limit = Limit("limit", "y", "max" if beta > 0 else "min", beta**2)
    index = math.copysign(norm.isf(2 * norm.sf(abs(beta))), beta)
    slopes = design_point_slopes(lambda x: x[:, 0] ** 2, normals(a=(0, 1)), limit, 1, index)
    assert slopes.by_variance[0] == pytest.approx(-beta * norm.pdf(beta), rel=0.08, abs=0)
    assert abs(slopes.by_mean[0]) < 1e-3 * abs(slopes.by_variance[0])
