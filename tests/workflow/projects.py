"""A user's project folder, driven through the real commands."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
import yaml

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.executable).parent

# stress = 2 load + extra. It notes each call in calls.txt, and obeys the control files that a test puts down.
SOLVER = """
import json, os, sys, time
home = os.path.dirname(os.path.abspath(__file__))
inputs = json.load(open("inputs.json"))
with open(os.path.join(home, "calls.txt"), "a") as calls:
    calls.write(json.dumps(inputs) + "\\n")
def control(name):
    path = os.path.join(home, name)
    return float(open(path).read()) if os.path.exists(path) else float("inf")
while len(open(os.path.join(home, "calls.txt")).readlines()) > control("hang_after"):
    open(os.path.join(home, "hanging"), "w").close()
    time.sleep(0.05)
if inputs["load"] > control("crash_above"):
    sys.exit("the mesh tore")
json.dump({"stress": 2 * inputs["load"] + inputs["extra"]}, open("outputs.json", "w"))
"""


def command_study(**changes):
    """stress is N(21, 5), so that P(stress > 36) = Φ(−3)."""
    return {
        "name": "study",
        "inputs": {
            "load": {"distribution": "normal", "mean": 10, "std": 2},
            "extra": {"distribution": "normal", "mean": 1, "std": 3},
        },
        "model": {"kind": "command", "command": "{python} -S {study_dir}/solve.py", "files": ["solve.py"]},
        "design": {"method": "sobol", "samples": 8},
        "refine": {"max_runs": 0},
        "surrogates": ["ersm"],
        "limits": {"failure": {"response": "stress", "max": 36}},
    } | changes


class Project:
    def __init__(self, folder, study=None, environment=None, prefix=()):
        self.folder, self.prefix = Path(folder), list(prefix)
        self.environment = {**os.environ, **(environment or {})}
        self.folder.mkdir(parents=True, exist_ok=True)
        if study:
            self.write(study)
            (self.folder / "solve.py").write_text(SOLVER)

    def __truediv__(self, name):
        return self.folder / name

    def write(self, study, name="config.yaml"):
        (self / name).write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")

    def copy_to(self, folder):
        shutil.copytree(self.folder, folder)
        return Project(folder)

    def start(self, *words, program="blisk"):
        return subprocess.Popen(
            [*self.prefix, BIN / program, *map(str, words)],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def call(self, *words, program="blisk", fails=False):
        return finished(self.start(*words, program=program), fails)

    def run(self, *words, fails=False):
        return self.call("run", *words, fails=fails)

    def snakemake(self, *words, fails=False):
        return self.call(
            "--snakefile", ROOT / "Snakefile", "--cores", 2, *words, program="snakemake", fails=fails
        )

    def calls(self):
        """The inputs of every real call of the solver."""
        path = self / "calls.txt"
        return path.read_text().splitlines() if path.exists() else []

    def stored(self):
        """Each stored run, with the time at which it was written."""
        return {path: path.stat().st_mtime_ns for path in (self / "results/runs").glob("??/*.npz")}

    def summary(self, name="study"):
        return json.loads((self / f"results/{name}/summary.json").read_text(encoding="utf-8"))

    def samples(self, name="study"):
        return pd.read_csv(self / f"results/{name}/samples.csv")


def finished(process, fails=False):
    try:
        output = process.communicate(timeout=900)[0]
    except subprocess.TimeoutExpired:
        kill_tree(process)
        raise
    assert bool(process.returncode) == fails, output[-6000:]
    assert "Traceback" not in output, output[-6000:]
    return output


def wait_for(condition, process=None, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert process is None or process.poll() is None, process.communicate()[0]
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def family(process):
    """The command line of each process that descends from `process`."""
    lines = {}
    for child in psutil.Process(process.pid).children(recursive=True):
        with suppress(psutil.Error):
            lines[child] = child.cmdline()
    return lines


def kill_tree(process):
    """kill -9, as when the machine goes down: Snakemake, its jobs and their solvers."""
    os.kill(process.pid, signal.SIGSTOP)
    children = family(process)
    process.kill()
    for child in children:
        with suppress(psutil.Error):
            child.kill()
    process.communicate()


def finished_rules(output):
    return [
        line.split("Rule: ")[1].rstrip(")")
        for line in output.splitlines()
        if line.startswith("Finished jobid")
    ]
