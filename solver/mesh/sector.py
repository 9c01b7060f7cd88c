"""The mesh of one sector, whatever made it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

CellType = Literal["tetra", "tetra10", "hexahedron", "hexahedron20"]


@dataclass(frozen=True, eq=False)
class SectorMesh:
    """A solid mesh in metres, turning about z. Every point belongs to a cell.

    points: (nodes, 3). cells: (cells, nodes per cell), in VTK's order, which is also Abaqus's.
    node_sets: lower-case name -> node indices.
    face_sets: lower-case name -> (faces, 2) rows of (cell, side); side 0 is Abaqus's S1.
    cyclic: the node sets of the two cut faces; turning the first by +2π/sectors about z gives the second.
    It is None for a part that stands alone, such as a single blade or a whole wheel.
    warnings: what the user should know about this mesh.
    """

    points: np.ndarray
    cells: np.ndarray
    cell_type: CellType
    sectors: int
    cyclic: tuple[str, str] | None
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)
    face_sets: dict[str, np.ndarray] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
