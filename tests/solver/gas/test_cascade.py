from dataclasses import replace

import numpy as np
import pytest
from blisk.solver.errors import CaseError
from blisk.solver.gas.cascade.film import film_factors
from blisk.solver.gas.cascade.passage import passage_between
from blisk.solver.gas.cascade.sections import SectionFlow, section_flow, smooth_entry, subsonic_flows
from blisk.solver.gas.cascade.sides import section_sides
from blisk.solver.gas.inlet import PRANDTL
from blisk.solver.gas.isentropic import local_mach
from blisk.solver.gas.section import section_of
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solver.check import failed
from tests.solver.gas import exact


def arc_section(inlet, outlet, thickness=0.1, pitch=0.8):
    """A circular arc of unit length with a round nose and a blunt tail. Angles in degrees."""
    along = (1 - np.cos(np.linspace(0, np.pi, 150))) / 2
    heading = np.exp(1j * np.radians(inlet + (outlet - inlet) * along))
    camber = np.r_[0, np.cumsum(np.diff(along) * (heading[1:] + heading[:-1]) / 2)]
    half = 1j * heading * thickness * np.sqrt(along * (1 - along)) * (1.35 - 0.9 * along)
    return section_of(np.r_[(camber - half)[:-1], (camber + half)[:0:-1]], pitch)


@pytest.mark.parametrize("checks", [exact.plate_checks, exact.mapped_checks, exact.momentum_checks])
def test_the_flow_matches_exact_solutions(checks):
    assert not failed(checks())


@settings(max_examples=15)
@given(st.floats(0.3, 2), st.floats(-60, 60), st.floats(1, 10))
def test_any_flat_plate_cascade_turns_the_flow_as_weinig_found(solidity, stagger, incidence):
    setting = solidity, np.radians(stagger), np.radians(stagger + incidence)
    assert exact.turning(exact.plate_flow(*setting)) == pytest.approx(
        exact.plate_turning(*setting), rel=0.005
    )


def test_a_turned_passage_gives_the_flow_of_turned_plates():
    plates, step = exact.plate_flow(0.8, -0.5, -0.4), 1e-3
    change = exact.turning(SectionFlow(plates.passage.turned(step), -0.4)) - exact.turning(plates)
    expected = exact.plate_turning(0.8, -0.5 + step, -0.4) - exact.plate_turning(0.8, -0.5, -0.4)
    assert change == pytest.approx(expected, rel=0.01)


def test_smooth_entry_to_flat_plates_is_along_them():
    assert smooth_entry(exact.plate_flow(1.0, 0.6, 0.0).passage) == pytest.approx(0.6, abs=1e-6)


def test_an_outline_alone_gives_the_exact_exit_angle():
    blades = exact.MappedCascade()
    leaving = section_flow(section_of(blades.outline[:-1:4], 1.0), -0.2).incompressible.exit
    assert np.degrees(np.angle(leaving / blades.flow(-0.2)[0])) == pytest.approx(0, abs=0.5)


@settings(max_examples=8)
@given(st.floats(-10, 50), st.floats(-68, -35), st.floats(0.04, 0.2), st.floats(0.6, 1.3))
def test_turbine_sections_are_solved_up_to_near_sonic_speed(inlet, outlet, thickness, pitch):
    section = section_flow(arc_section(inlet, outlet, thickness, pitch), None)
    mach_range, _ = subsonic_flows([section])
    flow = section.equations.solve(mach_range.largest)
    assert 0.8 < local_mach(np.abs(flow.speeds).max(), flow.mach) < 1
    assert outlet - 3 < np.degrees(np.angle(flow.exit)) < outlet + 0.35 * (inlet - outlet)


@given(st.floats(-30, 60), st.floats(-72, -35), st.floats(0.02, 0.33))
def test_the_camber_line_is_found_in_thin_and_thick_sections(inlet, outlet, thickness):
    section = arc_section(inlet, outlet, thickness)
    assert np.degrees(section.inlet_metal_angle) == pytest.approx(inlet, abs=1 + 30 * thickness)
    assert np.degrees(section.exit_metal_angle) == pytest.approx(outlet, abs=1.5)


def test_a_mirrored_blade_has_the_mirrored_flow():
    one, other = (section_flow(arc_section(30 * sign, -55 * sign), None) for sign in (1, -1))
    assert other.inlet_angle == pytest.approx(-one.inlet_angle, abs=2e-3)
    assert other.incompressible.exit == pytest.approx(one.incompressible.exit.conjugate(), abs=3e-3)


def test_choked_flow_has_no_solution():
    assert section_flow(arc_section(0, -60), None).equations.solve(0.5) is None


def test_flow_that_would_separate_is_refused():
    with pytest.raises(CaseError, match="within 20° of smooth entry"):
        section_flow(arc_section(30, -55), np.radians(-30))
    with pytest.raises(CaseError, match="stalls"):
        section_flow(arc_section(65, 10), None)


def test_overlapping_blades_are_refused():
    section = replace(arc_section(30, -55, thickness=0.2), pitch=0.15)
    with pytest.raises(CaseError, match="overlap"):
        passage_between(*section_sides(section, 32), section.pitch, (0.5, -1.0))


def test_the_film_is_that_of_a_cylinder_at_the_nose_and_of_a_plate_behind():
    angle = np.linspace(0, 2 * np.pi, 402)
    middles = (angle[1:] + angle[:-1]) / 2
    laminar, turbulent = film_factors(np.exp(1j * angle) / 2, -2 * np.sin(middles))[:, 199]
    assert (laminar * PRANDTL ** (1 / 3), turbulent) == pytest.approx((1.14 * PRANDTL**0.4, 0), rel=1e-3)
    plate = np.abs(np.linspace(-1, 1, 201)) + 0j
    laminar, turbulent = film_factors(plate, np.repeat([-1.0, 1.0], 100))[:, 150]
    assert (laminar, turbulent) == pytest.approx((0, 0.0296 / 0.505**0.2))
