import tracemalloc

import numpy as np
import pytest
from blisk.surrogate.errors import FitError
from blisk.surrogate.grenn import Grenn
from blisk.surrogate.protocol import Training
from hypothesis import given
from hypothesis import strategies as st

X = np.random.default_rng(0).normal(size=(60, 2))
Y = np.sin(X[:, 0]) + X[:, 1]


def as_published(x, smoothing, runs=slice(None)):
    distances = np.linalg.norm((x - X[runs]) / (np.ptp(X, axis=0) / 2), axis=1)
    weights = np.exp(-((0.8326 * distances / smoothing) ** 2))
    return weights @ Y[runs] / weights.sum()


def test_it_is_the_published_weighted_mean():
    points = np.random.default_rng(1).normal(size=(10, 2))
    expected = [as_published(point, 0.3) for point in points]
    assert Grenn.fit(Training(X, Y), smoothing=0.3).predict(points) == pytest.approx(expected)


def test_the_smoothing_factor_has_the_least_leave_one_out_error():
    def error(smoothing):
        return sum((as_published(X[i], smoothing, np.arange(60) != i) - Y[i]) ** 2 for i in range(60))

    assert error(Grenn.fit(Training(X, Y)).smoothing) <= 1.005 * min(map(error, np.geomspace(0.04, 2, 80)))


def test_repeated_runs_do_not_shrink_the_smoothing_factor():
    twice = Training(np.tile(X, (2, 1)), np.tile(Y, 2))
    assert Grenn.fit(twice).smoothing == pytest.approx(Grenn.fit(Training(X, Y)).smoothing)


@pytest.mark.parametrize(("distance", "smoothing"), [(1e6, 0.2), (5, 1e-6), (5, 1e-200)])
def test_where_every_published_weight_underflows_it_gives_the_nearest_run(distance, smoothing):
    point = np.array([distance, 0.0])
    nearest = np.linalg.norm((point - X) / np.ptp(X, axis=0), axis=1).argmin()
    with np.errstate(invalid="raise", divide="raise"):
        assert Grenn.fit(Training(X, Y), smoothing).predict(point[None]) == pytest.approx([Y[nearest]])


@given(st.floats(-1e9, 1e9), st.floats(-1e9, 1e9), st.floats(1e-3, 1e3))
def test_it_never_leaves_the_range_of_its_runs(a, b, smoothing):
    network = Grenn.fit(Training(X, Y), smoothing)
    assert network.reach == (Y.min(), Y.max())
    assert Y.min() <= network.predict(np.array([[a, b]]))[0] <= Y.max()


def test_a_million_predictions_need_little_memory():
    random = np.random.default_rng(0)
    network = Grenn.fit(Training(random.normal(size=(120, 10)), random.normal(size=120)))
    points = np.broadcast_to(random.normal(size=10), (1_000_000, 10))
    tracemalloc.start()
    values = network.predict(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.ptp(values) < 1e-12
    assert peak < 4 * values.nbytes  # all distances at once would take 120 times


def test_too_few_runs_are_refused():
    with pytest.raises(FitError, match="3 different runs"):
        Grenn.fit(Training(X[[0, 1, 1, 0]], Y[[0, 1, 1, 0]]))
