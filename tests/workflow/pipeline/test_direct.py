"""Direct simulation samples the model itself: in batches, resumably, and with the reduced model checked."""

import json

import numpy as np
import pytest
from scipy import stats

from tests.workflow.projects import Project, command_study, kill_tree, wait_for

DISC = {
    "name": "study",
    "inputs": {"speed": {"distribution": "normal", "mean": 1000, "std": 30}},
    "model": {"kind": "blisk", "mesh": {"resolution": "coarse"}, "speed": "speed"},
    "surrogates": [],
    "direct": {"samples": 400},
    "limits": {"strength": {"response": "stress", "max": 1e9}},
}


def test_it_counts_the_models_own_failures_through_a_kill_and_failed_runs(tmp_path):
    study = command_study(surrogates=[], direct={"samples": 40}, batch_size=20)
    del study["design"]
    study["limits"]["failure"]["max"] = 24
    project = Project(tmp_path, study)
    (project / "hang_after").write_text("10")
    process = project.start("run", "direct", "--cores", 1)
    wait_for((project / "hanging").exists, process)
    kill_tree(process)
    (project / "hang_after").unlink()

    (project / "crash_above").write_text("12")
    assert "of 40 runs failed" in project.run("direct", fails=True)
    (project / "crash_above").unlink()
    calls = len(project.calls())
    missing = 40 - len(project.stored())
    project.run()
    assert len(project.calls()) == calls + missing + 1  # and the nominal run

    samples = [json.loads(line) for line in set(project.calls())]
    failures = sum(2 * one["load"] + one["extra"] > 24 for one in samples)
    limit = project.summary()["limits"]["failure"]
    assert len(samples) == 41
    assert (limit["pf"], limit["method"], limit["verdict"]) == (failures / 40, "direct", "verified")
    assert limit["interval"] == pytest.approx(tuple(stats.binomtest(failures, 40).proportion_ci()))


def test_reduced_samples_stay_out_of_the_store_and_a_wrong_one_is_caught(tmp_path):
    project = Project(tmp_path, DISC)
    project.run("extract")
    # Stress goes with the square of speed, so this limit is passed at one deviation above the mean.
    allowable = float(project.samples().stress[0]) * 1.03**2
    project.write(DISC | {"limits": {"strength": {"response": "stress", "max": allowable}}})
    project.run("reliability")
    summary = project.summary()
    failures = round(400 * summary["limits"]["strength"]["pf"])
    assert stats.binomtest(failures, 400, stats.norm.cdf(-1)).pvalue > 1e-3
    assert summary["direct"]["reduced"] == 400
    assert len(project.stored()) == 1 + summary["direct"]["spot_check"]["runs"]

    for path in project.folder.glob("results/study/stages/direct_runs-*/*.npz"):
        batch = dict(np.load(path))
        np.savez(path, **batch | {"responses": batch["responses"] * 1.01})
    assert "failed its check" in project.run("direct", "--forcerun", "direct_check", fails=True)
