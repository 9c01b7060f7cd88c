"""A newcomer's first steps, in a clean environment outside the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.workflow.projects import ROOT

pytestmark = pytest.mark.xdist_group("installation")

CLEAN = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
SOURCES = ("solver", "surrogate", "reliability", "workflow", "examples")
FILES = ("pyproject.toml", "README.md", "LICENSE", "Snakefile", "config.yaml", ".gitignore")


def call(folder, *words):
    done = subprocess.run(list(map(str, words)), cwd=folder, env=CLEAN, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-4000:]
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in SOURCES:
        shutil.copytree(
            ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", "results", ".*")
        )
    for name in FILES:
        shutil.copy(ROOT / name, folder)
    call(folder, "git", "init")
    call(folder, "git", "add", ".")
    call(
        folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "Sources"
    )
    return folder


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment") / "with a space"
    call(folder.parent, sys.executable, "-m", "venv", folder)
    yield folder / "bin"
    shutil.rmtree(folder)


@pytest.mark.parametrize(("source", "example"), [("wheel", "own-mesh"), ("git", "published-runs")])
def test_init_and_run_give_a_report(repository, environment, tmp_path, source, example):
    pip = [environment / "python", "-m", "pip"]
    requirement = f"git+{repository.as_uri()}"
    if source == "wheel":
        call(repository, sys.executable, "-m", "build", "--outdir", tmp_path / "dist")
        requirement = next((tmp_path / "dist").glob("*.whl"))
    call(tmp_path, *pip, "uninstall", "--yes", "blisk-reliability")
    call(tmp_path, *pip, "install", "--no-compile", "--constraint", ROOT / "constraints.txt", requirement)
    call(tmp_path, environment / "blisk", "init", "--example", example)
    assert f"results/{example}/report.html" in call(
        tmp_path, environment / "blisk", "run", "--config", "refine={max_runs: 0}"
    )
    assert "strength" in (tmp_path / "results" / example / "report.html").read_text(encoding="utf-8")
    call(tmp_path, environment / "blisk", "init", "default")
    assert "is valid" in call(tmp_path, environment / "blisk", "check", "default")
    names = call(tmp_path, *pip, "show", "--files", "blisk-reliability").split("Files:")[1].split()
    assert all(name.startswith(("blisk/", "blisk_reliability-", "../")) for name in names)
