"""From a user's mesh file to a checked sector in metres that turns about z."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...case import MeshFile
from ...errors import CaseError
from ..axes import to_solver_axes
from ..sector import SectorMesh
from ..subdivide import subdivide
from .abaqus import read_abaqus
from .contents import solid_mesh
from .cuts import check_cuts, ordered_cuts
from .gmsh import read_gmsh
from .other_formats import read_with_meshio
from .soundness import check_solid

_READERS = {".inp": read_abaqus, ".msh": read_gmsh}


def read_mesh(part: MeshFile) -> SectorMesh:
    """Read, check and subdivide the mesh. Every error names the file."""
    path = Path(part.path)
    try:
        mesh = _checked(part, path)
    except CaseError as error:
        raise (error if str(path) in str(error) else CaseError(f"{path}: {error}")) from None
    for _ in range(part.subdivisions or 0):
        mesh = subdivide(mesh)
    return mesh


def _checked(part: MeshFile, path: Path) -> SectorMesh:
    if part.sectors < 1:
        raise CaseError(f"`sectors` is {part.sectors}, but must be at least 1.")
    contents = _READERS.get(path.suffix.lower(), read_with_meshio)(path)
    mesh, labels = solid_mesh(contents)
    if mesh.points.shape[1] != 3 or not np.isfinite(mesh.points).all():
        raise CaseError("Some of its nodes lack three finite coordinates. Export it again.")
    points = to_solver_axes(mesh.points.astype(float) * part.length_scale, part.axis)
    mesh = replace(mesh, points=points, sectors=part.sectors)
    warnings = [*contents.warnings, *check_solid(mesh, labels)]
    if part.cyclic is not None:
        mesh = replace(mesh, cyclic=ordered_cuts(mesh, part.cyclic, part.axis))
    return replace(mesh, warnings=(*warnings, *check_cuts(mesh)))
