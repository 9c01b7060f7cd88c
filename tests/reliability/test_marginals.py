import numpy as np
import openturns as ot
import pytest
from blisk.reliability.errors import ProblemError
from blisk.reliability.marginals import DISTRIBUTIONS, marginal
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import ndtr

REFERENCES = {
    "normal": ot.Normal(10, 2),
    "lognormal": ot.LogNormalMuSigma(10, 2, 0).getDistribution(),
    "uniform": ot.UniformMuSigma(10, 2).getDistribution(),
    "gumbel": ot.GumbelMuSigma(10, 2).getDistribution(),
    "weibull": ot.WeibullMinMuSigma(10, 2, 0).getDistribution(),
    "exponential": ot.Exponential(0.5, 8),
}


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_quantiles_equal_those_of_openturns(name):
    u = np.array([-5.0, -1.0, 0.0, 2.0, 5.5])
    expected = [REFERENCES[name].computeQuantile(ndtr(-abs(one)), bool(one > 0))[0] for one in u]
    assert marginal(name, mean=10, std=2).from_normal(u) == pytest.approx(expected, rel=1e-6)


@given(
    st.sampled_from(DISTRIBUTIONS),
    st.floats(1e-6, 1e9),
    st.floats(0.01, 0.5),
    st.floats(-5, 5),
    st.booleans(),
)
def test_the_map_from_normal_space_can_be_undone(name, mean, cov, u, cut):
    one = marginal(name, mean=mean, cov=cov, upper=mean * (1 + cov) if cut else None)
    assert one.to_normal(one.from_normal(u)) == pytest.approx(u, abs=1e-5)


def test_bounds_give_the_truncated_distribution():
    one, expected = marginal("normal", mean=1, std=2, lower=0, upper=6), stats.truncnorm(-0.5, 2.5, 1, 2)
    assert (one.mean, one.std) == pytest.approx((expected.mean(), expected.std()))
    assert one.from_normal([-3, 0.5]) == pytest.approx(expected.ppf(ndtr([-3, 0.5])))


def test_a_negative_mean_with_a_cov_has_a_positive_deviation():
    one = marginal("normal", mean=-10, cov=0.1)
    assert one.std == 1
    assert one.from_normal(2) == -8


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("uniform", {"lower": 3, "upper": 1}, "swapped"),
        ("normal", {"mean": 2, "std": 1, "lower": 3, "upper": 1}, "swapped"),
        ("normal", {"mean": 0, "cov": 0.1}, "mean is 0"),
        ("normal", {"mean": 1, "std": -1}, "positive"),
        ("normal", {"mean": 1, "std": 1, "cov": 1}, "exactly one"),
        ("normal", {"mean": float("nan"), "std": 1}, "finite"),
        ("normal", {"mean": 1e9, "std": 1e7, "upper": 1200}, "units"),
        ("lognormal", {"mean": -1, "std": 1}, "positive"),
    ],
)
def test_impossible_distributions_are_refused(name, keys, message):
    with pytest.raises(ProblemError, match=message):
        marginal(name, **keys)
