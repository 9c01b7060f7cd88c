"""Time the full and the reduced model beside CalculiX on the default mission, and print Markdown tables.

The jobs run one after another, each in a fresh process with the same number of threads. At `fine` ours take
about ten minutes, and CalculiX is stopped at its time limit, which makes the ratios lower bounds.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from blisk.solver.calculix.deck import write_deck
from blisk.solver.calculix.results import has_calculix
from blisk.solver.defaults import default_case
from blisk.solver.engine import Solver
from blisk.solver.extraction import extract
from blisk.solver.fatigue import Fatigue
from blisk.solver.reduced.model import ReducedModel

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.solver.samples import SPREADS, fresh_points, sample, training_points, with_tables

FURTHER, CHECKED, TAIL = 4, 5, 5.0


def peak_mb(who=resource.RUSAGE_SELF):
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def responses(run):
    found = extract(run, None, Fatigue())
    return np.array([found["stress"].value, found["life"].value])


def seconds_for(solver, case):
    """To solve the mission and extract its responses."""
    start = time.perf_counter()
    responses(solver.solve(case))
    return time.perf_counter() - start


def full_model(case, further):
    solver = Solver()
    cold = seconds_for(solver, case)
    each = np.mean([seconds_for(solver, sample(case, point)) for point in fresh_points(further)])
    return {"cold": cold, "each": each, "memory": peak_mb(), "nodes": solver.part(case).size}


def random_geometry(case):
    solver, shape = Solver(), case.part.geometry
    parts = (replace(case.part, geometry=replace(shape, web_width=f * shape.web_width)) for f in (0.98, 1.02))
    times = [seconds_for(solver, replace(case, part=part)) for part in parts]
    return {"each": times[-1], "memory": peak_mb()}


def reduced_model(case, count):
    """Samples that the reduced model declines are solved in full, and count in its time."""
    solver, start = Solver(), time.perf_counter()
    model = ReducedModel.build([sample(case, point) for point in training_points()], solver)
    built, points, found, declined = time.perf_counter(), fresh_points(count), [], 0
    for point in points:
        one = sample(case, point)
        run = model.solve(one)
        declined += run is None
        found.append(responses(run or solver.solve(one)))
    times = {"build": built - start, "each": (time.perf_counter() - built) / count}
    stress, life = np.transpose(found)
    groups = {
        "Fresh samples": points[:CHECKED],
        "Highest stresses and shortest lives of those drawn": points[
            np.union1d(stress.argsort()[-CHECKED:], life.argsort()[:CHECKED])
        ],
        f"Samples {TAIL:g} standard deviations out": fresh_points(CHECKED, TAIL, seed=2),
    }
    errors = {
        name: errors_at(model, solver, [sample(case, u) for u in group]) for name, group in groups.items()
    }
    return times | {"declined": declined, "errors": errors, "memory": peak_mb()}


def errors_at(model, solver, cases):
    """The relative errors (answered cases, 2) of stress and life."""
    answered = [(run, case) for case in cases if (run := model.solve(case))]
    return np.reshape([responses(run) / responses(solver.solve(case)) - 1 for run, case in answered], (-1, 2))


def calculix(case, minutes):
    with TemporaryDirectory() as folder:
        deck = Path(folder) / "case.inp"
        write_deck(case, deck)
        # As exported, CalculiX takes about ten times our steps to reach our accuracy. Here it takes ours.
        adaptive = r"DELTMX=.*\n[^,]+,([^,]+),[^,]+,(.+)"
        text, legs = re.subn(adaptive, r"DIRECT\n\2,\1", deck.read_text())
        if legs != len(case.time) - 1:
            raise RuntimeError("The deck's time steps could not be set.")
        deck.write_text(text)
        start, finished = time.perf_counter(), True
        try:
            ended = subprocess.run(
                ["ccx", "-i", deck.stem], cwd=folder, capture_output=True, text=True, timeout=60 * minutes
            )
            if "*ERROR" in ended.stdout or "Job finished" not in ended.stdout:
                raise RuntimeError(f"CalculiX failed:\n{ended.stdout[-500:]}")
        except subprocess.TimeoutExpired:
            finished = False
        seconds = time.perf_counter() - start
        points = deck.with_suffix(".frd").read_text().count(" -4  STRESS")
    return {
        "each": seconds,
        "finished": finished,
        "points": points,
        "memory": peak_mb(resource.RUSAGE_CHILDREN),
    }


def alone(job, *arguments):
    print(f"{job.__name__} …", file=sys.stderr, flush=True)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def measure(resolution, options):
    case, count = default_case(resolution), options.samples
    full, tabled = alone(full_model, case, FURTHER), alone(full_model, with_tables(case), 1)
    shaped, reduced = alone(random_geometry, case), alone(reduced_model, case, count)
    theirs = alone(calculix, case, options.calculix_minutes) if has_calculix() else None

    def row(work, seconds, job, compared=True):
        ratio = ""
        if theirs and compared:
            ratio = f"{'' if theirs['finished'] else '> '}{theirs['each'] / seconds:,.0f}×"
        print(f"| {work} | {seconds:.3g} | {ratio} | {job['memory']:,.0f} |")

    print(f"\n`{resolution}`: {full['nodes']:,} nodes, {len(SPREADS)} inputs, {options.threads} thread(s).\n")
    print("| Work | Seconds | Faster than CalculiX | Peak memory of the job, MB |\n|---|--:|--:|--:|")
    if theirs:
        extent = f"stopped after {theirs['points']} of {len(case.time)} mission points"
        row(f"CalculiX, {'whole mission' if theirs['finished'] else extent}", theirs["each"], theirs, False)
    else:
        print("| CalculiX (`ccx` is not installed) | | | |")
    row("Full model: one sample from cold", full["cold"], full)
    row("Full model: each further sample", full["each"], full)
    row("Full model: set-up (the difference)", full["cold"] - full["each"], full, False)
    row("Reduced model: build from cold", reduced["build"], reduced, False)
    row(
        f"Reduced model: each sample ({reduced['declined']} left to the full model)", reduced["each"], reduced
    )
    row(
        f"Reduced model: each of {count:,}, build included",
        reduced["each"] + reduced["build"] / count,
        reduced,
    )
    row("Four material tables: one sample from cold", tabled["cold"], tabled, False)
    row("Four material tables: each further sample", tabled["each"], tabled, False)
    row("Random geometry: each sample", shaped["each"], shaped)
    print(
        "\n| Reduced against full model | Compared | Largest error in stress | In life |\n|---|--:|--:|--:|"
    )
    for name, errors in reduced["errors"].items():
        largest = " | ".join(f"{100 * np.abs(each).max():.2g} %" if len(each) else "" for each in errors.T)
        print(f"| {name} | {len(errors)} | {largest} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--resolution", nargs="+", choices=("coarse", "medium", "fine"), default=["medium", "fine"]
    )
    parser.add_argument("--samples", type=int, default=10_000, help="for the reduced model")
    parser.add_argument("--threads", type=int, default=1, help="for both programs")
    parser.add_argument("--calculix-minutes", type=float, default=20, help="after which CalculiX is stopped")
    options = parser.parse_args()
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = str(options.threads)
    for resolution in options.resolution:
        measure(resolution, options)


if __name__ == "__main__":
    main()
