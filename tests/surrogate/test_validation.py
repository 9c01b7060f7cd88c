import numpy as np
import pytest
from blisk.surrogate.grenn import Grenn
from blisk.surrogate.protocol import Training
from blisk.surrogate.validation import cross_validate, quality


def test_the_measures_by_hand():
    found = quality(np.array([1.0, 2, 3, 4, 5]), np.array([1.0, 2, 3, 4, 4]), "test runs")
    assert (found.r2, found.rmax, found.rmse) == pytest.approx((0.9, 1 / np.sqrt(2.5), np.sqrt(0.2)))
    assert (found.tested, found.basis) == (5, "test runs")


def test_no_quality_is_claimed_from_part_of_the_runs_or_of_a_constant():
    true = np.arange(10.0)
    assert quality(true, np.where(true < 8, true, np.nan), "").rmse is None
    constant = quality(np.ones(5), np.ones(5), "")
    assert (constant.r2, constant.rmse) == (None, 0)


@pytest.mark.parametrize("copies", [1, 3])
def test_a_fit_that_only_remembers_noise_validates_badly(copies):
    random = np.random.default_rng(0)
    training = Training(
        np.tile(random.normal(size=(50, 2)), (copies, 1)), np.tile(random.normal(size=50), copies)
    )
    assert Grenn.fit(training, 1e-4).predict(training.x) == pytest.approx(training.y)
    assert quality(training.y, cross_validate(lambda part: Grenn.fit(part, 1e-4), training, 10), "").r2 < 0
