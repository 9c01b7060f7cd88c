"""The default estimator: plain sampling where that is enough, otherwise two methods that check each other."""

from dataclasses import replace

import numpy as np

from .estimate import Estimate
from .event import LimitState
from .importance import importance_sampling
from .monte_carlo import monte_carlo
from .subset import subset

_PILOT = 10_000
_MOST_PLAIN = 300_000
# Half the width of the interval over pf: aimed at by plain and by weighted sampling, and the widest to pass.
_PLAIN_PRECISION = 0.015
_PRECISION = 0.03
_ACCEPTABLE = 0.06


def auto(state: LimitState, seed: int, samples: int = 1_000_000) -> Estimate:
    """The estimate of the method that suits; its `method` says which, and its `note` what confirmed it.

    Where no method finds a failure or a way to one, the result is the bound from `samples` plain samples.
    """
    seeds = iter(np.random.SeedSequence(seed).generate_state(5).tolist())
    pilot = monte_carlo(state, next(seeds), _PILOT)
    share = 0.0 if pilot.bound else pilot.pf or 0.0
    if share and (needed := (1.96 / _PLAIN_PRECISION) ** 2 * (1 - share) / share) <= _MOST_PLAIN:
        return _with_calls(monte_carlo(state, next(seeds), max(int(needed), 5 * _PILOT)), pilot)
    weighted = importance_sampling(state, next(seeds), _PRECISION)
    levels = subset(state, next(seeds), repeats=5, per_level=2000)
    spent = [pilot, levels]
    if levels.pf is not None and (weighted.precision > _ACCEPTABLE or _exceeds(levels, weighted)):
        levels = subset(state, next(seeds), repeats=24)
        spent.append(levels)
    if weighted.pf is None and levels.pf is None:
        return _with_calls(monte_carlo(state, next(seeds), samples), weighted, *spent)
    return replace(_reconciled(weighted, levels), calls=sum(one.calls for one in (weighted, *spent)))


def _with_calls(estimate: Estimate, *others: Estimate) -> Estimate:
    return replace(estimate, calls=estimate.calls + sum(other.calls for other in others))


def _exceeds(a: Estimate, b: Estimate) -> bool:
    """Whether a's interval lies wholly above b's."""
    return a.interval is not None and b.interval is not None and a.interval[0] > b.interval[1]


def _reconciled(weighted: Estimate, levels: Estimate) -> Estimate:
    """Both methods err by missing a region, so where they disagree the larger value stands."""
    if levels.pf is None:
        return weighted if weighted.bound else replace(weighted, note="Subset simulation gave no value.")
    if weighted.pf is None or weighted.bound:
        return replace(levels, note="Importance sampling found no failure.")
    better = _exceeds(weighted, levels) or weighted.precision <= max(levels.precision, _ACCEPTABLE)
    if better and not _exceeds(levels, weighted):
        return replace(weighted, note=f"Subset simulation gave {levels.pf:.3g}.")
    if not _exceeds(levels, weighted):
        return replace(levels, note=f"Importance sampling gave {weighted.pf:.3g}.")
    ends = [weighted.pf, *(levels.interval or ())]
    note = f"Importance sampling gave {weighted.pf:.3g}; the interval holds both."
    return replace(levels, interval=(min(ends), max(ends)), note=note)
