"""What holds the part in a deck: the cyclic tie, the supports, and just enough to stop rigid-body motion."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space, qr
from scipy.spatial import KDTree

from ..case import Support
from ..mesh.axes import to_user_axes, turned
from ..mesh.sector import SectorMesh
from ..mesh.sets import set_nodes
from ..part import Part
from .cards import axis_line, line, node_set

_DIRECTIONS = ("radial", "tangential", "axial")


@dataclass(frozen=True, eq=False)
class Restraints:
    """held: (nodes, 3), whether each node is held radially, tangentially and axially.

    free_motions: (k, nodes, 3), the rigid-body motions that the study's supports leave, and `held` stops.
    """

    held: np.ndarray
    free_motions: np.ndarray


def restraints_of(part: Part, supports: tuple[Support, ...]) -> Restraints:
    """The supports, and one more held direction for each motion that they leave free."""
    mesh, held = part.mesh, np.zeros((part.size, 3), dtype=bool)
    for support in supports:
        columns = [_DIRECTIONS.index(direction) for direction in support.directions]
        held[np.ix_(independent_nodes(mesh, set_nodes(mesh, support.surface)), columns)] = True
    motions = _rigid_motions(mesh)
    local = np.einsum("nxd,knx->ndk", part.frames, motions)
    gram = local[held].T @ local[held]
    free = null_space(gram, rcond=1e-12) if gram.max() > 1e-20 else np.eye(len(motions))
    if free.size:
        # Cut faces already carry equations, and the others offer as long a lever.
        nodes = np.setdiff1d(np.arange(len(held)), np.concatenate([[], *_cut_nodes(mesh)]))
        pivots = qr((local[nodes] @ free).reshape(-1, free.shape[1]).T, pivoting=True, mode="r")[1][
            : free.shape[1]
        ]
        held[nodes[pivots // 3], pivots % 3] = True
    return Restraints(held, np.tensordot(free.T, motions, axes=1))


def independent_nodes(mesh: SectorMesh, nodes: np.ndarray) -> np.ndarray:
    """`nodes` without those on the tie's dependent side, where CalculiX allows no further condition.

    If the other side has none of `nodes` to pass the condition on, its nearest ones stand in.
    """
    if mesh.cyclic is None:
        return nodes
    master, dependent = _cut_nodes(mesh)
    tied = np.intersect1d(nodes, np.setdiff1d(dependent, master))
    angle = 2 * np.pi / mesh.sectors * (-1 if np.array_equal(master, set_nodes(mesh, mesh.cyclic[0])) else 1)
    gap, nearest = KDTree(mesh.points[master]).query(turned(mesh.points[tied], angle))
    stands_in = (gap < 1e-5 * np.ptp(mesh.points, axis=0).max()) | ~np.isin(master, nodes).any()
    return np.union1d(np.setdiff1d(nodes, tied), master[nearest[stands_in]])


def tie_cards(mesh: SectorMesh, axis: str) -> Iterator[str]:
    """CalculiX's own cyclic symmetry, for temperature and displacement alike."""
    if mesh.cyclic is None:
        return
    for name, nodes in zip(("MASTER", "DEPENDENT"), _cut_nodes(mesh), strict=True):
        yield from (*node_set(name, nodes), f"*SURFACE, NAME={name}_CUT, TYPE=NODE", name)
    tolerance = line(1e-6 * float(np.ptp(mesh.points, axis=0).max()))
    yield from (
        f"*TIE, CYCLIC SYMMETRY, NAME=CUTS, POSITION TOLERANCE={tolerance}",
        "DEPENDENT_CUT, MASTER_CUT",
    )
    yield from (f"*CYCLIC SYMMETRY MODEL, N={mesh.sectors}, NGRAPH=1, TIE=CUTS", axis_line(axis))


def support_cards(part: Part, held: np.ndarray) -> tuple[list[str], list[str]]:
    """The equations for radial and tangential supports, and the *BOUNDARY lines for the rest."""
    dofs = to_user_axes(np.eye(3), part.axis).argmax(axis=1) + 1
    along_axes = np.c_[held[:, :2] & held[:, :2].all(axis=1, keepdims=True), held[:, 2]]
    boundary = [line(node + 1, dofs[column], dofs[column]) for node, column in np.argwhere(along_axes)]
    equations = []
    for node, direction in np.argwhere(held & ~along_axes):
        vector = part.frames[node, :2, direction]
        terms = [
            (node + 1, dofs[i], vector[i]) for i in np.argsort(-np.abs(vector)) if abs(vector[i]) > 1e-12
        ]
        equations += [line(len(terms)), line(*(field for term in terms for field in term))]
    return ["*EQUATION", *equations] if equations else [], boundary


def _cut_nodes(mesh: SectorMesh) -> list[np.ndarray]:
    """The master's nodes, then those of the dependent side, which is the finer."""
    return sorted((set_nodes(mesh, name) for name in mesh.cyclic or ()), key=len)


def _rigid_motions(mesh: SectorMesh) -> np.ndarray:
    """(k, nodes, 3), of about unit size. A wheel can only slide along its axis and turn about it."""
    axes = np.eye(3)[:, None] if mesh.cyclic is None else np.eye(3)[2:, None]
    arms = mesh.points - mesh.points.mean(axis=0) if mesh.cyclic is None else mesh.points
    return np.concatenate([axes + 0 * arms, np.cross(axes, arms / np.abs(arms).max())])
