"""The full finite-element model: from a case to a run."""

import numpy as np

from .case import Case
from .checks import check_case
from .elasticity.deformation import Deformation, deform
from .material import property_at, table_warnings
from .mesh.axes import to_user_axes
from .mesh.shapes import CELL_SHAPES
from .part import Memory, Part, load_part
from .peaks import Histories, clamped_nodes, summarise, support_warnings, watched_nodes
from .run import Fields, Run
from .thermal.field import temperature_field
from .timeline import step_times


class Solver:
    """Keeps the last part's mesh, matrices, factors and unit load cases. No result depends on them."""

    def __init__(self) -> None:
        self._memory = Memory()

    def solve(self, case: Case) -> Run:
        """Solve the whole mission. Raises CaseError for a case that cannot be solved."""
        return solve_on(self.part(case), case)[0]

    def solve_with_fields(self, case: Case) -> tuple[Run, Fields]:
        """The same run, and the solution at every node."""
        part = self.part(case)
        run, temperature, deformation = solve_on(part, case)
        return run, fields_of(part, case, temperature, deformation)

    def part(self, case: Case) -> Part:
        """Check the case, and give its meshed part."""
        check_case(case)
        return self._memory.recall("part", case.part, lambda: load_part(case.part))


def solve_on(part: Part, case: Case) -> tuple[Run, np.ndarray, Deformation]:
    """The run, temperature (t, nodes) and deformation of a checked case on a meshed part."""
    watched = watched_nodes(part, case)
    temperature, thermal_warnings = temperature_field(part, case)
    deformation = deform(part, case, temperature)
    stressed, points = part.stress_nodes[watched[part.stress_nodes]], part.user_points
    size, strain = (one[:, watched[part.stress_nodes]] for one in (deformation.size, deformation.strain))
    warnings = [
        *part_warnings(part, case),
        *thermal_warnings,
        *table_warnings(case, temperature.min(), temperature.max()),
        *deformation.warnings,
        *support_warnings(size, clamped_nodes(part, case)[stressed]),
    ]
    run = summarise(
        step_times(case),
        Histories(points[stressed], size),
        strain,
        _modulus(case, temperature[:, stressed]),
        Histories(points[watched], deformation.radial[:, watched]),
        Histories(points[watched], temperature[:, watched]),
        warnings,
    )
    return run, temperature, deformation


def part_warnings(part: Part, case: Case) -> list[str]:
    """What the mesh and the gas model have to say before anything is solved."""
    return [*part.mesh.warnings, *(() if case.gas is None else part.blade_row(case.gas).warnings)]


def fields_of(part: Part, case: Case, temperature: np.ndarray, deformation: Deformation) -> Fields:
    """The solution in the user's axes. Where stress is not recovered, it is the mean of two corners'."""
    mesh, shape = part.mesh, CELL_SHAPES[part.mesh.cell_type]
    stress = np.zeros(temperature.shape, dtype=np.float32)
    nodes = part.stress_nodes
    stress[:, nodes] = deformation.size * _modulus(case, temperature[:, nodes])
    for middle, ends in enumerate(shape.edges, start=shape.corners):
        cells = mesh.cells[~np.isin(mesh.cells[:, middle], nodes)]
        stress[:, cells[:, middle]] = stress[:, cells[:, ends]].mean(axis=-1)
    return Fields(
        points=part.user_points,
        cells=mesh.cells,
        cell_type=mesh.cell_type,
        sectors=mesh.sectors,
        axis=part.axis,
        time=step_times(case),
        temperature=temperature.astype(np.float32),
        displacement=to_user_axes(deformation.displacement, part.axis),
        von_mises=stress,
    )


def _modulus(case: Case, temperature: np.ndarray) -> np.ndarray:
    modulus = case.material.youngs_modulus
    return np.array([[modulus.value]]) if modulus.table is None else property_at(modulus, temperature)
