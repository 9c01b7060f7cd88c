"""Subset simulation, repeated: one run's own error estimate ignores the dependence between its levels."""

import numpy as np
import openturns as ot

from .bridge import UNDEFINED, failure_event, session
from .estimate import Estimate, from_repeats
from .event import LimitState

_LEAST_PROBABILITY = 1e-16
_MOST_LEVELS = 20
_CHAIN_LENGTH = 10
_TIE_BREAK = 1e-9
# What OpenTURNS says when its levels go below the least probability, are too many, or stop moving.
_STALLS = ("NotDefinedException", "Interruption", "variance estimate")


def subset(state: LimitState, seed: int, repeats: int = 12, per_level: int = 10_000) -> Estimate:
    """The mean of independent runs with `per_level` samples a level; no number if one of them stalls."""
    calls = 0

    def margin(u: np.ndarray) -> np.ndarray:
        nonlocal calls
        calls += len(u)
        # The levels stall where a rounded or clipped margin has ties. One more variable breaks them.
        return state(u[:, :-1]) * (1 + _TIE_BREAK * u[:, -1])

    results = []
    with session(seed):
        for done in range(repeats):
            algorithm = ot.SubsetSampling(failure_event(margin, state.dimension + 1))
            # A block must not be longer than the number of chains, or it would hold its own successors.
            algorithm.setBlockSize(per_level // _CHAIN_LENGTH)
            algorithm.setMaximumOuterSampling(_CHAIN_LENGTH)
            algorithm.setMinimumProbability(_LEAST_PROBABILITY)
            algorithm.setKeepSample(True)
            algorithm.setStopCallback(lambda most=calls + _MOST_LEVELS * per_level: calls > most)
            try:
                algorithm.run()
            except (RuntimeError, TypeError) as error:
                if not any(cause in str(error) for cause in _STALLS):
                    raise
                note = f"Repeat {done + 1} did not reach the limit: the margin stalls, or pf is below 1e-16."
                return Estimate("subset", None, calls=calls, note=note)
            last = np.array(algorithm.getOutputSample(algorithm.getStepsNumber() - 1))
            pf = algorithm.getResult().getProbabilityEstimate()
            results.append((pf, pf * np.sum(last <= UNDEFINED) / max(np.sum(last <= 0), 1)))
    if not np.any(results):
        return Estimate("subset", None, calls=calls, note="No repeat found a failure.")
    return from_repeats("subset", np.array(results), calls)
