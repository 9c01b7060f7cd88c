"""What every kind of surrogate promises."""

import io
import json

import numpy as np
import pytest
from blisk.reliability.designs import sobol
from blisk.surrogate.protocol import Training
from blisk.surrogate.registry import KINDS

X, NEW = np.split(sobol(2, 32, 1), [24])
Y = 10 + X[:, 0] + 0.3 * np.sin(X[:, 1]) + 0.1 * X[:, 0] * X[:, 1]

pytestmark = pytest.mark.parametrize("kind", KINDS)


def training(y):
    return Training(X, y, histories=np.column_stack([y / 2, y]))


def test_it_is_stored_without_pickle(kind):
    fitted, file = KINDS[kind].load().fit(training(Y)), io.BytesIO()
    np.savez(file, allow_pickle=False, **fitted.to_arrays())
    file.seek(0)
    restored = KINDS[kind].load().from_arrays(dict(np.load(file)))
    assert np.array_equal(restored.predict(NEW), fitted.predict(NEW))
    assert json.dumps(restored.details()) == json.dumps(fitted.details())


def test_the_unit_of_the_response_does_not_matter(kind):
    small, large = (KINDS[kind].load().fit(training(Y * unit)).predict(NEW) / unit for unit in (1e-9, 1e9))
    assert small == pytest.approx(large, rel=1e-6)


def test_a_constant_stays_constant(kind):
    assert KINDS[kind].load().fit(training(np.full(24, 0.1))).predict(NEW) == pytest.approx(
        [0.1] * 8, rel=1e-14
    )


def test_a_run_has_little_say_in_its_own_held_out_value(kind):
    spoilt = training(Y + 100 * (np.arange(24) == 3))
    held_out = KINDS[kind].load().fit(spoilt).held_out(spoilt)
    assert held_out[3] == pytest.approx(Y[3], abs=1.5)
