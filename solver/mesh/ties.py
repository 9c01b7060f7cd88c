"""Cyclic symmetry: one cut face follows the other, turned by one sector."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix, diags
from scipy.spatial import KDTree

from .mortar import mortar_weights
from .sector import SectorMesh
from .sets import set_nodes

_MATCH = 2e-3  # of the distance to the next node


@dataclass(frozen=True, eq=False)
class Tie:
    """A scalar at `nodes` (m,) is weights (m, all nodes) @ its values; a vector is also turned by `angle`.

    partners: (m,), if each of `nodes` has an image on the other face. on_axis: the nodes of both faces.
    """

    nodes: np.ndarray
    weights: csr_matrix
    angle: float
    partners: np.ndarray | None
    on_axis: np.ndarray


def cyclic_tie(mesh: SectorMesh) -> Tie | None:
    """The tie between the cut faces. Where their nodes do not match, the finer face follows the coarser."""
    if mesh.cyclic is None:
        return None
    leading, following = (set_nodes(mesh, name) for name in mesh.cyclic)
    angle = 2 * np.pi / mesh.sectors
    if len(leading) > len(following):
        leading, following, angle = following, leading, -angle
    nodes, on_axis = np.setdiff1d(following, leading), np.intersect1d(following, leading)
    images = mesh.points[nodes] @ turning(angle)
    distance, nearest = KDTree(mesh.points[leading]).query(images, k=2)
    if (distance[:, 0] > _MATCH * distance[:, 1]).any():
        return Tie(nodes, mortar_weights(mesh, leading, following, angle)[nodes], angle, None, on_axis)
    partners = leading[nearest[:, 0]]
    weights = csr_matrix(
        (np.ones(len(nodes)), (np.arange(len(nodes)), partners)), (len(nodes), len(mesh.points))
    )
    return Tie(nodes, weights, angle, partners, on_axis)


def turning(angle: float) -> np.ndarray:
    """The matrix that turns a column vector about z."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def following_matrix(tie: Tie | None, nodes: int) -> tuple[csr_matrix, csr_matrix]:
    """Two matrices (nodes, nodes): one keeps the independent nodes' values, one fills in the others."""
    kept = np.ones(nodes)
    if tie is None:
        return diags(kept, format="csr"), csr_matrix((nodes, nodes))
    kept[tie.nodes] = 0
    entries = tie.weights.tocoo()
    return diags(kept, format="csr"), csr_matrix(
        (entries.data, (tie.nodes[entries.row], entries.col)), (nodes, nodes)
    )
