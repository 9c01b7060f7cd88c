import numpy as np
import pytest
from blisk.reliability import designs
from blisk.reliability.errors import ProblemError
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

sequences = st.sampled_from([designs.sobol, designs.latin_hypercube])
inputs, sizes, seeds = st.integers(1, 12), st.integers(1, 200), st.integers(0, 2**32 - 1)


@given(sequences, inputs, sizes, sizes, seeds)
def test_a_larger_design_begins_with_the_smaller(sequence, k, n, more, seed):
    small, large = sequence(k, n, seed), sequence(k, n + more, seed)
    assert large.shape == (n + more, k)
    assert np.isfinite(large).all()
    assert np.array_equal(large[:n], small)


@given(sequences, inputs, sizes, seeds)
def test_points_fill_the_strata_of_one_power_of_two_and_share_none_of_the_next(sequence, k, n, seed):
    filled = 2 ** (n.bit_length() - 1)
    for quantiles in ndtr(sequence(k, n, seed)).T:
        assert len(set((quantiles * filled).astype(int))) == filled
        assert len(set((quantiles * 2 * filled).astype(int))) == n


@pytest.mark.parametrize("sequence", [designs.sobol, designs.latin_hypercube])
def test_inputs_are_independent_standard_normals_and_follow_the_seed(sequence):
    points = sequence(5, 4096, 1)
    assert points.mean(axis=0) == pytest.approx(np.zeros(5), abs=2e-3)
    assert np.cov(points.T) == pytest.approx(np.eye(5), abs=4 / np.sqrt(4096))
    assert not np.allclose(points, sequence(5, 4096, 2))


@pytest.mark.parametrize("k", [1, 2, 4])
def test_the_factorial_design_moves_ever_more_inputs_and_begins_with_the_axial(k):
    points = designs.factorial(k, 2.5)
    assert len(np.unique(points, axis=0)) == len(points) == 3**k
    assert set(points.flat) == {-2.5, 0, 2.5}
    assert (np.diff(np.count_nonzero(points, axis=1)) >= 0).all()
    assert np.array_equal(points[: 2 * k + 1], designs.axial(k, 2.5))


def test_a_factorial_design_that_would_explode_is_refused_with_an_offer():
    with pytest.raises(ProblemError, match=r"3\^40 runs.*`method: axial`, its first 81 runs"):
        designs.factorial(40, 3)
    assert designs.axial(40, 3).shape == (81, 40)


@pytest.mark.parametrize("spread", [0, -1, np.inf, np.nan])
def test_the_spread_must_be_positive(spread):
    with pytest.raises(ProblemError, match="spread"):
        designs.axial(2, spread)
