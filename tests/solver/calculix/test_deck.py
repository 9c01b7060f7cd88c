from dataclasses import replace

import numpy as np
import pytest
from blisk.solver.calculix.cards import line
from blisk.solver.calculix.deck import write_deck
from blisk.solver.calculix.results import has_calculix, run_calculix
from blisk.solver.case import (
    BuiltInPart,
    Case,
    Conduction,
    Convection,
    HeldTemperature,
    MeshFile,
    Pressure,
    RadialLaw,
    Support,
)
from blisk.solver.defaults import DEFAULT_MATERIAL, default_case
from blisk.solver.errors import CaseError
from blisk.solver.mesh.loading import sector_mesh
from hypothesis import given
from hypothesis import strategies as st

from tests.solver.calculix.cases import blade_case, disc_case
from tests.solver.calculix.comparison import calculix_checks
from tests.solver.check import failed
from tests.solver.mapped_meshes import CELL_TYPES, ring_sector, solid_sector
from tests.solver.mesh_files import saved
from tests.solver.samples import with_tables

needs_ccx = pytest.mark.skipif(
    not has_calculix(), reason="CalculiX (ccx) is not installed; on Debian: calculix-ccx"
)


def ring_case(folder, cell_type="hexahedron20", skew=0.0, counts=(10, 2, 1), **settings):
    part = saved(ring_sector(cell_type, counts, skew=skew), folder, "x", 1e-3)
    return Case(part, **{"material": DEFAULT_MATERIAL, **settings})


@needs_ccx
@pytest.mark.parametrize("tables", [False, True])
def test_a_whole_mission_agrees(tmp_path, tables):
    case = disc_case(tmp_path)
    assert not failed(calculix_checks("disc", with_tables(case) if tables else case))


@needs_ccx
def test_a_blade_in_the_coupled_cascade_agrees(tmp_path):
    assert not failed(calculix_checks("blade", blade_case(tmp_path)))


@needs_ccx
@pytest.mark.parametrize("blade_only", [False, True])
def test_the_built_in_part_agrees_in_a_steady_state(blade_only):
    case = default_case("coarse")
    gas = replace(case.gas, temperature=(1150.0,), inlet_velocity=(168.0,), inlet_pressure=(6e5,))
    films = (
        Convection("blade", (1150.0,)),
        Convection("front", (700.0,), 1500.0),
        Convection("back", (700.0,), 1500.0),
    )
    case = replace(case, time=(0.0,), speed=(1168.0,), gas=gas, thermal=Conduction(films))
    if blade_only:
        case = replace(case, part=BuiltInPart(resolution="coarse", blade_only=True), supports=())
    assert not failed(calculix_checks("built in", case))


@needs_ccx
@pytest.mark.parametrize("skew", [0.0, 0.3])
@pytest.mark.parametrize("cell_type", CELL_TYPES)
def test_every_cell_type_agrees_with_matching_cuts_or_not(tmp_path, cell_type, skew):
    thermal = Conduction((Convection("rim", (900.0,), 800.0),), (HeldTemperature("bore", (500.0,)),))
    case = ring_case(tmp_path, cell_type, skew, (24, 3, 1), speed=(1500.0,), thermal=thermal)
    # A linear tetrahedron's stress is constant, and CalculiX does not average it with the next sector's.
    assert not failed(
        calculix_checks(cell_type, case, leave_out=("low", "high") if cell_type == "tetra" else ())
    )


@needs_ccx
@pytest.mark.parametrize(
    "settings",
    [
        {"gravity": 5e4, "supports": (Support("bore"),)},
        {"gravity": 5e4, "gravity_direction": "tangential", "supports": (Support("bore"),)},
        {"pressures": (Pressure("front", (1e6,)), Pressure("rim", (2e6,)), Pressure("rim", (3e6,)))},
        {"speed": (900.0,), "supports": (Support("bore", ("radial",)), Support("front", ("axial",)))},
        {
            "time": (5.0, 9.0),
            "thermal": RadialLaw((300.0, 500.0), (400.0, 900.0)),
            "material": with_tables(default_case()).material,
        },
        {
            "time": (100.0, 130.0, 200.0),
            "counts": (40, 1, 2),
            "speed": (0.0, 800.0, 300.0),
            "thermal": Conduction(
                (Convection("front", (600.0, 900.0, 500.0), 900.0), Convection("front", (400.0,) * 3, 300.0)),
                (HeldTemperature("bore", (450.0, 550.0, 500.0)),),
                initial_temperature=450.0,
            ),
        },
    ],
    ids=[
        "weight",
        "tangential weight",
        "unheld pressures",
        "sliding supports",
        "radial law",
        "warm late start",
    ],
)
def test_each_kind_of_load_agrees(tmp_path, settings):
    assert not failed(calculix_checks("ring", ring_case(tmp_path, **settings)))


@needs_ccx
@pytest.mark.parametrize("cell_type", ["hexahedron", "hexahedron20"])
def test_thermal_strain_agrees_in_cells_far_thicker_than_the_heated_layer(tmp_path, cell_type):
    films = Convection("rim", (1200.0,), 2e4), Convection("front", (300.0,), 5e3)
    assert not failed(
        calculix_checks("ring", ring_case(tmp_path, cell_type, counts=(5, 2, 1), thermal=Conduction(films)))
    )


@needs_ccx
def test_a_failure_of_calculix_is_raised(tmp_path):
    (tmp_path / "bad.inp").write_text("*STEP\n*STATIC\n*BOUNDARY\nNOWHERE, 1, 1\n*END STEP\n")
    with pytest.raises(RuntimeError, match="CalculiX failed"):
        run_calculix(tmp_path / "bad.inp")


def test_the_deck_holds_the_mesh_and_a_static_step_for_each_mission_point(tmp_path):
    case, path = default_case("coarse"), tmp_path / "deck.inp"
    write_deck(case, path)
    text, mesh = path.read_text(), sector_mesh(case.part)
    assert (text.count("*STATIC"), text.count("*HEAT TRANSFER")) == (len(case.time), len(case.time) - 1)
    assert max(map(len, text.splitlines())) <= 256
    again = sector_mesh(MeshFile(str(path), "", sectors=mesh.sectors, cyclic=("master", "dependent")))
    assert np.array_equal(again.cells, mesh.cells)
    assert again.points == pytest.approx(mesh.points, abs=1e-11)


def test_a_bad_case_writes_nothing(tmp_path):
    with pytest.raises(CaseError, match="no set 'hub'"):
        write_deck(ring_case(tmp_path, supports=(Support("hub"),)), tmp_path / "deck.inp")
    assert not (tmp_path / "deck.inp").exists()


@given(st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False))
def test_any_number_fits_a_field_of_calculix(number):
    text = line(number)
    assert len(text) <= 20 and "." in text
    assert float(text) == pytest.approx(number, rel=1e-11, abs=0)


@needs_ccx
@pytest.mark.parametrize("skew", [0.0, 0.3])
def test_a_disc_without_a_bore_agrees(tmp_path, skew):
    part = saved(solid_sector(skew), tmp_path)
    thermal = Conduction((Convection("rim", (900.0,), 800.0), Convection("back", (500.0,), 50.0)))
    assert not failed(
        calculix_checks("solid", Case(part, DEFAULT_MATERIAL, speed=(1500.0,), thermal=thermal))
    )
