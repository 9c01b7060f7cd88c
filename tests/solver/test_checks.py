from dataclasses import replace

import pytest
from blisk.solver.case import Conduction, Convection, Property, RadialLaw
from blisk.solver.checks import check_case
from blisk.solver.errors import CaseError


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"density": -1.0}, "material.density is -1"),
        ({"density": float("nan")}, "material.density is nan"),
        ({"poisson_ratio": 0.5}, "poisson_ratio is 0.5"),
        ({"youngs_modulus": Property(163.0)}, "A bare number is in Pa"),
        ({"expansion": Property(14.0)}, "a metal has about 1e-5"),
        ({"expansion": None}, "needs material.expansion"),
        ({"specific_heat": None}, "needs material.specific_heat"),
        ({"conductivity": Property(1.0, ((400.0, 20.0), (300.0, 10.0)))}, "rising temperature"),
        ({"conductivity": Property(-0.1, ((300.0, 20.0),))}, "material.conductivity is -2"),
    ],
)
def test_a_material_outside_physics_is_named(nominal, change, message):
    with pytest.raises(CaseError, match=message):
        check_case(replace(nominal, material=replace(nominal.material, **change)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"time": (0.0, 5.0, 5.0)}, "later than the last"),
        ({"time_step": 0.01}, "Raise time_step"),
        ({"speed": (1.0, 2.0)}, "speed has 2 values, but the mission has 12"),
        ({"speed": (-1.0,) * 12}, "speed is -1"),
        ({"gas": None}, "Convection on blade needs a coefficient"),
        ({"thermal": Conduction((Convection("bore", (-20.0,) * 12, 5.0),))}, "at bore in K is -20"),
        ({"thermal": RadialLaw((300.0,) * 12, (400.0,) * 12, 0.0)}, "exponent is 0"),
        ({"time": (0.0,), "speed": None, "gas": None, "thermal": Conduction()}, "steady temperature needs"),
    ],
)
def test_an_impossible_mission_is_named(nominal, change, message):
    with pytest.raises(CaseError, match=message):
        check_case(replace(nominal, **change))
