"""The faces of cells: their nodes, which of them are on the outside, and integration over them."""

from dataclasses import dataclass

import numpy as np

from .sector import SectorMesh
from .shapes import CELL_SHAPES, FACE_SHAPES

# Abaqus's S1, S2, …, with the corners anticlockwise as seen from outside.
_TETRA_SIDES = ((0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3))
_BRICK_SIDES = ((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7))


def _sides(cell_type: str) -> np.ndarray:
    cell, face = CELL_SHAPES[cell_type], FACE_SHAPES[cell_type]
    middle = {frozenset(edge): cell.corners + index for index, edge in enumerate(cell.edges)}
    sides = _TETRA_SIDES if cell.is_simplex else _BRICK_SIDES
    return np.array(
        [[*side, *(middle[frozenset((side[a], side[b]))] for a, b in face.edges)] for side in sides]
    )


# Cell type -> (sides, nodes per face): places in the cell's row of nodes, corners first.
SIDES = {cell_type: _sides(cell_type) for cell_type in CELL_SHAPES}


@dataclass(frozen=True, eq=False)
class FaceQuadrature:
    """shapes: (q, nodes per face). points: (faces, q, 3).

    normals: (faces, q, 3), outward, each as long as the area that its point stands for.
    """

    shapes: np.ndarray
    points: np.ndarray
    normals: np.ndarray

    @property
    def areas(self) -> np.ndarray:
        """(faces, q) in m²."""
        return np.linalg.norm(self.normals, axis=-1)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """The mean (..., faces) over each face of values (..., faces, q)."""
        areas = self.areas
        return (values * areas).sum(axis=-1) / np.maximum(areas.sum(axis=-1), np.finfo(float).tiny)


def face_nodes(mesh: SectorMesh, faces: np.ndarray) -> np.ndarray:
    """The nodes (faces, nodes per face) of rows of (cell, side)."""
    return mesh.cells[faces[:, :1], SIDES[mesh.cell_type][faces[:, 1]]]


def face_quadrature(mesh: SectorMesh, faces: np.ndarray, order: int = 3) -> FaceQuadrature:
    """order² Gauss points on each of the rows of (cell, side)."""
    shape = FACE_SHAPES[mesh.cell_type]
    local, weights = shape.quadrature(order)
    coordinates = mesh.points[face_nodes(mesh, faces)]
    values, slopes = shape.values(local), shape.gradients(local)
    normals = np.cross(slopes[:, 0] @ coordinates, slopes[:, 1] @ coordinates) * weights[:, None]
    return FaceQuadrature(values, values @ coordinates, normals)


def outer_faces(cells: np.ndarray, cell_type: str) -> np.ndarray:
    """The rows of (cell, side) that no other cell shares."""
    sides = SIDES[cell_type][:, : FACE_SHAPES[cell_type].corners]
    corners = np.sort(cells[:, sides].reshape(-1, sides.shape[1]), axis=1)
    order = np.lexsort(corners.T)
    same = (corners[order[1:]] == corners[order[:-1]]).all(axis=1)
    alone = np.sort(order[~(np.r_[same, False] | np.r_[False, same])])
    return np.column_stack(np.divmod(alone, len(sides)))


def faces_within(mesh: SectorMesh, faces: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """Those of the rows of (cell, side) whose nodes are all among `nodes`."""
    return faces[np.isin(face_nodes(mesh, faces), nodes).all(axis=1)]
