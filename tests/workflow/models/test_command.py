import json

import psutil
import pytest
from blisk.workflow.api import RunError, StudyError, solve_sample

from tests.workflow.projects import Project, command_study, wait_for


@pytest.fixture
def solve(tmp_path, monkeypatch):
    """Solves one sample, in a folder whose name a shell would take for code."""
    project = Project(tmp_path / "it's $(touch hacked) `x` é;")
    monkeypatch.chdir(project.folder)

    def solve(command, study=None, inputs=None, **model):
        project.write(command_study(model={"kind": "command", "command": command, **model}, **study or {}))
        return solve_sample("config.yaml", inputs)

    solve.folder = project.folder
    return solve


def writing(content):
    return ["{python}", "-S", "-c", "import sys; open('outputs.json', 'w').write(sys.argv[1])", content]


@pytest.mark.parametrize("path", ["{study_dir}/out.json", '"{study_dir}/out.json"', "'{study_dir}/out.json'"])
def test_paths_reach_the_shell_as_text(solve, path):
    (solve.folder / "out.json").write_text('{"stress": 7}')
    assert solve(f"cp {path} outputs.json") == {"stress": 7}
    assert not list(solve.folder.parent.rglob("hacked"))


def test_templates_are_filled_and_an_edit_is_noticed(solve):
    template = solve.folder / "deck.txt"
    template.write_text('{"stress": {load:.2f}, "note": "{{load}}"}')
    assert solve("cp deck.txt outputs.json", inputs={"load": 1.2345}, templates=["deck.txt"]) == {
        "stress": 1.23
    }
    template.write_text('{"stress": {load}}')
    assert solve("cp deck.txt outputs.json", inputs={"load": 1.2345}, templates=["deck.txt"]) == {
        "stress": 1.2345
    }
    template.write_text("{laod}")
    with pytest.raises(StudyError, match="Did you mean 'load'"):
        solve("true", templates=["deck.txt"])


def test_histories_are_reduced_in_the_window_towards_the_limit(solve):
    command = writing(json.dumps({"time": [0, 10, 20], "stress": [1, 5, 3]}))
    assert solve(command) == {"stress": 5}
    assert solve(command, window=[15, 20]) == {"stress": 4}
    assert solve(command, {"limits": {"low": {"response": "stress", "min": 0}}}) == {"stress": 1}
    assert solve(command, {"responses": {"stress": {"unit": "MPa"}}}) == {"stress": 5e6}
    assert len(Project(solve.folder).stored()) == 1


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("exit 3", "status 3"),
        ("kill -s SEGV $$", "signal 11|status 139"),
        (["no-such-solver"], "cannot start"),
        ("true", "wrote no outputs.json"),
        (writing('{"stress": NaN}'), "NaN"),
        (writing('{"stress": [1, null]}'), "neither a finite"),
        (writing('{"Stress": 1}'), "Did you mean 'Stress'"),
        (writing('{"stress": 1'), "not valid JSON"),
    ],
)
def test_a_failed_run_is_reported_and_never_stored(solve, command, cause):
    with pytest.raises(RunError, match=cause):
        solve(command)
    assert not Project(solve.folder).stored()
    assert "Failed" in next(solve.folder.rglob("solver.log")).read_text()


def test_a_time_out_ends_the_whole_process_group(solve):
    with pytest.raises(RunError, match="time-out"):
        solve("sleep 600 & echo $! > {study_dir}/child; wait", timeout="1 s")
    child = int((solve.folder / "child").read_text())

    def is_gone():
        try:
            return psutil.Process(child).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_for(is_gone, seconds=30)


def test_each_retry_has_a_fresh_folder(solve):
    line = (
        "test ! -e litter && touch litter && echo >> {study_dir}/tries"
        """ && test $(wc -l < {study_dir}/tries) = 3 && echo '{"stress": 1}' > outputs.json"""
    )
    assert solve(line, retries=2) == {"stress": 1}
