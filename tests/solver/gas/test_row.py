from dataclasses import replace

import numpy as np
import pytest
from blisk.solver.case import Gas
from blisk.solver.defaults import default_case
from blisk.solver.errors import CaseError
from blisk.solver.gas.cascade.sections import section_flow
from blisk.solver.gas.inlet import Inlet, check_gas
from blisk.solver.gas.isentropic import pressure_coefficient
from blisk.solver.gas.momentum import row_force
from blisk.solver.gas.row import blade_row
from blisk.solver.mesh.loading import sector_mesh
from scipy.optimize import brentq

from tests.solver.mapped_meshes import BLADES, CELL_TYPES, HUB, TIP, arc_blade, ring_sector

GAS = Gas((1150.0,), (168.0,), (600e3,))
CASCADE = replace(GAS, model="cascade")


def inlet(velocity=168.0, temperature=1150.0, pressure=600e3):
    return Inlet(*np.array([[temperature], [velocity], [pressure]]))


def gauge_pressure(row, state):
    return (row.pressure_amplitudes(state) @ row.pressure_shapes)[0] - state.pressure


@pytest.fixture(scope="module")
def built_in():
    return blade_row(sector_mesh(default_case("coarse").part), CASCADE)


@pytest.mark.parametrize("cell_type", CELL_TYPES)
def test_the_momentum_model_carries_the_force_of_a_control_volume(cell_type):
    first, second, speed, density = np.radians(30), np.radians(-55), 168.0, 600e3 / (287 * 1150)
    flux, area = density * speed * np.cos(first), np.pi * (TIP**2 - HUB**2) / BLADES

    def cooling(v):
        return 1 - (v**2 - speed**2) * 0.33 / (2 * 1.33 * 287 * 1150)

    leaving = brentq(lambda v: density * cooling(v) ** (1 / 0.33) * v * np.cos(second) - flux, 0, 600)
    drop = 600e3 * (1 - cooling(leaving) ** (1.33 / 0.33))
    expected = area * (drop + flux * (speed * np.exp(1j * first) - leaving * np.exp(1j * second)))
    row = blade_row(arc_blade(cell_type=cell_type), replace(GAS, inlet_angle=first, exit_angle=second))
    assert row.blade.force(gauge_pressure(row, inlet())) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("cell_type", CELL_TYPES)
def test_sections_have_the_angles_of_the_blade(cell_type):
    row = blade_row(arc_blade(twist=-10, cell_type=cell_type, counts=(6, 24, 1)), GAS)
    turn = -10 * (row.blade.radii - HUB) / (TIP - HUB)
    angles = np.degrees([(s.inlet_metal_angle, s.exit_metal_angle) for s in row.blade.sections])
    assert angles == pytest.approx(np.c_[30 + turn, -55 + turn], abs=2)
    assert not row.warnings


@pytest.mark.parametrize("cell_type", CELL_TYPES)
def test_the_cascade_gives_one_force_whatever_the_cells(cell_type):
    """Close blades guide the gas: it leaves within a few degrees of their exit angle."""
    gas = replace(CASCADE, inlet_angle=np.radians(25))
    row, state = blade_row(arc_blade(cell_type=cell_type), gas), inlet(20.0)
    per_area = row.blade.force(gauge_pressure(row, state)) / (np.pi * (TIP**2 - HUB**2) / BLADES)
    turning = per_area.imag / (2 * state.dynamic_pressure[0] * np.cos(gas.inlet_angle) ** 2)
    # Carter's rule for accelerating rows: a deviation of about 0.19 × camber × pitch / chord.
    deviation = 0.19 * 85 * np.mean([s.pitch / s.chord for s in row.blade.sections])
    assert np.degrees(np.arctan(np.tan(gas.inlet_angle) - turning)) == pytest.approx(-55 + deviation, abs=3)


