import pytest

from tests.solver.check import failed
from tests.solver.theory.checks import THEORY


@pytest.mark.parametrize("checks", THEORY, ids=lambda checks: checks.__name__)
def test_the_solver_agrees_with_theory(checks):
    assert not failed(checks())
