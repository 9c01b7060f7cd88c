"""Where the least life can lie, for any fatigue constants and any window of time.

The damage of a cycle rises with its range and with its highest stress, and that of a mission also with the
number of its cycles. So each spot is rated by how near it comes, in its best window, to the worst spot in
each of several mixes of the three.
"""

import numpy as np

_BYTES = 160_000
_FEWEST, _MOST = 100, 400
_MOST_LEGS = 16


def spot_room(instants: int, histories: int) -> int:
    """How many spots a run keeps, with that many single-precision histories each."""
    return min(max(_BYTES // (4 * instants * histories), _FEWEST), _MOST)


def nearness_to_worst(stress: np.ndarray) -> np.ndarray:
    """(spots,), 1 for a spot that is the worst in some way, from signed stresses (t, spots)."""
    stress = stress.astype(np.float32)
    nearness = np.maximum(nearness_to_largest(stress), nearness_to_largest(np.abs(stress)))
    starts = np.unique(np.linspace(0, len(stress), _MOST_LEGS, endpoint=False).astype(int))
    # A window starts and ends at rest.
    highs = np.maximum(np.maximum.reduceat(stress, starts), 0)
    lows = np.minimum(np.minimum.reduceat(stress, starts), 0)
    travels = np.add.reduceat(np.abs(np.diff(stress, axis=0, prepend=stress[:1])), starts)
    for first in range(len(starts)):
        high = np.maximum.accumulate(highs[first:])
        extent, travel = high - np.minimum.accumulate(lows[first:]), np.cumsum(travels[first:], axis=0)
        repeats = (extent + travel) / 2
        for measure in (high, extent, extent + high / 2, repeats, repeats + extent + high):
            np.maximum(nearness, nearness_to_largest(measure), out=nearness)
    return nearness


def nearness_to_largest(measures: np.ndarray) -> np.ndarray:
    """(spots,): each spot's greatest share of the largest in a row of measures (rows, spots)."""
    worst = measures.max(axis=1, keepdims=True)
    return (measures / np.where(worst > 0, worst, np.inf)).max(axis=0)
