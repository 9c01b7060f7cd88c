import math

import numpy as np
import pytest
from blisk.reliability import fuzzy
from blisk.reliability.errors import ProblemError
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import entr

lengths = st.floats(0.1, 10)
sides = st.just(0.0) | lengths
memberships = (
    st.builds(
        lambda rise, core, fall: fuzzy.trapezoidal(0, rise, rise + core, rise + core + fall),
        sides,
        lengths,
        sides,
    )
    | st.builds(lambda a, b: fuzzy.triangular(-a, 0, b), sides, lengths)
    | st.builds(fuzzy.gaussian, st.just(1.0), st.floats(0.1, 3), st.floats(0.1, 3))
)


def test_the_published_allowable_has_the_deviation_of_its_own_equations():
    mean, std = fuzzy.equivalent_normal(fuzzy.triangular(981.2, 986.2, 991.2))
    assert mean == pytest.approx(986.2)
    assert std == pytest.approx(1.99471, abs=5e-6)


def test_a_triangle_follows_the_closed_form():
    mean, std = fuzzy.equivalent_normal(fuzzy.triangular(1, 2, 6))
    assert (mean, std) == pytest.approx((3, 5 / (2 * math.sqrt(2 * math.pi))))


def test_a_two_sided_gaussian_takes_the_mean_of_its_widths():
    assert fuzzy.equivalent_normal(fuzzy.gaussian(10, 1, 3), "mode") == (10, 2)


@given(memberships)
def test_the_normal_has_the_centroid_and_the_entropy_that_quadrature_gives(membership):
    x, step = np.linspace(-31, 31, 620_001, retstep=True)
    density = membership(x) / (membership(x).sum() * step)
    mean, std = fuzzy.equivalent_normal(membership)
    assert mean == pytest.approx(density @ x * step, abs=1e-3)
    assert math.log(std * math.sqrt(2 * math.pi * math.e)) == pytest.approx(
        entr(density).sum() * step, abs=3e-3
    )


@pytest.mark.parametrize(
    ("membership", "values", "degrees"),
    [
        (fuzzy.triangular(0, 1, 5), [-1, 0.5, 1, 4, 6], [0, 0.5, 1, 0.25, 0]),
        (fuzzy.triangular(0, 0, 2), [-0.1, 0, 1], [0, 1, 0.5]),
        (fuzzy.trapezoidal(0, 2, 3, 3), [1, 2.5, 3, 3.1], [0.5, 1, 1, 0]),
        (fuzzy.gaussian(0, 1, 2), [-1, 0, 2], [math.exp(-0.5), 1, math.exp(-0.5)]),
    ],
)
def test_degrees_of_membership(membership, values, degrees):
    assert membership(values) == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (fuzzy.triangular, (3, 2, 4), "low <= mode <= high"),
        (fuzzy.triangular, (2, 2, 2), "low below high"),
        (fuzzy.trapezoidal, (0, 2, 1, 3), "core_low = 2"),
        (fuzzy.gaussian, (0, 0, 1), "must be positive"),
        (fuzzy.gaussian, (math.nan, 1, 1), "mode must be a finite number"),
        (fuzzy.equivalent_normal, (fuzzy.gaussian(0, 1, 1), "median"), "'centroid' or 'mode'"),
    ],
)
def test_impossible_numbers_are_refused(make, arguments, message):
    with pytest.raises(ProblemError, match=message):
        make(*arguments)
