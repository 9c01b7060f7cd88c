"""The Python interface, on results and runs that the first release stored. Every later one must open them."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from blisk.solver.extraction import extract
from blisk.solver.fatigue import Fatigue
from blisk.solver.run import Run
from blisk.workflow.api import StudyError, load_results, solve_sample
from blisk.workflow.storage.store import Store

STORED = Path(__file__).with_name("storage") / "format-1"


@pytest.fixture(scope="module")
def results():
    """Of the study beside them, where stress = 2 load + extra."""
    return load_results(STORED / "study")


def test_the_summary_and_the_samples(results):
    assert results.summary["format"] == 1
    assert results.summary["limits"]["failure"]["pf"] == pytest.approx(1.35e-3, rel=0.05)
    samples = results.samples
    assert samples.stress.to_numpy() == pytest.approx(2 * samples.load + samples.extra)


@pytest.mark.parametrize("surrogate", [None, "ersm", "wr_ersm", "quadratic", "estm", "kriging", "pce"])
def test_each_surrogate_predicts_the_plane(results, surrogate):
    predicted = results.predict("stress", {"load": [[9], [11]], "extra": [0, 1, 2]}, surrogate)
    assert predicted == pytest.approx(np.array([[18, 19, 20], [22, 23, 24]]), rel=1e-3)


def test_grenn_gives_a_weighted_mean_of_nearby_runs(results):
    low, high = results.predict("stress", {"load": [8, 12]}, "grenn")
    assert results.samples.stress.min() <= low < high <= results.samples.stress.max()


def test_mistakes_are_named_and_extrapolation_is_announced(results):
    with pytest.raises(StudyError, match="Did you mean 'load'"):
        results.predict("stress", {"laod": 1})
    with pytest.raises(StudyError, match="Did you mean 'kriging'"):
        results.predict("stress", {}, "krigging")
    with pytest.warns(UserWarning, match="load: outside the range"):
        results.predict("stress", {"load": 40})
    with pytest.raises(StudyError, match="there is no"):
        load_results(STORED)


def test_a_commands_stored_run_is_found_again(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "copy"))
    before = set(Path("runs").rglob("*"))
    assert solve_sample("study.yaml") == {"stress": 21}
    assert set(Path("runs").rglob("*")) == before


def test_a_stored_finite_element_run_opens_whole():
    store = Store(STORED / "blisk-runs")
    (path,) = store.folder.glob("??/*.npz")
    extrema = extract(Run.from_arrays(store.load(path.stem)), None, Fatigue())
    # The run is a spin-up without heat, so its worst instant is the last, and strain is stress over modulus.
    assert extrema["stress"].time == extrema["life"].time == 10
    assert extrema["strain"].value == pytest.approx(extrema["stress"].value / 163e9, rel=1e-5)
