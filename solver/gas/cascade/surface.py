"""The flows round a blade's sections as loads on its faces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.spatial import KDTree

from ...errors import CaseError
from ..blade import Blade
from ..isentropic import pressure_coefficient
from ..loads import UnitLoads
from ..momentum import row_force
from .film import FILM_EXPONENTS, film_factors
from .potential import Flow
from .sections import SectionFlow, section_flow, subsonic_flows

_TURN = 1e-3  # rad, the step of the difference that gives the loads per untwist
# A face takes its load from the nearest place that faces the same way; a unit normal counts so many chords.
_NORMAL_WEIGHT = 0.04
_PLACES_PER_EDGE = 8

_Solved = tuple[SectionFlow, list[Flow]]


def cascade_loads(blade: Blade, inlet_angle: float | None, two_way: bool) -> UnitLoads:
    """Pressure and film on the blade's faces; with `two_way`, also what untwist does to the pressure."""
    sections = [section_flow(section, inlet_angle) for section in blade.sections]
    mach_range, flows = subsonic_flows(sections)
    outlines = [section.passage.outline for section in sections]
    places = _places_on(blade, outlines)

    def on_faces(values: Sequence[np.ndarray]) -> np.ndarray:
        """Values (k, edges) for each section, at the quadrature points (k, faces, q)."""
        spread = [
            [np.interp(place, np.arange(len(row)), row) for row in rows]
            for rows, place in zip(values, places, strict=True)
        ]
        return blade.blend(np.swapaxes(spread, 0, 1))

    def pressure(solved: list[_Solved]) -> np.ndarray:
        coefficients, forces, moments = zip(*(_section_load(*each) for each in solved), strict=True)
        return blade.face_pressure(on_faces(coefficients), np.transpose(forces), np.transpose(moments))

    solved = list(zip(sections, flows, strict=True))
    films = [film_factors(o, s.incompressible.speeds) for o, s in zip(outlines, sections, strict=True)]
    loads = UnitLoads(mach_range, pressure(solved), blade.quadrature.mean(on_faces(films)), FILM_EXPONENTS)
    if not two_way:
        return loads
    turned = [pressure([*solved[:i], _turned(*each), *solved[i + 1 :]]) for i, each in enumerate(solved)]
    return replace(loads, per_untwist=(np.array(turned) - loads.pressure) / _TURN)


def _section_load(section: SectionFlow, flows: list[Flow]) -> tuple[np.ndarray, ...]:
    """For each flow, the pressure coefficient on each edge, and the force and moment that go with it."""
    outline, pitch = section.passage.outline, section.passage.pitch
    coefficients = np.array([pressure_coefficient(flow.speeds, flow.mach) for flow in flows])
    forces = np.array([pitch * row_force(section.inlet_angle, flow.exit, flow.mach) for flow in flows])
    return coefficients, forces, coefficients @ np.diff(np.abs(outline) ** 2) / 2


def _turned(section: SectionFlow, flows: list[Flow]) -> _Solved:
    turned = SectionFlow(section.passage.turned(_TURN), section.inlet_angle)
    solutions = [turned.equations.solve(flow.mach, flow.unknowns) for flow in flows]
    if None in solutions:
        raise CaseError("The flow round the untwisted blade cannot be solved. Drop the gas setting two_way.")
    return turned, [flow for flow in solutions if flow is not None]


def _places_on(blade: Blade, outlines: list[np.ndarray]) -> list[np.ndarray]:
    """For each section, the edge (faces, q), as a fractional number, that stands for each quadrature point.

    Sections are compared after shifting, turning and scaling their chords onto one another.
    """
    axial, angle, radius = np.moveaxis(blade.places, -1, 0)
    ends = np.array([section.camber[[0, -1]] for section in blade.sections])
    noses, tails = np.moveaxis(make_interp_spline(blade.radii, ends, k=1)(radius), -1, 0)
    wanted = _features(axial + 1j * radius * angle, blade.normals / blade.quadrature.areas, noses, tails)
    places = []
    for outline, (nose, tail) in zip(outlines, ends, strict=True):
        steps = np.diff(outline)
        along = (np.arange(len(steps) * _PLACES_PER_EDGE) + 0.5) / _PLACES_PER_EDGE
        points = np.interp(along, np.arange(len(outline)), outline)
        normals = np.interp(along - 0.5, np.arange(len(steps)), -1j * steps / np.abs(steps))
        places.append(along[KDTree(_features(points, normals, nose, tail)).query(wanted)[1]] - 0.5)
    return places


def _features(points: np.ndarray, normals: np.ndarray, nose: np.ndarray, tail: np.ndarray) -> np.ndarray:
    place = (points - nose) / (tail - nose)
    facing = _NORMAL_WEIGHT * normals * np.abs(tail - nose) / (tail - nose)
    return np.stack([place.real, place.imag, facing.real, facing.imag], axis=-1)
