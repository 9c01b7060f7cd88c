"""Splitting each cell into eight, for a study of convergence on a user's mesh."""

from dataclasses import replace
from itertools import product

import numpy as np

from .faces import SIDES, face_nodes, outer_faces
from .sector import SectorMesh
from .shapes import CELL_SHAPES, Shape

# Four corners and the octahedron between them, by the nodes of a 10-node tetrahedron.
_TETRA_CHILDREN = (
    *((0, 4, 6, 7), (4, 1, 5, 8), (6, 5, 2, 9), (7, 8, 9, 3)),
    *((4, 6, 7, 8), (4, 5, 6, 8), (6, 7, 8, 9), (6, 8, 5, 9)),
)
# The linear shape functions are whole multiples of one over this at every new node.
_PARTS = 64


def subdivide(mesh: SectorMesh) -> SectorMesh:
    """The same shape, curved faces included, in eight times as many cells. Sets follow."""
    shape = CELL_SHAPES[mesh.cell_type]
    linear = CELL_SHAPES["tetra" if shape.is_simplex else "hexahedron"]
    local, children = np.unique(_children(shape).reshape(-1, 3), axis=0, return_inverse=True)
    children = children.reshape(8, -1)
    shares = np.rint(linear.values(local) * _PARTS).astype(int)
    first, numbers = _number_nodes(mesh.cells[:, : shape.corners], shares)
    points = (shape.values(local) @ mesh.points[mesh.cells]).reshape(-1, 3)[first]
    fine = replace(mesh, points=points, cells=numbers[:, children].reshape(-1, len(shape.nodes)))
    # Which of a cell's nodes make up the smallest edge, face or cell that holds each new node.
    holders = (shares == 0) @ (np.abs(linear.values(shape.nodes)).T > 1e-9) == 0
    outer = outer_faces(mesh.cells, mesh.cell_type)
    child_faces = _child_faces(mesh.cell_type, holders[children])
    skin, fine_skin = face_nodes(mesh, outer), face_nodes(fine, _split(outer, child_faces))

    def follow(nodes: np.ndarray) -> np.ndarray:
        outside = ~np.isin(mesh.cells, nodes)
        members = np.unique(numbers[~(outside @ holders.T)])
        # An edge through the solid may join two nodes of a surface without being part of it.
        is_surface = np.isin(nodes, skin).all() and outside.any(axis=1).all()
        return np.intersect1d(members, fine_skin) if is_surface else members

    return replace(
        fine,
        node_sets={name: follow(nodes) for name, nodes in mesh.node_sets.items()},
        face_sets={name: _split(faces, child_faces) for name, faces in mesh.face_sets.items()},
    )


def _children(shape: Shape) -> np.ndarray:
    """The local coordinates (8, nodes per cell, 3) of the children's nodes."""
    if not shape.is_simplex:
        return (np.array(list(product((0, 1), repeat=3)))[:, None] + shape.nodes) / 2
    corners = CELL_SHAPES["tetra10"].nodes[np.array(_TETRA_CHILDREN)]
    return corners[:, :1] + shape.nodes @ (corners[:, 1:] - corners[:, :1])


def _number_nodes(corners: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each new node first occurs, and the numbers (cells, new nodes per cell).

    A node is known by the share that each corner has in it, on which neighbouring cells agree exactly.
    """
    same = corners[:, :, None] == corners[:, None, :]
    # A brick collapsed into a wedge repeats corners, whose shares add up.
    merged = shares @ (same & ~np.tril(same, -1).any(axis=2)[:, None, :])
    keys = np.sort(np.where(merged > 0, corners[:, None] * (_PARTS + 1) + merged, -1))
    _, first, numbers = np.unique(
        keys.reshape(-1, keys.shape[2]), axis=0, return_index=True, return_inverse=True
    )
    return first, numbers.reshape(len(corners), -1)


def _child_faces(cell_type: str, holders: np.ndarray) -> np.ndarray:
    """For each side of a cell, its four rows of (child, side). holders: (8, child's nodes, cell's nodes)."""
    sides = SIDES[cell_type]
    used = holders[:, sides].any(axis=2)
    return np.array([np.argwhere(~np.delete(used, side, axis=2).any(axis=2)) for side in sides])


def _split(faces: np.ndarray, child_faces: np.ndarray) -> np.ndarray:
    return (child_faces[faces[:, 1]] + (faces * (8, 0))[:, None]).reshape(-1, 2)
