"""The mechanical loads of a deck at each point of the mission."""

from collections.abc import Iterator

import numpy as np

from ..case import Case
from ..gas.inlet import inlet_at
from ..gas.row import BladeRow
from ..gas.table import table_pressure
from ..mesh.axes import to_solver_axes, to_user_axes
from ..mesh.faces import face_nodes, face_quadrature
from ..mesh.sector import SectorMesh
from ..mesh.sets import surface_faces
from ..mesh.shapes import CELL_SHAPES
from .cards import axis_line, line


def force_cards(case: Case, mesh: SectorMesh, axis: str, row: BladeRow | None, free_motions: np.ndarray) -> Iterator[list[str]]:
    """The cards of each static step. free_motions: (k, nodes, 3), which no support of the study stops."""
    gravity = _gravity(case, mesh)
    faces, pressures = _pressures(case, mesh, axis, row)
    speeds = np.array(case.speed or np.zeros(len(case.time)), dtype=float)
    relief = _inertia_relief(case, mesh, free_motions, speeds, faces, pressures)
    for speed, pressure, forces in zip(speeds, pressures, relief, strict=True):
        loads = [] if case.speed is None else [line("EALL", "CENTRIF", speed**2, axis_line(axis))]
        if size := np.linalg.norm(gravity):
            loads.append(line("EALL", "GRAV", size, *to_user_axes(gravity / size, axis)))
        loads += [line(cell + 1, f"P{side + 1}", value) for (cell, side), value in zip(faces, pressure, strict=True)]
        cards = ["*DLOAD", *loads] if loads else []
        if relief.any():
            cards += ["** The inertia of the motion that no support stops.", "*CLOAD"]
            cards += [line(n + 1, dof + 1, value) for (n, dof), value in np.ndenumerate(to_user_axes(forces, axis))]
        yield cards


def mass_times(mesh: SectorMesh, field: np.ndarray) -> np.ndarray:
    """The nodal forces (nodes, 3) of a force per volume that is given at the nodes."""
    shape = CELL_SHAPES[mesh.cell_type]
    forces, coordinates, values = np.zeros_like(field), mesh.points[mesh.cells], field[mesh.cells]
    for local, weight in zip(*shape.quadrature(4 if shape.is_simplex else 3), strict=True):
        volume, shapes = weight * np.linalg.det(shape.gradients(local) @ coordinates), shape.values(local)
        np.add.at(forces, mesh.cells, shapes[:, None] * (volume[:, None] * (shapes @ values))[:, None])
    return forces


def _gravity(case: Case, mesh: SectorMesh) -> np.ndarray:
    angle = np.arctan2(*mesh.points.mean(axis=0)[1::-1])
    cos, sin = np.cos(angle), np.sin(angle)
    directions = {"radial": (cos, sin, 0.0), "tangential": (-sin, cos, 0.0), "axial": (0.0, 0.0, 1.0)}
    return (case.gravity or 0.0) * np.array(directions[case.gravity_direction])


def _pressures(case: Case, mesh: SectorMesh, axis: str, row: BladeRow | None) -> tuple[np.ndarray, np.ndarray]:
    """The loaded faces, and the sum (t, faces) of all pressures on them."""
    loads = [(np.zeros((0, 2), dtype=int), np.zeros((len(case.time), 0)))]
    for load in case.pressures:
        faces = surface_faces(mesh, load.surface)
        table = None if load.points is None else np.array(load.points)
        shape = np.ones(len(faces)) if table is None else table_pressure(mesh, faces, table, axis)
        loads.append((faces, np.outer(load.value, shape)))
    if row is not None:
        loads.append((row.faces, _gas_amplitudes(case, row) @ row.pressure_shapes))
    faces, places = np.unique(np.vstack([faces for faces, _ in loads]), axis=0, return_inverse=True)
    total = np.zeros((len(faces), len(case.time)))
    np.add.at(total, places, np.hstack([values for _, values in loads]).T)
    return faces, total.T


def _gas_amplitudes(case: Case, row: BladeRow) -> np.ndarray:
    """CalculiX has no flow solver, so with two-way coupling it gets the pressure on our untwisted blade."""
    assert case.gas is not None
    inlet = inlet_at(case.gas, case.time, np.array(case.time))
    if row.untwist is None:
        return row.pressure_amplitudes(inlet)
    from ..engine import Solver

    _, fields = Solver().solve_with_fields(case)
    displacement = to_solver_axes(fields.displacement[np.searchsorted(fields.time, case.time)], fields.axis)
    return row.pressure_amplitudes(inlet, (row.untwist @ displacement.reshape(len(case.time), -1).T).T)


def _inertia_relief(
    case: Case, mesh: SectorMesh, motions: np.ndarray, speeds: np.ndarray, faces: np.ndarray, pressures: np.ndarray
) -> np.ndarray:
    """Nodal forces (t, nodes, 3) that balance the loads, so that the added restraints carry nothing."""
    if not len(motions):
        return np.zeros((len(speeds), 1, 3))
    inertia = np.array([mass_times(mesh, case.material.density * motion) for motion in motions])
    quadrature = face_quadrature(mesh, faces)
    pushes = -np.einsum("qa,kfax,fqx->fk", quadrature.shapes, motions[:, face_nodes(mesh, faces)], quadrature.normals)
    spin, weight = np.tensordot(inertia, mesh.points * (1, 1, 0)), inertia.sum(axis=1) @ _gravity(case, mesh)
    work = np.outer(speeds**2, spin) + weight + pressures @ pushes
    size = speeds**2 * np.abs(inertia).sum() * np.abs(mesh.points).max() + np.abs(pressures) @ quadrature.areas.sum(1)
    work[np.abs(work) < 1e-12 * size[:, None]] = 0.0
    return -np.tensordot(np.linalg.solve(np.tensordot(inertia, motions, ((1, 2), (1, 2))), work.T).T, inertia, 1)
