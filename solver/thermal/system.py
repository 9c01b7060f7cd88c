"""The matrices of conduction for one part and one choice of surfaces."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_matrix, diags, hstack

from ..case import Case, Conduction
from ..fem.assembly import Assembler, gradient_products, shape_products
from ..fem.cholesky import Solve, factorise
from ..gas.row import row_key
from ..mesh.faces import face_nodes, face_quadrature
from ..mesh.sets import set_nodes, surface_faces
from ..mesh.ties import following_matrix
from ..part import Memory, Part
from .schedule import Schedule


@dataclass(frozen=True, eq=False)
class HeatSystem:
    """The unknowns are one for each of the `held` sets, then the free nodes in their order of elimination.

    spread: (nodes, unknowns). matrices: capacity, conduction and each film's, for unit coefficients.
    loads: (films, unknowns).
    """

    held: int
    spread: csr_matrix
    matrices: list[csr_matrix]
    loads: np.ndarray
    memory: Memory = field(default_factory=Memory)

    def preconditioner(self, schedule: Schedule) -> Solve:
        """A factorisation near the schedule's typical matrix, rounded so that similar cases share it."""
        ratios = schedule.weights.mean(axis=(0, 1)) / schedule.conductivity
        rounded = np.where(ratios > 0, 4.0 ** np.round(np.log2(np.maximum(ratios, 1e-300)) / 2), 0.0)

        def build() -> Solve:
            total = sum(ratio * matrix for ratio, matrix in zip(rounded, self.matrices, strict=True))
            return factorise(total[self.held :, self.held :])

        return self.memory.recall("factor", rounded.tobytes(), build, room=4)


def system_key(case: Case, conduction: Conduction) -> Hashable:
    """All that `heat_system` reads of a case."""
    gas = case.gas and row_key(case.gas)
    films = tuple((film.surface, gas if film.coefficient is None else None) for film in conduction.convection)
    return films, tuple(entry.surface for entry in conduction.held)


def heat_system(part: Part, case: Case, conduction: Conduction) -> HeatSystem:
    """Assemble conduction, with the cut faces tied."""
    rule, spread = part.rule, _spread(part, conduction)
    laplacian = part.assembler.matrix(np.sum([gradient_products(rule, rule.volumes, i, i) for i in range(3)], axis=0))
    films = _film_matrices(part, case, conduction)
    matrices = [(spread.T @ matrix @ spread).tocsr() for matrix in (part.volume_matrix, laplacian, *films)]
    loads = np.array([matrix @ np.ones(spread.shape[1]) for matrix in matrices[2:]])
    return HeatSystem(len(conduction.held), spread, matrices, loads.reshape(-1, spread.shape[1]))


def _film_matrices(part: Part, case: Case, conduction: Conduction) -> list[csr_matrix]:
    matrices = []
    for film in conduction.convection:
        faces = surface_faces(part.mesh, film.surface)
        rule, assembler = face_quadrature(part.mesh, faces), Assembler(face_nodes(part.mesh, faces), part.size)
        shapes = np.ones((1, len(faces)))
        if film.coefficient is None and case.gas is not None:
            shapes = part.blade_row(case.gas).film_shapes(faces)
        matrices += [assembler.matrix(shape_products(rule.shapes, rule.areas * shape[:, None])) for shape in shapes]
    return matrices


def _spread(part: Part, conduction: Conduction) -> csr_matrix:
    """A node in several held sets takes the last one's temperature."""
    holder, tie = np.full(part.size, -1), part.tie
    for index, entry in enumerate(conduction.held):
        holder[set_nodes(part.mesh, entry.surface)] = index
    if tie is not None and tie.partners is not None:
        holder[tie.nodes] = holder[tie.partners] = np.maximum(holder[tie.nodes], holder[tie.partners])
    kept, filled = following_matrix(tie, part.size)
    free = (kept.diagonal() > 0) & (holder < 0)
    held = csr_matrix(holder[:, None] == np.arange(len(conduction.held)), dtype=float)
    order = part.elimination_order
    own = hstack([held, kept[:, order[free[order]]]], format="csr")
    return (own + diags((holder < 0) * 1.0) @ filled @ own).tocsr()
