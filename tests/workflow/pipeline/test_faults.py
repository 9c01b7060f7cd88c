"""Whatever goes wrong, the same command finishes the study with the numbers of an undisturbed run."""

import pandas as pd
import pytest
from scipy.stats import norm

from tests.workflow.projects import Project, command_study, family, finished, kill_tree, wait_for

pytestmark = pytest.mark.xdist_group("faults")

REFINED = command_study(refine={"max_runs": 40}, surrogates=["kriging"])


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("undisturbed"), REFINED)
    project.run("reliability")
    return project


def test_refinement_verifies_the_answer_of_theory(undisturbed):
    summary = undisturbed.summary()
    assert summary["limits"]["failure"]["verdict"] == "verified"
    assert summary["limits"]["failure"]["pf"] == pytest.approx(norm.cdf(-3), rel=0.1)
    assert 9 < summary["runs"]["total"] == len(undisturbed.calls()) <= 49


def test_another_limit_is_refined_anew(undisturbed, tmp_path):
    project = undisturbed.copy_to(tmp_path / "copy")
    project.write(REFINED | {"limits": {"failure": {"response": "stress", "max": 46}}})
    project.run("reliability")
    assert project.summary()["limits"]["failure"]["pf"] == pytest.approx(norm.cdf(-5), rel=0.1)
    assert project.samples().stress.max() > 44
    assert len(set(project.calls())) == len(project.calls())


def test_kills_during_solve_fit_and_refine_lose_no_run(undisturbed, tmp_path):
    project = Project(tmp_path, REFINED)

    def killed_after(calls):
        (project / "hanging").unlink(missing_ok=True)
        (project / "hang_after").write_text(str(calls))
        process = project.start("run", "reliability", "--cores", 1)
        wait_for((project / "hanging").exists, process)
        assert "already running" in project.run("reliability", fails=True)
        kill_tree(process)
        (project / "hang_after").unlink()

    killed_after(4)
    assert len(project.stored()) == 4
    assert "design: 4 done, 0 failed, 5 pending" in project.call("status")

    process = project.start("run", "fit")
    wait_for(
        lambda: any(
            "blisk.workflow.stages" in line and line[-1] == "fit" for line in family(process).values()
        ),
        process,
    )
    kill_tree(process)
    assert len(project.stored()) == 9

    killed_after(11)
    assert len(project.stored()) == 10
    assert "refinement round 1: 1 done" in project.call("status")

    project.run("reliability")
    assert project.summary() == undisturbed.summary()
    # Only the two runs that were under way were started twice.
    assert len(project.calls()) == len(undisturbed.calls()) + 2


def test_failed_runs_stop_the_study_after_the_others_and_alone_are_tried_again(undisturbed, tmp_path):
    project = Project(tmp_path, REFINED)
    design = undisturbed.samples()[:9]
    crashing = int((design.load > 11).sum())
    (project / "crash_above").write_text("11")
    output = project.run(fails=True)
    assert f"{crashing} of 9 runs failed" in output
    assert len(project.calls()) == 9
    assert len(project.stored()) == 9 - crashing
    log = output.split("log: ")[-1].splitlines()[0]
    assert "the mesh tore" in (project / log).read_text()
    assert (project.samples().status == "failed").sum() == crashing
    assert f"{crashing} failed" in project.call("status")

    (project / "crash_above").unlink()
    project.run("extract")
    assert len(project.calls()) == 9 + crashing
    pd.testing.assert_frame_equal(project.samples(), design)


def test_a_study_that_goes_on_accounts_for_runs_that_fail_where_the_part_does(tmp_path):
    project = Project(tmp_path, REFINED | {"on_failure": "continue", "refine": {"max_runs": 16}})
    (project / "crash_above").write_text("12.5")
    project.run()
    summary = project.summary()
    limit = summary["limits"]["failure"]
    assert summary["runs"]["failed"] == (project.samples().status == "failed").sum() > 0
    assert limit["verdict"] != "verified"
    assert limit["interval"][0] <= norm.cdf(-3) < limit["interval"][1] / 2
    assert "the command ended with status 1" in (project / "results/study/report.html").read_text()


def test_two_studies_share_one_store_at_once(undisturbed, tmp_path):
    project = Project(tmp_path, REFINED)
    project.write(REFINED | {"name": "other"}, "other.yaml")
    for process in [project.start("run", file, "extract") for file in ("config.yaml", "other.yaml")]:
        finished(process)
    assert len(project.calls()) == 9
    for name in ("study", "other"):
        pd.testing.assert_frame_equal(project.samples(name), undisturbed.samples()[:9])


def test_a_failed_write_leaves_no_partial_run(undisturbed, tmp_path):
    project = Project(tmp_path, REFINED)
    project.run("design")
    order = next(project.folder.glob("results/study/stages/design-*/design.json"))
    job = [
        "-m",
        "blisk.workflow.stages",
        "results/study/stages/plan.json",
        "/dev/null",
        "solve_batch",
        order,
        1,
        1,
    ]
    # No file may pass 512 bytes, which fails a write just as a full disk does.
    cramped = Project(tmp_path, prefix=["sh", "-c", 'ulimit -f 1; exec "$0" "$@"'])
    assert "cannot write" in cramped.call(*job, program="python", fails=True)
    assert not [path for path in (project / "results/runs").rglob("*") if path.is_file()]
    project.run("extract")
    pd.testing.assert_frame_equal(project.samples(), undisturbed.samples()[:9])
