"""Shape functions and their gradients at the quadrature points of all cells at once."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from skfem import Element, ElementHex1, ElementHexS2, ElementTetP1, ElementTetP2
from skfem.quadrature import get_quadrature

from ..errors import CaseError
from ..mesh.sector import SectorMesh
from ..mesh.shapes import CELL_SHAPES

_ELEMENTS: dict[str, type[Element]] = {
    "tetra": ElementTetP1,
    "tetra10": ElementTetP2,
    "hexahedron": ElementHex1,
    "hexahedron20": ElementHexS2,
}
# The degree that is integrated exactly: 27 points in a 20-node brick, 8 in an 8-node one.
FULL_DEGREE = {"tetra": 2, "tetra10": 5, "hexahedron": 3, "hexahedron20": 5}


@dataclass(frozen=True, eq=False)
class CellQuadrature:
    """local: (q, 3) in the reference cell. shapes: (q, nodes per cell).

    gradients: (cells, q, 3, nodes per cell) in 1/m. volumes: (cells, q), what each point stands for in m³.
    """

    local: np.ndarray
    shapes: np.ndarray
    gradients: np.ndarray
    volumes: np.ndarray


def cell_quadrature(mesh: SectorMesh, degree: int | None = None) -> CellQuadrature:
    """The rule that is exact to `degree`, by default the full one. Refuses inverted cells."""
    local, weights, shapes, slopes = _reference(mesh.cell_type, degree or FULL_DEGREE[mesh.cell_type])
    jacobian = slopes @ mesh.points[mesh.cells][:, None]
    cofactors = np.cross(jacobian[..., [1, 2, 0], :], jacobian[..., [2, 0, 1], :])
    determinant = (jacobian[..., 0, :] * cofactors[..., 0, :]).sum(axis=-1)
    if len(inverted := np.flatnonzero(~(determinant > 0).all(axis=1))):
        x, y, z = mesh.points[mesh.cells[inverted[0]]].mean(axis=0)
        raise CaseError(
            f"{len(inverted)} of {len(mesh.cells)} elements are inverted or flat, the first at radius "
            f"{np.hypot(x, y):.4g} m and axial position {z:.4g} m. Mend the mesh there or, for the built-in "
            "part, move the geometry towards its defaults."
        )
    inverse = cofactors.swapaxes(-1, -2) / determinant[..., None, None]
    return CellQuadrature(local, shapes, inverse @ slopes, determinant * weights)


def lowered_shapes(cell_type: str, local: np.ndarray) -> np.ndarray:
    """(q, nodes per cell): a nodal field at local points (q, 3), one order below the cell's displacement.

    That is the order of its strain. Richer thermal strain could not be relieved, and would give false stress.
    """
    shape = CELL_SHAPES[cell_type]
    if not shape.edges:
        return np.full((len(local), shape.corners), 1 / shape.corners)
    linear = CELL_SHAPES["tetra" if shape.is_simplex else "hexahedron"]
    gauss = _reference(cell_type, 2 if shape.is_simplex else 3)[0]
    return linear.values(local) @ np.linalg.solve(linear.values(gauss), shape.values(gauss))


@cache
def _reference(cell_type: str, degree: int) -> tuple[np.ndarray, ...]:
    """Points, weights, and scikit-fem's basis and its slopes there, in the order of our cells' nodes."""
    element = _ELEMENTS[cell_type]()
    local, weights = get_quadrature(element.refdom, degree)
    order = np.linalg.norm(CELL_SHAPES[cell_type].nodes[:, None] - element.doflocs, axis=-1).argmin(axis=1)
    values, slopes = zip(*(element.lbasis(local, index) for index in order), strict=True)
    return local.T, weights, np.array(values).T, np.array(slopes).T
