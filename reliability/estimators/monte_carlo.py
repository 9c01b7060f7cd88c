"""Plain Monte Carlo."""

import numpy as np

from .estimate import Estimate, from_counts
from .event import LimitState

# Random numbers held at a time.
_BLOCK = 500_000


def monte_carlo(state: LimitState, seed: int, samples: int) -> Estimate:
    """Count the failures among `samples` points. With none, the result is an upper bound."""
    random = np.random.default_rng(seed)
    rows = max(_BLOCK // state.dimension, 1)
    failures = undefined = 0
    for start in range(0, samples, rows):
        margins = state(random.standard_normal((min(rows, samples - start), state.dimension)))
        failures += int(np.sum(margins <= 0))
        undefined += int(np.sum(np.isneginf(margins)))
    return from_counts("monte_carlo", failures, samples, undefined)
