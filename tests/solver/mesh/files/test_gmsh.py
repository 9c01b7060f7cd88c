"""The folder gmsh holds one ring, as Gmsh 4.15 saved it: 30° about y, radii 50 and 200 mm, 20 mm thick.

A file's name gives the cells, their order, the format, and `all` for Mesh.SaveAll.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from blisk.solver.case import Case, Material, MeshFile, Property
from blisk.solver.engine import Solver
from blisk.solver.errors import CaseError
from blisk.solver.mesh.faces import face_quadrature
from blisk.solver.mesh.files.reader import read_mesh
from blisk.solver.mesh.sets import surface_faces

FOLDER = Path(__file__).parent / "gmsh"
QUADRATIC = [
    "tet2-4.1.msh",
    "hex2.inp",
    *(f"hex2-{v}.msh" for v in ("2.2", "2.2-binary", "4.1", "4.1-binary", "4.1-all")),
]
FLAT_SIDE, RIM = np.pi / 12 * (0.2**2 - 0.05**2), np.pi / 6 * 0.2 * 0.02


def part(name):
    cuts = ("cut_a", "CUT_B") if name.endswith(".inp") else ("cut a", "CUT B")
    return MeshFile(str(FOLDER / name), "", 1e-3, "y", 12, cuts)


def area(mesh, name):
    return face_quadrature(mesh, surface_faces(mesh, name)).areas.sum()


def edited(folder, name, old, new):
    content = (FOLDER / name).read_bytes()
    assert old in content
    (folder / name).write_bytes(content.replace(old, new))
    return replace(part(name), path=str(folder / name))


@pytest.mark.parametrize("name", QUADRATIC)
def test_curved_edges_and_overlapping_groups_are_kept(name):
    mesh = read_mesh(part(name))
    assert [area(mesh, each) for each in ("Rim", "Faces", "Wetted")] == pytest.approx(
        [RIM, 2 * FLAT_SIDE, RIM + 2 * FLAT_SIDE], rel=1e-4
    )
    assert len(mesh.node_sets["disc"]) == len(mesh.points)
    assert not mesh.warnings


@pytest.mark.parametrize("name", ["tet2-4.1.msh", "hex2-2.2.msh"])
def test_the_spinning_ring_has_the_bore_stress_of_theory(name):
    run = Solver().solve(Case(part(name), Material(7800.0, Property(210e9), 0.3), speed=(1000.0,)))
    assert run.peaks[0, 0] == pytest.approx(7800e6 / 4 * (3.3 * 0.2**2 + 0.7 * 0.05**2), rel=0.02)


@pytest.mark.parametrize(("name", "cells"), [("tet1-2.2.msh", "tetrahedra"), ("hex1-4.1.msh", "bricks")])
def test_linear_cells_get_a_warning(name, cells):
    (warning,) = read_mesh(part(name)).warnings
    assert f"Linear {cells} are too stiff" in warning


@pytest.mark.parametrize("name", ["hex2-2.2.msh", "hex2-4.1.msh"])
def test_windows_line_ends_and_names_in_a_code_page_are_read(tmp_path, name):
    assert area(read_mesh(edited(tmp_path, name, b"\n", b"\r\n")), "rim") == pytest.approx(RIM, rel=1e-4)
    renamed = edited(tmp_path, name, b'"Rim"', '"Außen"'.encode("cp1252"))
    assert area(read_mesh(renamed), "Außen") == pytest.approx(RIM, rel=1e-4)


def test_files_that_cannot_be_read_say_what_to_do(tmp_path):
    with pytest.raises(CaseError, match=r"without Mesh\.SaveAll"):
        read_mesh(part("hex2-4.1-binary-all.msh"))
    with pytest.raises(CaseError, match=r"format 2\.2 or 4\.1"):
        read_mesh(edited(tmp_path, "hex2-4.1.msh", b"4.1 0 8", b"4 0 8"))


@pytest.mark.parametrize(
    "name", ["hex2-2.2.msh", "hex2-4.1.msh", "hex2-2.2-binary.msh", "hex2-4.1-binary.msh", "hex2.inp"]
)
def test_a_file_that_breaks_off_is_refused(tmp_path, name):
    content = (FOLDER / name).read_bytes()
    for share in np.linspace(0, 0.9, 19):
        (tmp_path / name).write_bytes(content[: int(share * len(content))])
        with pytest.raises(CaseError, match=name):
            read_mesh(replace(part(name), path=str(tmp_path / name)))