@pytest.mark.parametrize("velocity", [20.0, 168.0, 168 + 7 * 5.04])
def test_the_built_in_blade_carries_the_force_and_moment_of_a_direct_solution(built_in, velocity):
    state, blade, force, moment = inlet(velocity), built_in.blade, 0, 0
    for section in blade.sections:
        solved = section_flow(section, None)
        flow, outline = solved.equations.solve(state.mach[0]), solved.passage.outline
        force += section.pitch * row_force(solved.inlet_angle, flow.exit, flow.mach) * blade.span / 5
        pushes = 1j * np.diff(outline) * pressure_coefficient(flow.speeds, flow.mach)
        moment += (np.conj(outline[1:] + outline[:-1]) / 2 * pushes).imag.sum() * blade.span / 5
    ours = gauge_pressure(built_in, state) / state.dynamic_pressure
    places = blade.places[..., 0] + 1j * blade.places[..., 1] * blade.places[..., 2]
    assert blade.force(ours) == pytest.approx(force, rel=1e-3)
    assert -ours @ (places.conj() * blade.normals).imag.sum(axis=1) == pytest.approx(
        moment, abs=0.01 * abs(force) * blade.sections[0].chord
    )


def test_each_face_takes_the_pressure_of_its_own_side_and_place():
    row, state = blade_row(arc_blade(counts=(5, 40, 1)), CASCADE), inlet(100.0)
    solved, blade = section_flow(row.blade.sections[2], None), row.blade
    flow, outline = solved.equations.solve(state.mach[0]), solved.passage.outline
    expected, axial = pressure_coefficient(flow.speeds, flow.mach), (outline[1:] + outline[:-1]).real / 2
    ours, places = gauge_pressure(row, state) / state.dynamic_pressure, blade.places.mean(axis=1)
    band = (np.abs(places[:, 2] - blade.radii[2]) < 1e-3) & (np.abs(places[:, 0]) < 0.015)
    half = len(axial) // 2
    for side, edges in ((0, slice(half - 1, None, -1)), (1, slice(half, None))):
        faces = band & (row.faces[:, 1] == side)
        assert faces.sum() > 10
        there = np.interp(places[faces, 0], axial[edges], expected[edges])
        assert ours[faces] == pytest.approx(there, abs=0.02 * np.ptp(expected))


def test_the_local_film_is_highest_at_the_nose_and_near_the_plate_law_on_average(built_in):
    plate = blade_row(sector_mesh(default_case("coarse").part), GAS)
    local, mean = (
        (row.film_amplitudes(inlet()) @ row.film_shapes(row.faces))[0] for row in (built_in, plate)
    )
    areas, axial = built_in.blade.quadrature.areas.sum(axis=1), built_in.blade.places[..., 0].mean(axis=1)
    assert areas @ local == pytest.approx(areas @ mean, rel=0.25)
    assert axial[local.argmax()] < axial.min() + 0.2 * np.ptp(axial)
    assert local.min() > 0


def test_fast_gas_is_refused(built_in):
    with pytest.raises(CaseError, match=r"Mach 0.604.*nears the speed of sound"):
        built_in.pressure_amplitudes(inlet(400.0))
    with pytest.raises(CaseError, match=r"reaches Mach 0\.9"):
        blade_row(arc_blade(), GAS).pressure_amplitudes(inlet(400.0))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"temperature": (20.0,)}, "Check its value and unit"),
        ({"inlet_pressure": (0.0,)}, "absolute"),
        ({"inlet_velocity": (700.0,)}, "Mach 1.06"),
        ({"inlet_velocity": (-1.0,)}, "from 0 to"),
        ({"inlet_angle": 30.0}, "radians"),
        ({"two_way": True}, "model: cascade"),
        ({"model": "cascade", "exit_angle": -1.0}, "by itself"),
    ],
)
def test_impossible_gas_is_refused(change, message):
    with pytest.raises(CaseError, match=message):
        check_gas(replace(GAS, **change))


def test_a_surface_that_is_no_blade_is_refused():
    with pytest.raises(CaseError, match="is not closed"):
        blade_row(ring_sector(), replace(GAS, surface="front"))
    with pytest.raises(CaseError, match="pitch of the blades"):
        blade_row(replace(arc_blade(), sectors=1), GAS)
    with pytest.raises(CaseError, match="off the blade"):
        blade_row(arc_blade(), replace(GAS, exit_angle=np.radians(55)))


def test_a_blade_that_faces_the_other_way_gets_a_warning():
    mesh = arc_blade()
    assert (
        "trailing edge first" in blade_row(replace(mesh, points=mesh.points * (1, -1, -1)), GAS).warnings[0]
    )
