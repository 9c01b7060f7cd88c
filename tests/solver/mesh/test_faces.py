import numpy as np
import pytest
from blisk.solver.errors import CaseError
from blisk.solver.mesh.axes import to_solver_axes, to_user_axes, turned
from blisk.solver.mesh.faces import face_quadrature, outer_faces
from blisk.solver.mesh.interpolation import face_weights
from blisk.solver.mesh.sets import set_nodes, surface_faces
from blisk.solver.mesh.shapes import CELL_SHAPES
from hypothesis import given
from hypothesis import strategies as st

from tests.solver.mapped_meshes import CELL_TYPES, mapped_mesh, ring_sector


@given(st.sampled_from(CELL_TYPES), st.tuples(*[st.floats(0, 1)] * 3))
def test_shape_functions_reproduce_position_and_its_gradient(cell_type, local):
    shape = CELL_SHAPES[cell_type]
    assert shape.values(np.array(local)) @ shape.nodes == pytest.approx(local, abs=1e-12)
    assert shape.gradients(np.array(local)) @ shape.nodes == pytest.approx(np.eye(3), abs=1e-12)


@pytest.mark.parametrize("cell_type", CELL_TYPES)
def test_outer_faces_enclose_the_volume_with_outward_normals(cell_type):
    mesh = mapped_mesh(lambda u, v, w: (2 * u + v, 3 * v, 4 * w + u), (2, 1, 2), (), cell_type)
    quadrature = face_quadrature(mesh, outer_faces(mesh.cells, cell_type))
    assert np.einsum("fqx,fqy->xy", quadrature.points, quadrature.normals) == pytest.approx(24 * np.eye(3))


@pytest.mark.parametrize("cell_type", CELL_TYPES)
@pytest.mark.parametrize("skew", [0.0, 0.4])
def test_face_weights_are_exact_for_linear_fields(cell_type, skew):
    mesh = ring_sector(cell_type, skew=skew)
    targets = turned(mesh.points[mesh.node_sets["high"]], -np.pi / 6)
    weights = face_weights(mesh, mesh.node_sets["low"], targets)
    assert weights @ mesh.points == pytest.approx(targets, abs=1e-9)
    assert (weights.nnz == len(targets)) == (skew == 0)


def test_face_weights_refuse_targets_off_the_face():
    mesh = ring_sector()
    with pytest.raises(CaseError, match="do not cover each other"):
        face_weights(mesh, mesh.node_sets["low"], mesh.points[mesh.node_sets["high"]])


def test_sets_are_found_in_any_case_and_cut_faces_carry_no_load():
    mesh = ring_sector()
    mesh.node_sets["all"] = np.arange(len(mesh.points))
    assert len(set_nodes(mesh, "BORE")) == 13
    assert len(surface_faces(mesh, "All")) == 2 * 8 + 2 * 2
    with pytest.raises(CaseError, match=r"no set 'bor'. Did you mean 'bore'\? Its sets are: all, back, bore"):
        set_nodes(mesh, "bor")
    with pytest.raises(CaseError, match="no whole element face"):
        surface_faces(mesh, "low")


@pytest.mark.parametrize("axis", "xyz")
def test_the_axis_becomes_z_by_a_rotation(axis):
    rotation = to_solver_axes(np.eye(3), axis)
    assert list(rotation["xyz".index(axis)]) == [0, 0, 1]
    assert np.linalg.det(rotation) == 1
    assert (to_user_axes(rotation, axis) == np.eye(3)).all()
