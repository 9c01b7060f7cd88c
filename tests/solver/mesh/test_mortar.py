import numpy as np
import pytest
from blisk.solver.case import Case, Material, Pressure, Property
from blisk.solver.engine import solve_on
from blisk.solver.mesh.axes import turned
from blisk.solver.mesh.mortar import mortar_weights
from blisk.solver.part import Part
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.solver.mapped_meshes import CELL_TYPES, ring_sector


@settings(max_examples=20)
@given(st.sampled_from(CELL_TYPES), st.floats(-0.6, 0.6))
def test_linear_fields_pass_exactly(cell_type, skew):
    mesh = ring_sector(cell_type, (4, 1, 2), skew=skew)
    low, high = mesh.node_sets["low"], mesh.node_sets["high"]
    weights = mortar_weights(mesh, low, high, np.pi / 6)[high]
    assert weights @ mesh.points == pytest.approx(turned(mesh.points[high], -np.pi / 6), abs=1e-7)
    assert np.ravel(weights.sum(axis=1)) == pytest.approx(1)


@pytest.mark.parametrize("cell_type", CELL_TYPES)
def test_matching_faces_are_tied_node_to_node(cell_type):
    mesh = ring_sector(cell_type)
    assert mortar_weights(mesh, mesh.node_sets["low"], mesh.node_sets["high"], np.pi / 6).nnz == len(
        mesh.node_sets["high"]
    )


@pytest.mark.parametrize("cell_type", ["tetra10", "hexahedron20"])
def test_a_uniform_stress_passes_the_cut_undisturbed(cell_type):
    """The same pressure in the bore and on the rim gives that von Mises stress everywhere."""
    loads = Pressure("bore", (1e8,)), Pressure("rim", (1e8,))
    case = Case(None, Material(7800.0, Property(210e9), 0.3), pressures=loads)
    strain = solve_on(Part(ring_sector(cell_type, (8, 3, 1), skew=0.3)), case)[2].strain
    assert np.abs(strain) * 210e9 == pytest.approx(1e8, rel=0.01)
