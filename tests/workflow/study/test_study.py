"""A study is checked whole, and a message names the place of each mistake."""

import math
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from blisk.workflow.errors import StudyError
from blisk.workflow.planning.plan import Machine
from blisk.workflow.planning.planner import make_plan
from blisk.workflow.study.study import load_study

from tests.workflow.projects import ROOT

BLISK = """
inputs:
  omega: {distribution: normal, mean: 1168 rad/s, std: 35 rad/s}
  rho: {distribution: lognormal, mean: 8210, cov: 0.03}
model: {kind: blisk, mesh: {resolution: coarse}, speed: omega, material: {density: rho}}
limits:
  strength: {response: stress, max: 900 MPa}
"""
FORMULA = """
inputs:
  R: {distribution: normal, mean: 4, std: 1}
  S: {distribution: uniform, lower: 1, upper: 3}
model: {kind: expression, responses: {margin: R - S}}
limits:
  failure: {response: margin, min: 0}
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(text):
        (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
        return load_study(tmp_path / "study.yaml")

    return load


def blisk(old, new):
    assert old in BLISK
    return BLISK.replace(old, new)


def model(keys):
    return blisk("speed: omega", f"speed: omega, {keys}")


MISTAKES = {
    "'limts' is not a key here. Did you mean 'limits'": blisk("limits", "limts"),
    "model.material: 'densty'.*Did you mean 'density'": blisk("density", "densty"),
    "model.kind.*Did you mean 'blisk'": blisk("kind: blisk", "kind: blisc"),
    "inputs.rho.distribution.*Did you mean 'lognormal'": blisk("lognormal", "log-normal"),
    "inputs.omega: mean: the unit 'MPa' does not convert to rad/s": blisk("1168 rad/s", "1168 MPa"),
    "limits.strength: max: the unit 'mm' does not convert to Pa": blisk("900 MPa", "900 mm"),
    "model.speed: 'omga' is not an input. Did you mean 'omega'": blisk("speed: omega", "speed: omga"),
    "the input 'omega' is used as": blisk("density: rho", "density: omega"),
    "no response 'stres'. Did you mean 'stress'": blisk("response: stress", "response: stres"),
    "its limit is a `min`": blisk("stress, max: 900 MPa", "life, max: 900"),
    "either `max` or `min`": blisk("max: 900 MPa", "max: 900 MPa, min: 1"),
    "(?i)bore.*rim|rim.*bore": model("geometry: {bore_radius: 300 mm}"),
    r"sample \d+ \(.*rho = -.*density": blisk(
        "lognormal, mean: 8210, cov: 0.03", "normal, mean: 8210, cov: 2"
    ),
    "model.gas.inlet_velocity": model("gas: {temperature: 1000 K}"),
    "model.window misses the run": model("mission: default, window: [300, 400]"),
    "2 values for 3 times": model("mission: {time: [0, 1, 2], speed: [0, 1]}"),
    "cannot read .*absent.inp": blisk("resolution: coarse", "file: absent.inp"),
    "inputs.S:.*lower": FORMULA.replace("lower: 1, upper: 3", "lower: 3, upper: 1"),
    "correlation: 'T' is not an input": FORMULA + "correlation: [[R, T, 0.5]]",
    "correlation: ": FORMULA + "correlation: [[R, S, 0.999]]",
    "'fail' is not a limit": FORMULA + "systems: {both: {all: [fail]}}",
    "design.samples: .*100000": FORMULA + "design: {samples: 1e9}",
    "direct.samples": FORMULA + "direct: {samples: 1e12}",
    "need at least 5 runs": FORMULA + "design: {samples: 2}\nsurrogates: [ersm]\nrefine: {max_runs: 0}",
    "ersm has no option `degree`": FORMULA + "surrogates: [{kind: ersm, degree: 3}]",
    "name: '../x' cannot name a folder": FORMULA + "name: ../x",
    "name: '/tmp/x' cannot name a folder": FORMULA + "name: /tmp/x",
    "results/runs/ holds": FORMULA + "name: runs",
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named_before_any_solve(load, tmp_path, message):
    with pytest.raises(StudyError, match=message):
        make_plan(load(MISTAKES[message]), Machine())
    assert not (tmp_path / "results").exists()


def test_a_factorial_design_that_would_explode_offers_its_axial_part(load):
    study = yaml.safe_load(FORMULA) | {"design": {"method": "factorial"}}
    study["inputs"] |= {f"x{i}": {"distribution": "normal", "mean": 0, "std": 1} for i in range(10)}
    with pytest.raises(StudyError, match="`method: axial`"):
        make_plan(load(yaml.safe_dump(study)), Machine())


def test_doubtful_inputs_get_a_warning(load):
    assert load(blisk("density: rho", "density: 8000")).warnings == ["inputs.rho is not used by the model."]
    assert "`std` has no unit" in load(blisk("1168 rad/s, std: 35 rad/s", "11150 rpm, std: 300")).warnings[0]
    assert not load(BLISK).warnings


def test_letters_from_a_guessed_code_page_get_a_warning(tmp_path):
    (tmp_path / "study.yaml").write_bytes((FORMULA + "description: Диск").encode("cp1251"))
    assert "read as Windows-1252" in load_study(tmp_path / "study.yaml").warnings[0]
    for text, encoding in (("Диск", "utf-16"), ("Диск", "utf-8"), ("20 °C", "cp1252")):
        (tmp_path / "study.yaml").write_bytes(f"{FORMULA}description: {text}".encode(encoding))
        assert not load_study(tmp_path / "study.yaml").warnings


def test_speeds_and_temperatures_in_other_units(load):
    omega = load(blisk("1168 rad/s, std: 35 rad/s", "200 Hz, std: 60 rpm")).inputs["omega"].marginal
    assert (omega.mean, omega.std) == pytest.approx((200 * math.tau, math.tau))
    text = FORMULA.replace("mean: 4, std: 1", "mean: 900 degC, std: 20 degC")
    temperature = load(text).inputs["R"].marginal
    assert (temperature.mean, temperature.std) == pytest.approx((1173.15, 20))


def test_inputs_scale_the_missions_profiles(load):
    study = load(model("mission: default"))
    nominal, fast = (study.model.case({"omega": omega, "rho": 8210}) for omega in (1168, 1200))
    assert (len(fast.time), fast.time[-1], fast.time[np.argmax(fast.speed)]) == (12, 215, 165)
    assert fast.speed == pytest.approx(np.array(nominal.speed) * 1200 / 1168)


def test_only_physics_names_a_run(load):
    def key(text):
        study = load(text)
        return study.model.key(study.nominal)

    same = model("mission: default")
    assert key(same) == key(model("mission: default, window: [0, 100], fatigue: {strength_exponent: -0.2}"))
    assert key(same) == key(same.replace("900 MPa", "1 GPa").replace("omega", "w") + "name: other\nseed: 7")
    assert key(same) == key(same.replace("mean: 8210", "mean: 8.21 g/cm^3"))
    assert key(same) != key(model("mission: default, time_step: 2 s")) != key(BLISK)


def test_a_mesh_is_known_by_its_content(load, tmp_path):
    def key():
        study = load((ROOT / "examples/own-mesh/config.yaml").read_text())
        return study.model.key(study.nominal)

    mesh = Path(shutil.copy(ROOT / "examples/own-mesh/sector.inp", tmp_path))
    first = key()
    os.utime(mesh, (0, 0))
    assert key() == first
    mesh.write_text(mesh.read_text().replace("1", "2", 1))
    assert key() != first


def test_missions_and_material_tables_as_users_save_them(load, tmp_path):
    (tmp_path / "mission.csv").write_bytes("Time [min];Speed [rpm]\r\n0;0\r\n1,5;9000\r\n".encode("utf-16"))
    (tmp_path / "modulus.txt").write_bytes(
        "Temperature [°C]\tYoung's modulus [GPa]\n20\t200\n600\t165\n".encode("cp1252")
    )
    saved = model("mission: mission.csv").replace("rho}", "rho, youngs_modulus: {table: modulus.txt}}")
    clean = model("mission: {time: [0, 90], speed: [0, 1]}")
    clean = clean.replace("rho}", "rho, youngs_modulus: {table: [[293.15, 2e11], [873.15, 1.65e11]]}}")
    first, second = load(saved), load(clean)
    assert first.model.case(first.nominal) == second.model.case(second.nominal)
    (tmp_path / "modulus.txt").write_text("temperature,youngs_modulus\n293.15,2e11\n873.15,1.6e11\n")
    assert load(saved).model.key(first.nominal) != first.model.key(first.nominal)
