"""Rounds of further model runs near the limits, then fresh runs that check the result.

A round depends only on the runs so far and on a small state, so it can be resumed in any process.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from ...surrogate.errors import FitError
from ...surrogate.kriging import MOST_RUNS
from .events import seed_for
from .learning import checks
from .learning.belief import Belief, Emulator, beliefs
from .learning.doubt import DEVIATIONS, NEGLIGIBLE, Band, Doubt
from .learning.finding import LOOSEST_BOUND, Finding
from .learning.gaps import Gap, Gaps
from .learning.selection import next_batch
from .problem import Problem, Samples

_NARROW = 1.1
_FAIR = 1.3
_STEADY = 1.05
_MOST_RETREAT_ROUNDS = 6
# Each batch adds at least this share of the runs so far, so that a hard limit takes few rounds.
_GROWTH = 0.2
# The share of the budget after which the probes no longer wait for the checks.
_PROBE_AFTER = 0.15

RULE = (
    f"Refinement stops when {DEVIATIONS:g} of Kriging's deviations either way move each pf by less than "
    f"{_NARROW - 1:.0%}, or by less than {_FAIR - 1:.0%} after a round that changed it by less than "
    f"{_STEADY - 1:.0%}, or leave it below {NEGLIGIBLE:g}, and fresh runs agree; or else at `refine.max_runs`."
)


@dataclass(frozen=True, eq=False)
class Round:
    """Physical `inputs` (n, k) to run in the `role` "refine" or "check", and the state for the next call."""

    inputs: np.ndarray
    role: str
    state: dict[str, Any]
    done: bool


@dataclass(frozen=True)
class State:
    """What one round hands to the next.

    history: after each fit, the runs that it took and each event's band.
    checking: while check runs are out, the rows of each event's own. They start at the row `first_check`.
    probed: the radius out to which probes have been run. retreats: rounds that closed in on failed runs.
    findings and stopped are set at the end.
    """

    history: list[dict[str, Any]] = field(default_factory=list)
    checking: dict[str, list[int]] | None = None
    first_check: int = 0
    probed: float = 0.0
    retreats: int = 0
    findings: dict[str, dict[str, Any]] = field(default_factory=dict)
    stopped: str = ""


def next_round(problem: Problem, samples: Samples, state: Mapping[str, Any] | None) -> Round:
    """The next runs, given all so far and the state that the last round returned (None at first)."""
    step = _Step(problem, samples, State(**(state or {})))
    try:
        return step.refine_or_check() if step.state.checking is None else step.judge()
    except FitError as error:
        return step.finish({}, f"Kriging could not be fitted: {error}")


class _Step:
    """The work of one round."""

    def __init__(self, problem: Problem, samples: Samples, state: State) -> None:
        self.problem, self.samples, self.state = problem, samples, state
        self.runs, self.k = samples.inputs.shape
        used = int(np.isin(samples.roles, ("refine", "check")).sum())
        self.left = max(min(problem.max_refine_runs - used, MOST_RUNS - self.runs), 0)
        self.random = np.random.default_rng(seed_for(problem, "round", self.runs))
        self.gaps = Gaps.of(problem, samples)

    def refine_or_check(self) -> Round:
        """Add runs while a limit is in doubt and runs are left for the checks; then order those."""
        doubts = self._doubts(beliefs(Emulator.fit(self.problem, self.samples)))
        unsettled = [doubt for name, doubt in doubts.items() if not self._settled(name, doubt.band)]
        self._record({name: doubt.band for name, doubt in doubts.items()}, self.runs, checked=False)
        gaps = [self._gap(name, doubt) for name, doubt in doubts.items()]
        return self._refinement(unsettled, gaps, len(doubts)) or self._checks(doubts) or self.judge()

    def judge(self) -> Round:
        """Take in the check runs. If an event fails them, they become data and refinement goes on."""
        problem, samples, own = self.problem, self.samples, self.state.checking or {}
        rows = np.arange(self.state.first_check if own else self.runs, self.runs)
        before = beliefs(Emulator.fit(problem, samples))
        informed = Emulator.fit(
            problem, replace(samples, roles=np.where(samples.roles == "check", "refine", samples.roles))
        )
        after = self._doubts({name: Belief(informed, belief.event) for name, belief in before.items()})
        findings, gaps = {}, []
        for name, belief in before.items():
            outcome = checks.outcome(belief, samples, np.array(own.get(name, [])), rows)
            doubt = Doubt.of(belief, seed_for(problem, "doubt", name), outcome.inflation)
            gaps.append(self._gap(name, doubt))
            findings[name] = Finding(
                doubt.band.holding(after[name].band), outcome, gaps[-1].probability, doubt.noisy
            )
        self._record({name: one.band for name, one in findings.items()}, self.runs - len(rows), checked=True)
        failed = [after[name] for name, one in findings.items() if not one.kriging_holds]
        gaps = [gap for gap, one in zip(gaps, findings.values(), strict=True) if one.gap_matters]
        if more := self._refinement(failed, gaps, len(findings)):
            return more
        if failed:
            return self.finish(findings, "It ran out of runs before every limit was settled.")
        if gaps:
            return self.finish(findings, "Further runs would not make up for those without a result.")
        return self.finish(findings, "Every limit was settled.")

    def finish(self, findings: Mapping[str, Finding], stopped: str) -> Round:
        """The last round."""
        found = {name: one.to_json() for name, one in findings.items()}
        state = replace(self.state, checking=None, findings=found, stopped=stopped)
        return Round(np.empty((0, self.k)), "check", asdict(state), done=True)

    def _doubts(self, believed: Mapping[str, Belief]) -> dict[str, Doubt]:
        return {name: Doubt.of(one, seed_for(self.problem, "doubt", name)) for name, one in believed.items()}

    def _settled(self, name: str, band: Band) -> bool:
        last = self.state.history[-1]["bands"].get(name, {}).get("pf", 0.0) if self.state.history else 0.0
        return band.within(_FAIR if last / _STEADY < band.pf < last * _STEADY else _NARROW)

    def _record(self, bands: Mapping[str, Band], runs: int, checked: bool) -> None:
        entry = {
            "runs": runs,
            "checked": checked,
            "bands": {name: asdict(one) for name, one in bands.items()},
        }
        self.state = replace(self.state, history=[*self.state.history, entry])

    def _gap(self, name: str, doubt: Doubt) -> Gap:
        tolerance = LOOSEST_BOUND / 2 if doubt.band.high <= NEGLIGIBLE else (_NARROW - 1) * doubt.band.high
        return self.gaps.gap(doubt.likely.belief.state(), tolerance, seed_for(self.problem, "gap", name))

    def _reserve(self, events: int) -> int:
        """The runs kept for checking: all that it wants, unless that is over a third of the budget."""
        wanted = checks.CHECKS * events + (0 if self.state.probed else checks.probe_count(self.k))
        return min(wanted, max(self.problem.max_refine_runs // 3, checks.LEAST_CHECKS * events))

    def _refinement(self, doubts: list[Doubt], gaps: list[Gap], events: int) -> Round | None:
        room = self.left - self._reserve(events)
        if room <= 0:
            return None
        size = max(max(4, self.k // 2) * len(doubts), round(_GROWTH * self.runs))
        size = min(self.problem.refine_batch or size, room)
        inputs, state = np.empty((0, self.k)), replace(self.state, checking=None)
        retreats = np.vstack([inputs, *(gap.retreats for gap in gaps)])
        if len(retreats) and state.retreats < _MOST_RETREAT_ROUNDS:
            inputs = self.problem.inputs.from_standard(retreats[:size])
            state = replace(state, retreats=state.retreats + 1)
        if doubts:
            batch = next_batch(doubts, size - len(inputs), self.gaps.allowed, self.random)
            inputs = np.vstack([inputs, batch])
        if len(inputs) == 0:
            return None
        if not state.probed and self.left < (1 - _PROBE_AFTER) * self.problem.max_refine_runs:
            # A long refinement probes now, while runs are left to follow up what the probes find.
            probes, probed = self._probes()
            if len(probes) <= self.left - len(inputs) - 2 * checks.CHECKS * events:
                inputs, state = np.vstack([inputs, probes]), replace(state, probed=probed)
        return Round(inputs, "refine", asdict(state), done=False)

    def _checks(self, doubts: Mapping[str, Doubt]) -> Round | None:
        probes, probed = self._probes()
        each = max(self.left - len(probes), self.left // 2) // len(doubts)
        each = min(max(each, checks.LEAST_CHECKS), checks.CHECKS, self.left // len(doubts))
        if each == 0:
            return None
        inputs, rows = np.empty((0, self.k)), {}
        for name, doubt in doubts.items():
            points = checks.points_at_limit(doubt, each, self.gaps.allowed, self.random)
            rows[name] = [self.runs + len(inputs) + i for i in range(len(points))]
            inputs = np.vstack([inputs, points])
        inputs = np.vstack([inputs, probes])[: self.left]
        state = replace(self.state, checking=rows, first_check=self.runs, probed=probed)
        return Round(inputs, "check", asdict(state), done=False) if len(inputs) else None

    def _probes(self) -> tuple[np.ndarray, float]:
        """Physical inputs (n, k) and their radius; none if earlier probes went nearly as far."""
        radius = checks.probe_radius(min(band["pf"] for band in self.state.history[-1]["bands"].values()))
        if radius < self.state.probed + 0.5:
            return np.empty((0, self.k)), self.state.probed
        return self.problem.inputs.from_standard(checks.probes(self.k, radius, self.random)), radius
