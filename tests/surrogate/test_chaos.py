import math

import numpy as np
import pytest
from blisk.reliability.designs import factorial, sobol
from blisk.surrogate.chaos import PolynomialChaos
from blisk.surrogate.errors import FitError
from blisk.surrogate.protocol import Training
from scipy.special import ndtr


def coefficients(chaos):
    found = zip(map(tuple, chaos.orders.tolist()), chaos.coefficients, strict=True)
    return {orders: value for orders, value in found if abs(value) > 1e-7}


def test_a_sparse_polynomial_is_found_from_fewer_runs_than_candidate_terms():
    x = sobol(8, 80, 1)
    chaos = PolynomialChaos.fit(Training(x, 5 + 2 * x[:, 0] + x[:, 1] * x[:, 2] + x[:, 3] ** 3))
    # x³ = √6 ψ₃ + 3 ψ₁ in orthonormal Hermite polynomials. Degree 3 in 8 inputs has 165 terms.
    expected = {
        (0, 0, 0, 0): 5,
        (1, 0, 0, 0): 2,
        (0, 1, 1, 0): 1,
        (0, 0, 0, 1): 3,
        (0, 0, 0, 3): math.sqrt(6),
    }
    assert coefficients(chaos) == pytest.approx(
        {(*orders, 0, 0, 0, 0): value for orders, value in expected.items()}
    )


def test_the_exponential_has_its_closed_form_coefficients():
    x = sobol(1, 64, 1)
    found = coefficients(PolynomialChaos.fit(Training(x, np.exp(0.5 * x[:, 0]))))
    expected = [math.exp(0.125) * 0.5**n / math.sqrt(math.factorial(n)) for n in range(5)]
    assert [found[n,] for n in range(5)] == pytest.approx(expected, abs=1e-4)


def test_it_predicts_unseen_points_and_its_cross_validation_says_how_well():
    x = sobol(3, 1124, 2)
    y = np.exp(0.3 * x[:, 0] - 0.2 * x[:, 1]) + ndtr(x[:, 2] / 2)
    training = Training(x[:100], y[:100])
    chaos = PolynomialChaos.fit(training)
    assert np.std(chaos.predict(x[100:]) - y[100:]) < 0.02 * y.std()
    assert (
        np.std(chaos.predict(x[:100]) - y[:100]) < np.std(chaos.held_out(training) - y[:100]) < 0.05 * y.std()
    )


def test_every_run_of_a_long_table_helps_to_average_out_its_noise():
    random = np.random.default_rng(0)
    x = random.normal(size=(20_000, 2))
    found = coefficients(
        PolynomialChaos.fit(Training(x, x[:, 0] + x.prod(axis=1) + random.normal(size=len(x))), 2)
    )
    assert (found[1, 0], found[1, 1]) == pytest.approx((1, 1), abs=3 / math.sqrt(len(x)))


def test_the_degree_can_be_fixed():
    x = sobol(2, 40, 1)
    assert PolynomialChaos.fit(Training(x, np.exp(x[:, 0])), degree=2).details()["degree"] == 2


def test_three_levels_allow_no_cubic():
    x = factorial(3, 2)
    training = Training(x, np.exp(x).prod(axis=1))
    assert PolynomialChaos.fit(training).orders.max() <= 2
    with pytest.raises(FitError, match="degree 3 needs each input at more than 3 values"):
        PolynomialChaos.fit(training, degree=3)
