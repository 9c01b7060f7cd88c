"""`blisk check`: all that a run checks before its first solve."""

from pathlib import Path

from ..planning.plan import Machine
from ..planning.planner import make_plan
from ..study.study import load_study
from .study_file import study_file


def check(study: Path | None) -> None:
    """Say what the study asks for, in SI units, so that a wrong unit shows."""
    loaded = load_study(study_file(study))
    plan, problem = make_plan(loaded, Machine()), loaded.problem
    units = {one.name: one.unit for one in problem.responses}
    print(f"The study '{loaded.name}' is valid.")
    for name, one in loaded.inputs.items():
        spread = f"mean {one.marginal.mean:.6g}, std {one.marginal.std:.6g} {one.unit}"
        print(f"  input {name}: {one.marginal.distribution}, {spread}".rstrip())
    for limit in problem.limits:
        bound = f"{'<' if limit.sense == 'max' else '>'} {limit.allowable:.6g} {units[limit.response]}"
        print(f"  limit {limit.name}: {limit.response} {bound}".rstrip())
    print(f"  surrogates: {', '.join(one.name for one in problem.surrogates) or 'none'}")
    runs = f"{len(loaded.design.roles):,} in the design, up to {problem.max_refine_runs:,} to refine"
    print(f"  runs: {runs}, {plan.direct_samples:,} direct")
    for warning in plan.warnings:
        print(f"Warning: {warning}")
