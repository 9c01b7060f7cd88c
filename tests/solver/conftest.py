import pytest
from blisk.solver.defaults import default_case
from blisk.solver.engine import Solver


@pytest.fixture(scope="session")
def nominal():
    """The default mission on the coarse mesh."""
    return default_case("coarse")


@pytest.fixture(scope="session")
def engine():
    """One solver for all tests, which so share its factors."""
    return Solver()
