from dataclasses import replace

import numpy as np
import pytest
from blisk.solver.case import Case, Gas, Material, Pressure, Property, Support
from blisk.solver.engine import solve_on
from blisk.solver.errors import CaseError
from blisk.solver.gas.coupling import coupled_amplitudes
from blisk.solver.gas.inlet import inlet_at
from blisk.solver.gas.row import blade_row
from blisk.solver.part import Part

from tests.solver.mapped_meshes import HUB, TIP, arc_blade

GAS = Gas((1150.0,), (140.0,), (600e3,), "cascade", two_way=True, inlet_angle=np.radians(25))
INLET = inlet_at(GAS, (0.0,), np.zeros(1))


@pytest.fixture(scope="module")
def part():
    return Part(arc_blade())


def pressure(row, untwist=None):
    return (row.pressure_amplitudes(INLET, untwist) @ row.pressure_shapes)[0]


def test_untwist_is_the_turn_of_each_section_and_ignores_growth(part):
    row, points = part.blade_row(GAS), part.mesh.points
    twisted = (arc_blade(twist=0.01).points - points).ravel()
    assert np.degrees(row.untwist @ twisted) == pytest.approx(
        0.01 * (row.blade.radii - HUB) / (TIP - HUB), rel=1e-2
    )
    for harmless in (points, np.cross((0, 0, 1), points), np.tile((0, 0, 1), (len(points), 1))):
        assert row.untwist @ harmless.ravel() == pytest.approx(0, abs=1e-3)


def test_untwist_changes_the_force_as_a_blade_built_that_way_does(part):
    row, angle = part.blade_row(GAS), 1.0
    opened, closed = (
        blade_row(arc_blade(30 + a, -55 + a), replace(GAS, two_way=False)) for a in (angle, -angle)
    )
    expected = (opened.blade.force(pressure(opened)) - closed.blade.force(pressure(closed))) / 2
    change = row.blade.force(pressure(row, np.full((1, 5), np.radians(angle))) - pressure(row))
    assert change == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("table", [None, ((200.0, 1.0), (400.0, 1.0))])
def test_the_coupled_blade_is_in_balance_with_the_flow_that_it_makes(part, table):
    case = Case(None, Material(8000.0, Property(3e9, table), 0.3), gas=GAS, supports=(Support("root"),))
    row = part.blade_row(GAS)
    displacement = solve_on(part, case)[2].displacement[0]
    coupled = pressure(row, (row.untwist @ displacement.ravel())[None])

    def displacement_under(face_pressure):
        """Each face pressed on its own, with no gas model."""
        mesh = replace(part.mesh, face_sets={str(i): face[None] for i, face in enumerate(row.faces)})
        loads = tuple(Pressure(str(i), (value,)) for i, value in enumerate(face_pressure))
        return solve_on(Part(mesh), replace(case, gas=None, pressures=loads))[2].displacement[0]

    size = np.abs(displacement).max()
    assert np.abs(displacement_under(coupled) - displacement).max() < 1e-5 * size
    assert np.abs(displacement_under(pressure(row)) - displacement).max() > 1e-3 * size


def test_a_blade_that_twists_too_far_or_never_settles_is_refused(part):
    row = part.blade_row(GAS)
    with pytest.raises(CaseError, match=r"untwists by 11\.5°"):
        coupled_amplitudes(row, INLET, lambda _: np.full((1, 5), 0.2))
    swings = (np.full((1, 5), 0.01 * (-1) ** count) for count in range(100))
    with pytest.raises(CaseError, match="did not settle"):
        coupled_amplitudes(row, INLET, lambda _: next(swings))
