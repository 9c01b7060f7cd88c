import math

import numpy as np
import pytest
from blisk.reliability.designs import axial
from blisk.surrogate.errors import FitError
from blisk.surrogate.polynomial import ExtremumSurface, FullQuadratic
from blisk.surrogate.protocol import Training
from hypothesis import given
from hypothesis import strategies as st

kinds, inputs, seeds = (
    st.sampled_from([ExtremumSurface, FullQuadratic]),
    st.integers(1, 5),
    st.integers(0, 10**6),
)


@given(kinds, inputs, seeds)
def test_a_quadratic_is_recovered_and_printed_in_physical_units(kind, k, seed):
    random = np.random.default_rng(seed)
    scale = 10.0 ** random.uniform(-6, 9, k)
    origin, linear, square = 30 * scale, random.normal(size=k), random.normal(size=(k, k))
    square = square if kind.cross_terms else np.diag(np.diag(square))
    x = random.normal(size=(50, k))
    y = 2 + x @ linear + np.einsum("ni,ij,nj->n", x, square, x)
    surface = kind.fit(Training(x[:40], y[:40]))
    assert surface.predict(x[40:]) == pytest.approx(y[40:], abs=1e-9)
    physical = origin + scale * x[-1]
    printed = sum(
        value * math.prod(physical[list(factors)]) for factors, value in surface.in_units(origin, scale)
    )
    assert printed == pytest.approx(y[-1], abs=1e-7)


@given(kinds, seeds)
def test_leave_one_out_equals_fitting_without_each_point_and_its_repeats(kind, seed):
    random = np.random.default_rng(seed)
    x = random.normal(size=(12, 2))[[*range(12), 0, 0, 5]]
    training = Training(x, np.sin(x).sum(axis=1) + 0.1 * random.normal(size=len(x)))
    expected = [kind.fit(training.subset((x != point).any(axis=1))).predict(point[None])[0] for point in x]
    assert kind.fit(training).held_out(training) == pytest.approx(expected, rel=1e-6, abs=1e-8)


def test_a_surface_through_every_run_cannot_be_validated():
    x = axial(3, 2)
    training = Training(x, np.exp(x).sum(axis=1))
    assert np.isnan(ExtremumSurface.fit(training).held_out(training)).all()


def test_runs_that_do_not_determine_the_surface_are_refused():
    x = np.random.default_rng(0).normal(size=(30, 3))
    with pytest.raises(
        FitError, match="10 coefficients need at least as many different runs, and there are 9"
    ):
        FullQuadratic.fit(Training(np.tile(x[:9], (2, 1)), np.arange(18.0)))
    x[:, 1] = np.sign(x[:, 1])
    with pytest.raises(FitError, match="only 6 of its 7 coefficients"):
        ExtremumSurface.fit(Training(x, x[:, 0]))
    star = np.vstack([axial(3, 1), axial(3, 2)])
    with pytest.raises(FitError, match="each pair must move together"):
        FullQuadratic.fit(Training(star, star[:, 0]))
