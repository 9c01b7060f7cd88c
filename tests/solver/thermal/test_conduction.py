from dataclasses import replace

import numpy as np
import pytest
from blisk.solver.case import Conduction, Convection, HeldTemperature, Property, RadialLaw
from blisk.solver.thermal.field import schedule_of, system_of, temperature_field
from blisk.solver.thermal.schedule import take_step
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.linalg import spsolve

from tests.solver.theory.bodies import BORE, RIM, STEEL, bar, disc, solve


def test_the_subspace_gives_what_a_factorisation_at_each_stage_gives(engine, nominal):
    case = replace(nominal, time_step=35.0)
    part = engine.part(case)
    system = system_of(part, case, case.thermal)

    def directly(stage, start):
        matrix = sum(weight * term for weight, term in zip(stage.weights, system.matrices, strict=True))
        heat = stage.weights[0] * (system.matrices[0] @ start) + stage.sources @ system.loads
        return spsolve(matrix, heat, permc_spec="NATURAL")

    rises = [np.zeros(system.spread.shape[1])]
    schedule = schedule_of(part, case, case.thermal)
    for stages in schedule.steps():
        rises.append(take_step(stages, rises[-1], directly))
    del rises[1 : 1 + schedule.lead_in]
    exact = 293.15 + (system.spread @ np.transpose(rises)).T
    assert np.abs(temperature_field(part, case)[0] - exact).max() < 1e-4 * np.ptp(exact)


@settings(max_examples=60)
@given(st.floats(1.0, 5.0), st.floats(2.0, 6.0))
def test_no_step_size_overshoots_or_rings(log_step, log_film):
    step, film = 10**log_step, Convection("end", (1000.0, 1000.0), 10**log_film)
    thermal = Conduction((film,), initial_temperature=300.0)
    temperature = solve(bar(cells=20), time=(0.0, 6 * step), time_step=step, thermal=thermal).temperature
    assert temperature.min() > 299.9 and temperature.max() < 1000.1
    assert np.diff(temperature, axis=0).min() > -0.1


def test_cells_too_thick_for_the_step_get_a_warning():
    thermal = Conduction(held=(HeldTemperature("end", (1000.0, 1000.0)),))
    found = solve(bar(cells=2), time=(0.0, 0.01), thermal=thermal)
    assert any("swings beyond" in warning for warning in found.run.warnings)


def test_a_flat_table_gives_what_the_constant_gives():
    flat = ((200.0, 1.0), (2000.0, 1.0))
    tabled = replace(STEEL, conductivity=Property(40.0, flat), specific_heat=Property(450.0, flat))
    thermal = Conduction(
        (Convection("rim", (300.0, 900.0), 800.0),), (HeldTemperature("bore", (300.0, 500.0)),)
    )
    constant, varying = (
        solve(disc((6, 1, 1)), material, time=(0.0, 500.0), thermal=thermal) for material in (STEEL, tabled)
    )
    assert len(constant.temperature) == 101
    np.testing.assert_allclose(varying.temperature, constant.temperature, atol=0.06)


def test_a_part_at_the_temperature_of_its_fluid_stays_there():
    thermal = Conduction((Convection("rim", (500.0, 500.0), 800.0),), initial_temperature=500.0)
    assert (solve(disc((3, 1, 1)), time=(0.0, 10.0), thermal=thermal).temperature == 500).all()


def test_a_part_that_is_held_everywhere_needs_no_unknown():
    thermal = Conduction(held=(HeldTemperature("sides", (300.0, 400.0)),))
    np.testing.assert_allclose(solve(bar(cells=2), time=(0.0, 5.0), thermal=thermal).temperature[-1], 400)


@pytest.mark.parametrize("exponent", [1.0, 2.0, 3.5])
def test_the_radial_law_runs_from_the_inner_to_the_outer_temperature(exponent):
    found = solve(disc((3, 1, 1)), thermal=RadialLaw((1173.0,), (1473.0,), exponent))
    share = (found.part.radii**exponent - BORE**exponent) / (RIM**exponent - BORE**exponent)
    np.testing.assert_allclose(found.temperature[0], 1173 + 300 * share)
