"""Exact flows through cascades, and our solution beside them."""

import numpy as np
from blisk.solver.defaults import default_case
from blisk.solver.gas.cascade.passage import passage_between
from blisk.solver.gas.cascade.sections import EDGES_PER_SIDE, SectionFlow, section_flow
from blisk.solver.gas.cascade.sides import graded
from blisk.solver.gas.isentropic import pressure_coefficient
from blisk.solver.gas.momentum import row_force
from blisk.solver.gas.row import blade_row
from blisk.solver.mesh.loading import sector_mesh
from scipy.optimize import brentq

from tests.solver.check import Check


def plate_turning(solidity, stagger, inlet_angle):
    """Weinig's plates: tan(inlet angle) − tan(exit angle), the circulation over pitch and axial speed."""

    def root(r):
        return np.sqrt(1 + 2 * r**2 * np.cos(2 * stagger) + r**4)

    def chord(r):
        along, across = 2 * r * np.cos(stagger) / root(r), 2 * r * np.sin(stagger) / root(r)
        return 2 / np.pi * (np.cos(stagger) * np.arctanh(along) + np.sin(stagger) * np.arctan(across))

    r = brentq(lambda r: chord(r) - solidity, 1e-6, 1 - 1e-6)
    # The circulation is 4 r / root times the pitch and the mean velocity's part normal to the plate.
    gain = 4 * r / root(r) * np.cos(stagger)
    return gain * (np.tan(inlet_angle) - np.tan(stagger)) / (1 + gain / 2)


def plate_flow(solidity, stagger, inlet_angle):
    side = graded(np.array([0, solidity * np.exp(1j * stagger)]), EDGES_PER_SIDE)
    return SectionFlow(passage_between(side, side, 1.0, (stagger, stagger)), inlet_angle)


def turning(section, mach=0.0):
    leaving = section.equations.solve(mach).exit
    return np.tan(section.inlet_angle) - leaving.imag / leaving.real


class MappedCascade:
    """Thick, cambered blades of unit pitch: the plates' conformal map, applied to a circle off the origin."""

    def __init__(self, r=0.65, stagger=-0.45, centre=-0.06 + 0.16j):
        self.r, self.turn = r, np.exp(2j * stagger)
        self.tail = np.sqrt((self.turn + r**2) / (1 + self.turn * r**2))
        self.centre = centre * self.tail
        self.circle = self.centre + (self.tail - self.centre) * np.exp(2j * np.pi * np.linspace(0, 1, 4001))
        outer, inner = (1 + r * self.circle) / (1 - r * self.circle), (self.circle + r) / (self.circle - r)
        self.outline = (np.log(outer) + self.turn * np.log(inner)) / (2 * np.pi)

    def flow(self, inlet_angle):
        """The exit velocity u + iv, and the speed at `outline` without its ends."""
        inlet = np.exp(1j * inlet_angle)
        level, rising = (self._slope(self.tail, inlet, inlet.real + 1j * v) for v in (0, 1))
        leaving = inlet.real + 1j * (level / (level - rising)).real
        r, circle = self.r, self.circle[1:-1]
        stretch = r / np.pi * (1 / (1 - (r * circle) ** 2) - self.turn / (circle**2 - r**2))
        return leaving, np.abs(self._slope(circle, inlet, leaving) / stretch)

    def _slope(self, place, inlet, leaving):
        """Of the complex potential: a source and vortex for each far end of the flow, and their images."""
        slope = 0
        for point, strength in ((-1 / self.r, np.conj(inlet)), (1 / self.r, -np.conj(leaving))):
            image = self.centre + abs(self.tail - self.centre) ** 2 / np.conj(point - self.centre)
            slope = slope + strength / (place - point) + np.conj(strength) / (place - image)
        return slope / (2 * np.pi)


def plate_checks():
    for solidity, stagger in ((1.0, 0), (0.5, 30), (1.5, -50)):
        setting = solidity, np.radians(stagger), np.radians(stagger + 5)
        name = f"Flat-plate cascade (Weinig), solidity {solidity:g}, stagger {stagger}°: turning"
        yield Check(name, plate_turning(*setting), turning(plate_flow(*setting)), "", 0.005)
    # By Prandtl and Glauert, a slight turn at Mach M is that of slow gas with the pitch times √(1 − M²).
    name, slight = "Flat-plate cascade at Mach 0.7 (Prandtl–Glauert): turning", 1e-3
    expected = plate_turning(0.5 / np.sqrt(1 - 0.7**2), 0.0, slight)
    yield Check(name, expected, turning(plate_flow(0.5, 0.0, slight), 0.7), "", 0.005)


def mapped_checks():
    blades, inlet_angle = MappedCascade(), 0.1
    leaving, speeds = blades.flow(inlet_angle)
    nose = np.abs(blades.outline - blades.outline[0]).argmax()
    sides = (graded(side, EDGES_PER_SIDE) for side in (blades.outline[nose::-1], blades.outline[nose:]))
    section = SectionFlow(passage_between(*sides, 1.0, (inlet_angle, np.angle(leaving))), inlet_angle)
    name, outline = "Thick cambered cascade (conformal map)", section.passage.outline
    yield Check(
        f"{name}: turning", np.tan(inlet_angle) - leaving.imag / leaving.real, turning(section), "", 0.005
    )
    middles, ours = (outline[1:] + outline[:-1]) / 2, np.abs(section.incompressible.speeds)
    # Near the cusp the two sides are closer than the points, so each is searched alone.
    exact = np.r_[
        speeds[np.abs(middles[:EDGES_PER_SIDE, None] - blades.outline[1:nose]).argmin(axis=1)],
        speeds[nose - 1 + np.abs(middles[EDGES_PER_SIDE:, None] - blades.outline[nose:-1]).argmin(axis=1)],
    ]
    worst = np.abs(ours - exact).argmax()
    yield Check(
        f"{name}: speed where it is worst, against the peak",
        exact[worst],
        ours[worst],
        "",
        0.02,
        speeds.max(),
    )


def momentum_checks():
    case = default_case("coarse")
    section = section_flow(blade_row(sector_mesh(case.part), case.gas).blade.sections[2], None)
    flow, passage = section.equations.solve(0.3), section.passage
    pressed = 1j * np.diff(passage.outline) @ pressure_coefficient(flow.speeds, 0.3) / passage.pitch
    balance = complex(row_force(section.inlet_angle, flow.exit, 0.3))
    name = "Built-in blade at Mach 0.3, surface pressure against momentum balance"
    yield Check(f"{name}: tangential force", balance.imag, pressed.imag, "", 0.005)
    yield Check(f"{name}: axial force", balance.real, pressed.real, "", 0.005, abs(balance))
