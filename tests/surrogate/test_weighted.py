import numpy as np
import pytest
from blisk.surrogate.errors import FitError
from blisk.surrogate.protocol import Training
from blisk.surrogate.weighted import WeightedSurface

X = np.linspace(-3, 3, 40)[:, None]
Y = np.exp(0.6 * X[:, 0])


def test_it_is_weighted_least_squares_on_the_heaviest_runs():
    surface = WeightedSurface.fit(Training(X, Y), keep=25, target_r2=0.01)
    expected = np.polyfit(X[:25, 0], Y[:25], 2, w=np.sqrt(Y[0] / Y[:25]))
    assert surface.predict(X) == pytest.approx(np.polyval(expected, X[:, 0]))
    assert surface.details() == {"terms": 3, "weights": "published", "kept": 25}


def test_the_weights_are_of_the_response_even_if_its_logarithm_is_fitted():
    y = np.sinh(X[:, 0])
    surface = WeightedSurface.fit(Training(X, y, log=True), keep=40)
    expected = np.polyfit(X[:, 0], y, 2, w=np.exp(-y / 2))
    assert surface.predict(X) == pytest.approx(np.polyval(expected, X[:, 0]))


def test_it_reselects_until_the_fit_is_good_enough():
    surface = WeightedSurface.fit(Training(X, Y), target_r2=0.9)
    assert 20 < surface.kept < 40
    assert np.mean((surface.predict(X) - Y) ** 2) <= 0.1 * Y.var()
    assert f"20 heaviest runs grew to {surface.kept} for a better fit" in surface.details()["note"]
    assert WeightedSurface.fit(Training(X, Y), target_r2=1).kept == 40


def test_weights_by_nearness_are_better_at_the_limit():
    training, at = Training(X, Y, limits=(np.exp(1.5),)), np.array([[2.5]])
    published, near = (
        abs(WeightedSurface.fit(training, weights, target_r2=0.5).predict(at)[0] - np.exp(1.5))
        for weights in ("published", "limit")
    )
    assert near < published / 10


def test_the_published_weights_refuse_a_response_of_zero():
    training = Training(X, Y - Y[7], limits=(1.0,))
    with pytest.raises(FitError, match="Use `weights: limit`"):
        WeightedSurface.fit(training)
    assert WeightedSurface.fit(training, "limit").details()["weights"] == "limit"
