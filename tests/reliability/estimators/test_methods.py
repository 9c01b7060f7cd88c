"""Every estimator against closed forms and quadrature."""

import numpy as np
import pytest
from blisk.reliability.estimators.auto import auto
from blisk.reliability.estimators.design_points import design_points
from blisk.reliability.estimators.event import Event, LimitState
from blisk.reliability.estimators.form import form, sorm
from blisk.reliability.estimators.importance import importance_sampling
from blisk.reliability.estimators.inverse import Allowables
from blisk.reliability.estimators.monte_carlo import monte_carlo
from blisk.reliability.estimators.subset import subset
from blisk.reliability.inputs import InputModel, marginal
from blisk.reliability.limits import FuzzyState, Limit
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

SAMPLING = {
    "auto": auto,
    "monte_carlo": lambda state, seed: monte_carlo(state, seed, 1_000_000),
    "importance_sampling": importance_sampling,
    "subset": subset,
}
METHODS = SAMPLING | {"form": form, "sorm": sorm}


def margin_of(limit, mean=0.0):
    """The limit on a single normal input of deviation 1."""
    inputs = InputModel(("x",), (marginal("normal", mean=mean, std=1),))
    return Event.of(inputs, limit).state(lambda x: {limit.response: x[:, 0]})


def parabola(bend, beta=3.0):
    """g = β − u₁ + bend·u₂², and its pf by quadrature."""
    pf = quad(lambda v: stats.norm.pdf(v) * ndtr(-beta - bend * v * v), -10, 10)[0]
    return LimitState(lambda u: beta - u[:, 0] + bend * u[:, 1] ** 2, 2), pf


