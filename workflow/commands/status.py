"""`blisk status`: which runs are done, failed and pending. It changes nothing."""

from collections.abc import Iterator
from pathlib import Path

from ..models.protocol import Solved
from ..planning.orders import Order, described, design_order, pending
from ..planning.plan import Machine, Plan, last_plan
from ..planning.planner import make_plan
from ..storage.attempts import LOG
from ..study.study import Study, load_study
from .study_file import study_file

_MOST_LISTED = 20


def status(study: Path | None) -> None:
    """Set the study as it is now against what is on disk."""
    loaded = load_study(study_file(study))
    plan = make_plan(loaded, Machine())
    print(f"Study '{loaded.name}'")
    if isinstance(loaded.model, Solved):
        missing = sum(_show(loaded, label, order) for label, order in _orders(loaded, plan))
        later = []
        if plan.has_rounds and not plan.path("refine", "state.json").exists():
            later.append(f"up to {loaded.problem.max_refine_runs} runs in all for refinement")
        if plan.direct_samples:
            ranges = zip(plan.direct_ranges(), plan.direct_files(), strict=True)
            left = sum(stop - start for (start, stop), path in ranges if not path.exists())
            print(f"  direct: {plan.direct_samples - left:,} done, {left:,} pending")
            later += [f"{left:,} direct samples"] * bool(left)
        then = f", then look for {' and '.join(later)}; those in the store are not repeated" if later else ""
        print(f"The next run would solve {missing} run{'s' * (missing != 1)}{then}.")
    else:
        print("Its model needs no solver runs.")
    report = plan.results / "report.html"
    is_current = plan.path("report", "report.done").exists() and report.exists()
    print(f"Report: {report}, up to date" if is_current else "Report: still to be made for this study")


def _orders(study: Study, plan: Plan) -> Iterator[tuple[str, Order]]:
    """The design, and the rounds that these settings have ordered, also in an attempt that broke off."""
    yield "design", design_order(study)
    last = last_plan(study.name)
    if last and last.folders["rounds"].split(".")[0] == plan.folders["rounds"].split(".")[0]:
        number = 1
        while (path := last.path("rounds", f"round-{number}.json")).exists():
            if (order := Order.read(path)).inputs:
                yield f"refinement round {number}", order
            number += 1


def _show(study: Study, label: str, order: Order) -> int:
    """Print an order's state, and give the number of its runs that are missing."""
    missing = pending(study, order)
    failed = {i: why for i in missing if (why := study.attempts.failure(str(order.keys[i]))) is not None}
    done = sum(key is not None for key in order.keys) - len(missing)
    print(f"  {label}: {done} done, {len(failed)} failed, {len(missing) - len(failed)} pending")
    for index in missing[:_MOST_LISTED]:
        state = f"failed: {failed[index]}" if index in failed else "pending"
        print(f"    sample {index} ({described(study.values(order.inputs[index]))[:200]}) {state}")
        if index in failed:
            print(f"      log: {study.attempts.place(str(order.keys[index])) / LOG}")
    if len(missing) > _MOST_LISTED:
        print(f"    and {len(missing) - _MOST_LISTED} more")
    return len(missing)
