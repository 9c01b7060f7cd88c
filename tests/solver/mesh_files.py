"""Meshes of the tests as files that a user might hand in."""

from pathlib import Path

import numpy as np
from blisk.solver.case import MeshFile
from blisk.solver.mesh.axes import to_user_axes

EXAMPLE = MeshFile(
    str(Path(__file__).parents[2] / "examples/own-mesh/sector.inp"), "", 1e-3, "y", 24, ("CutLow", "CutHigh")
)


def abaqus_text(mesh, axis="z", scale=1.0, suffix=""):
    """Nodes and elements are numbered downwards with gaps. Sets are node sets, in upper case."""
    labels = node_labels(mesh)
    lines = ["*Heading", "A test mesh", "*Node, nset=Everything"]
    for label, point in zip(labels, (to_user_axes(mesh.points, axis) / scale).tolist(), strict=True):
        lines.append(", ".join(map(repr, [int(label), *point])))
    lines.append(f"*Element, type=C3D{mesh.cells.shape[1]}{suffix}, elset=Solid")
    for label, nodes in zip(element_labels(mesh), labels[mesh.cells], strict=True):
        lines.append(",\n".join(_rows([label, *nodes])))
    for name, nodes in mesh.node_sets.items():
        lines += [f"*Nset, nset={name.upper()}", *_rows(labels[nodes])]
    return "\n".join(lines) + "\n"


def node_labels(mesh):
    return 7 + 3 * np.arange(len(mesh.points))[::-1]


def element_labels(mesh):
    return 100 + 10 * np.arange(len(mesh.cells))[::-1]


def saved(mesh, folder, axis="z", scale=1.0, text=None):
    """The part that stands for `mesh`, written to `folder` as `text` or else as its plain deck."""
    path = Path(folder) / "mesh.inp"
    path.write_text(text or abaqus_text(mesh, axis, scale))
    return MeshFile(str(path), "", scale, axis, mesh.sectors, mesh.cyclic)


def _rows(numbers):
    return [", ".join(map(str, numbers[start : start + 16])) for start in range(0, len(numbers), 16)]
