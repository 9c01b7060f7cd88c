"""The few nodes at which a response can peak, and its value there under each unit state."""

from dataclasses import dataclass

import numpy as np

# Instants at which a response is below this share of its largest decide nothing.
_NEGLIGIBLE = 0.05


@dataclass(frozen=True, eq=False)
class Probes:
    """nodes: (m,), nearest to a peak first. units: (..., m, k).

    fringe: (m,), those in the outer half of the margin. A peak there may have moved on to a node left out.
    """

    nodes: np.ndarray
    units: np.ndarray
    fringe: np.ndarray

    def at(self, weights: np.ndarray) -> np.ndarray:
        """(..., m, t) for the weights (t, k) of the unit states."""
        flat = self.units.reshape(-1, self.units.shape[-1])
        return (flat @ weights.T.astype(flat.dtype)).reshape(*self.units.shape[:-1], len(weights))

    def hold(self, values: np.ndarray) -> bool:
        """Whether the largest of each row of values (t, m) lies well within the probes."""
        highest = values.max(axis=1)
        lead = highest - values[:, ~self.fringe].max(axis=1)
        return not ((lead > 1e-6 * np.abs(highest)) & (highest > _NEGLIGIBLE * highest.max())).any()


def choose_probes(nodes: np.ndarray, units: np.ndarray, nearness: np.ndarray, margin: float) -> Probes:
    """Those of the nodes whose nearness to a peak, at most 1, is within `margin` of the best."""
    order = np.argsort(-nearness, kind="stable")
    kept = order[nearness[order] >= nearness.max() - margin]
    return Probes(nodes[kept], units.take(kept, axis=-2), nearness[kept] < nearness.max() - margin / 2)


def nearness_to_highest(values: np.ndarray) -> np.ndarray:
    """(m,): how far each node gets from the lowest of values (t, m) to the highest, at its best instant."""
    lowest, spread = values.min(axis=1, keepdims=True), np.ptp(values, axis=1, keepdims=True)
    uneven = spread[:, 0] > 1e-9 * np.abs(values).max()
    if not uneven.any():
        return np.eye(1, values.shape[1])[0]
    return ((values - lowest)[uneven] / spread[uneven]).max(axis=0)