@pytest.mark.parametrize("method", METHODS)
def test_the_mean_point_already_fails(method):
    found = METHODS[method](LimitState(lambda u: u[:, 0] - 1, 1), 1)
    assert found.pf == pytest.approx(0.8413, abs=0.005)
    assert found.beta == pytest.approx(-1, abs=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_certain_failure(method):
    assert METHODS[method](LimitState(lambda u: u[:, 0] - 5000, 1), 1).pf == pytest.approx(1, abs=1e-12)


def test_no_failure_among_plain_samples_gives_an_upper_bound():
    found = monte_carlo(LimitState(lambda u: 6 - u[:, 0], 1), 1, 10_000)
    assert found.bound
    assert found.pf == found.interval[1] == pytest.approx(1 - 0.025 ** (1 / 10_000))


@pytest.mark.parametrize("method", METHODS)
def test_inputs_without_effect_change_nothing(method):
    found = METHODS[method](LimitState(lambda u: 3 - u[:, 0], 8), 1)
    assert found.pf == pytest.approx(1.350e-3, rel=0.1 if method in SAMPLING else 1e-3)


@pytest.mark.parametrize("method", SAMPLING)
def test_sampling_is_not_misled_by_a_saddle(method):
    assert SAMPLING[method](parabola(-0.5)[0], 1).pf == pytest.approx(0.0298, rel=0.05)


def test_form_passes_the_saddle_and_finds_both_design_points():
    state, pf = parabola(-0.5)
    points = design_points(state, 1).u
    assert points[np.argsort(points[:, 1])] == pytest.approx(np.array([[1, -2], [1, 2]]), abs=0.01)
    assert form(state, 1).pf == pytest.approx(2 * ndtr(-np.sqrt(5)), rel=1e-3)
    assert sorm(state, 1).pf == pytest.approx(pf, rel=0.1)


def test_sorm_corrects_form_for_curvature():
    state, pf = parabola(0.2)
    assert form(state, 1).pf == pytest.approx(ndtr(-3), rel=1e-4)
    assert sorm(state, 1).pf == pytest.approx(pf, rel=0.02)


def test_form_counts_the_overlap_of_two_half_spaces_once():
    state = LimitState(lambda u: 1 - u.max(axis=1), 2)
    assert form(state, 1).pf == pytest.approx(1 - ndtr(1) ** 2, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_rounded_response_gives_an_answer(method):
    state = LimitState(lambda u: 1030.5 - np.round(1000 + 10 * u[:, 0]), 2)
    assert METHODS[method](state, 1).beta == pytest.approx(3.05, abs=0.03 if method in SAMPLING else 0.1)


@pytest.mark.parametrize("method", METHODS)
def test_a_constant_response_gives_a_bound_or_a_diagnosis(method):
    found = METHODS[method](LimitState(lambda u: np.ones(len(u)), 2), 1)
    assert found.note
    assert found.pf is None or (found.bound and found.pf > 0)


@pytest.mark.parametrize("method", SAMPLING)
def test_undefined_margins_count_as_failures_and_are_reported(method):
    found = SAMPLING[method](LimitState(lambda u: np.sqrt(2.5 - u[:, 0]) - 0.5, 1), 1)
    assert (found.pf, found.undefined) == pytest.approx((ndtr(-2.25), ndtr(-2.5)), rel=0.1)


@pytest.mark.parametrize("method", SAMPLING)
@pytest.mark.parametrize(
    ("mean", "position", "width", "pf"),
    [(3, 0, 0.5, 0.0124714362), (3, -1, 1, 0.0129524928), (2, -2, 1.7, 0.1102365303)],
)
def test_a_fuzzy_state_gives_its_value_by_quadrature(method, mean, position, width, pf):
    state = margin_of(Limit("z", "z", "min", 0.0, state=FuzzyState(position, width)), mean)
    assert SAMPLING[method](state, 1).pf == pytest.approx(pf, rel=0.05)


HARD = {
    "one in 1e8": (LimitState(lambda u: 5.6 - u.sum(axis=1) / np.sqrt(10), 10), ndtr(-5.6)),
    "24 regions": (LimitState(lambda u: 5 - np.abs(u).max(axis=1), 12), 24 * ndtr(-5)),
    "a slope that leads away": (
        LimitState(lambda u: np.minimum(6 - u[:, 0], 50 * (4.5 + u[:, 1])), 2),
        ndtr(-6) + ndtr(-4.5),
    ),
    "a small ball in 40 dimensions": (
        LimitState(lambda u: (u * u).sum(axis=1) - 12, 40),
        stats.chi2.cdf(12, 40),
    ),
    "a narrow valley": parabola(200.0),
}


@pytest.mark.parametrize("name", HARD)
def test_the_default_solves_hard_problems(name):
    state, pf = HARD[name]
    assert auto(state, 1).pf == pytest.approx(pf, rel=0.1)


@pytest.mark.parametrize(
    "estimator", [importance_sampling, lambda state, seed: subset(state, seed, repeats=5, per_level=1000)]
)
def test_intervals_cover_the_truth(estimator):
    state, pf = parabola(-0.1, beta=4.0)
    intervals = np.array([estimator(state, seed).interval for seed in range(40)])
    # A sound 95 % interval misses more than 6 of 40 with a probability of 0.3 %.
    assert np.sum((intervals[:, 0] <= pf) & (pf <= intervals[:, 1])) >= 34


@pytest.mark.parametrize("method", METHODS)
def test_the_same_seed_gives_the_same_estimate(method):
    state = parabola(0.1, beta=2.0)[0]
    assert METHODS[method](state, 7) == METHODS[method](state, 7)


@settings(max_examples=15)
@given(st.floats(-3, 6), st.integers(1, 6), st.floats(-9, 9))
def test_form_is_exact_for_a_plane_in_any_unit(beta, k, decades):
    state = LimitState(lambda u: 10**decades * (beta - u.sum(axis=1) / np.sqrt(k)), k)
    assert form(state, 1).beta == pytest.approx(beta, abs=1e-4)


@pytest.mark.parametrize(("sense", "pf"), [("max", 1e-3), ("min", 1e-8), ("max", 0.9)])
def test_the_inverse_question_has_the_normal_quantile_for_its_answer(sense, pf):
    limit = Limit("x", "x", sense, 1.0, allowable_std=0.75)
    allowables = Allowables.around(limit, margin_of(limit), pf, 1)
    assert allowables.at(pf) == pytest.approx(-limit.sign * 1.25 * ndtri(pf), abs=0.03)
    expected = sorted(-limit.sign * 1.25 * ndtri([0.95 * pf, 1.05 * pf]))
    assert allowables.interval(0.95 * pf, 1.05 * pf) == pytest.approx(expected, abs=0.1)
