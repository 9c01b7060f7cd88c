"""Stress at nodes, extrapolated from the quadrature points of each cell by least squares, and averaged.

A stress is kept as six numbers in cylindrical axes: five of the deviator, whose length is the von Mises
stress, and the trace. It is taken as quadratic within a 20-node brick, and as linear within other cells.
"""

import numpy as np
from scipy.sparse import csr_matrix

from ..fem.cells import cell_quadrature, lowered_shapes
from ..mesh.shapes import CELL_SHAPES
from ..part import Part

_ROOT3 = np.sqrt(3)


class Recovery:
    """The linear map from nodal fields to stress at `part.stress_nodes`."""

    def __init__(self, part: Part) -> None:
        cells, nodes = part.mesh.cells, part.stress_nodes
        if part.mesh.cell_type == "hexahedron20":
            shape, rule = CELL_SHAPES["hexahedron20"], part.rule
        else:
            shape = CELL_SHAPES[part.mesh.cell_type.removesuffix("10")]
            rule = cell_quadrature(part.mesh, 2 if shape.is_simplex else 3)
        extrapolate = np.linalg.pinv(shape.values(rule.local))
        cell, place = np.nonzero(np.isin(cells[:, : len(extrapolate)], nodes))
        rows = np.searchsorted(nodes, cells[cell, place])
        sharing = np.bincount(rows)
        index = np.repeat(rows, cells.shape[1]), cells[cell].ravel()

        def averaged(at_points: np.ndarray) -> csr_matrix:
            at_nodes = np.broadcast_to(
                extrapolate @ at_points, (len(cells), len(extrapolate), cells.shape[1])
            )
            entries = at_nodes[cell, place] / sharing[rows, None]
            return csr_matrix((entries.ravel(), index), (len(nodes), part.size))

        self._slopes = [averaged(rule.gradients[:, :, axis]) for axis in range(3)]
        self._values = averaged(lowered_shapes(part.mesh.cell_type, rule.local))
        self._turn = (part.frames[part.stress_nodes, 0, 0] - 1j * part.frames[part.stress_nodes, 1, 0])[
            :, None
        ]
        self._pairs, self._on_axis = _across_the_cut(part)
        self._shares = (sharing[self._pairs] / sharing[self._pairs].sum(axis=0))[..., None]

    def stress(
        self, poisson_ratio: float, displacement: np.ndarray, thermal_strain: np.ndarray | None
    ) -> np.ndarray:
        """(6, stress nodes, k) at unit modulus from displacement (3 nodes, k), thermal strain (nodes, k)."""
        states = displacement.shape[1]
        nodal = displacement.reshape(self._values.shape[1], 3 * states)
        (xx, yx, zx), (xy, yy, zy), (xz, yz, zz) = (
            (slope @ nodal).reshape(len(self._turn), 3, states).swapaxes(0, 1) for slope in self._slopes
        )
        in_plane = _ROOT3 / 2 * (xx - yy + 1j * (xy + yx)) * self._turn**2
        out_of_plane = _ROOT3 / 2 * (xz + zx + 1j * (yz + zy)) * self._turn
        swelling = xx + yy + zz - (0 if thermal_strain is None else 3 * (self._values @ thermal_strain))
        deviator = [in_plane.real, in_plane.imag, out_of_plane.real, out_of_plane.imag, zz - (xx + yy) / 2]
        stress = np.array([*deviator, swelling * (1 + poisson_ratio) / (1 - 2 * poisson_ratio)]) / (
            1 + poisson_ratio
        )
        stress[:, self._pairs] = (stress[:, self._pairs] * self._shares).sum(axis=1, keepdims=True)
        stress[:4, self._on_axis] = 0
        return stress


def _across_the_cut(part: Part) -> tuple[np.ndarray, np.ndarray]:
    """Among the stress nodes, the pairs (2, m) that are one node of the wheel, and those on its axis."""
    tie, pairs = part.tie, np.zeros((2, 0), dtype=int)
    if tie is None:
        return pairs, pairs[0]
    if tie.partners is not None:
        pairs = np.array([tie.nodes, tie.partners])
        pairs = np.searchsorted(part.stress_nodes, pairs[:, np.isin(pairs, part.stress_nodes).all(axis=0)])
    return pairs, np.flatnonzero(np.isin(part.stress_nodes, tie.on_axis) & (part.mesh.sectors > 2))


def von_mises(stress: np.ndarray) -> np.ndarray:
    """The von Mises stress (t, spots) of histories (6, spots, t)."""
    return np.sqrt(np.einsum("ist,ist->st", stress[:5], stress[:5])).T


def signed_von_mises(stress: np.ndarray) -> np.ndarray:
    """The equivalent stress (t, spots) whose cycles are counted, negative for compression.

    At a spot's highest stress the sign is that of the mean normal stress; at other instants it is reversed
    where the deviator opposes that one. The mean normal stress alone would flip the sign as it passes zero
    under a steady shear, and so count a large cycle that never took place.

    A lower stress whose deviator is nearly square to that one barely widens the range. It passes through zero
    from one sign to the other, so that life does not jump as the inputs change. There it is smaller than the
    von Mises stress, so peaks and fields are never taken from it.
    """
    size = von_mises(stress).T
    highest, top = stress[:, np.arange(len(size)), size.argmax(axis=1)], size.max(axis=1, keepdims=True)
    top[top == 0] = 1
    tensile = np.where(highest[5] < 0, -highest[:5], highest[:5]) / top.T
    # The cosine between the deviators from which on the stress counts in full.
    full = 0.5 * (1 - size / top) ** 2 + 1e-6
    return np.clip(np.einsum("ist,is->st", stress[:5], tensile) / full, -size, size).T
