import numpy as np
import pytest
from blisk.solver.errors import CaseError
from blisk.solver.fatigue import LONGEST_LIFE, SHORTEST_LIFE, Fatigue, check_fatigue, cycles_to_failure
from hypothesis import given
from hypothesis import strategies as st

from tests.solver.theory.life import MODULUS, life_of, morrow

histories = st.lists(
    st.integers(-1200, 1200).map(lambda megapascals: megapascals * 1e6), min_size=1, max_size=12
)


@given(st.floats(1e-3, 0.1), st.floats(-1000e6, 1300e6))
def test_the_strain_life_equation_is_solved(amplitude, mean):
    cycles = cycles_to_failure(np.array(amplitude), np.array(mean), np.array(MODULUS), Fatigue())
    assert cycles == pytest.approx(morrow(amplitude, mean), rel=1e-8)


def test_a_steady_stress_is_one_cycle_from_rest():
    assert life_of([900e6]) == pytest.approx(morrow(450e6 / MODULUS, 450e6))


@given(histories, st.booleans())
def test_flying_a_mission_twice_halves_the_life(history, neuber):
    once = life_of(history, neuber)
    if once < LONGEST_LIFE / 2:
        assert life_of([*history, 0, *history], neuber) == pytest.approx(once / 2, rel=1e-6)


@given(histories, st.booleans())
def test_points_between_the_turning_points_change_nothing(history, neuber):
    finer = np.interp(np.arange(2 * len(history) - 1) / 2, np.arange(len(history)), history)
    assert life_of(finer, neuber) == pytest.approx(life_of(history, neuber), rel=1e-9)


@given(histories)
def test_more_tension_never_lengthens_life(history):
    assert SHORTEST_LIFE <= life_of(1.1 * np.abs(history)) <= life_of(np.abs(history)) <= LONGEST_LIFE


def test_neuber_changes_nothing_while_the_metal_is_elastic():
    assert life_of([150e6, -100e6], neuber=True) == pytest.approx(life_of([150e6, -100e6]), rel=1e-3)


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        ({"strength_coefficient": 1419.0}, "A bare number is in Pa"),
        ({"ductility_coefficient": 50.5}, "write 50.5 % as 0.505"),
        ({"strength_exponent": 0.1}, "must be negative"),
        ({"strength_exponent": -0.84, "ductility_exponent": -0.1}, "swapped"),
    ],
)
def test_wrong_constants_are_named(constants, message):
    with pytest.raises(CaseError, match=message):
        check_fatigue(Fatigue(**constants))
