import numpy as np
import pytest
from blisk.surrogate.errors import FitError
from blisk.surrogate.instants import InstantSurfaces
from blisk.surrogate.polynomial import ExtremumSurface
from blisk.surrogate.protocol import Training

X = np.random.default_rng(0).normal(size=(60, 2))


@pytest.mark.parametrize("extremum", ["max", "min"])
def test_it_follows_a_peak_that_moves_in_time_where_one_surface_cannot(extremum):
    histories = np.column_stack([X[:, 0], -X[:, 0] + 0.2 * X[:, 1] ** 2, 0.1 * X[:, 1]])
    y = getattr(histories, extremum)(axis=1)
    training = Training(X, y, histories=histories, extremum=extremum).subset(np.arange(30))
    surfaces = InstantSurfaces.fit(training)
    assert surfaces.predict(X[30:]) == pytest.approx(y[30:])
    assert surfaces.held_out(training) == pytest.approx(y[:30])
    assert surfaces.details() == {"instants": 3, "terms": 15}
    assert np.abs(ExtremumSurface.fit(training).predict(X[30:]) - y[30:]).max() > 0.1


def test_it_needs_histories():
    with pytest.raises(FitError, match="history in time"):
        InstantSurfaces.fit(Training(X, X[:, 0]))
