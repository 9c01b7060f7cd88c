"""GRENN: a generalised regression network, a kernel-weighted mean of the runs (Zhang et al. 2019)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np

from .errors import FitError
from .protocol import Training, in_blocks
from .validation import cross_validate, distinct_points

# √ln 2 as published: a run at the distance `smoothing` has half the weight.
_HALF_WEIGHT = 0.8326
_MOST_JUDGES = 500


@dataclass(frozen=True, eq=False)
class Grenn:
    """Runs at `points` (n, k) = (x − centre) / half_range, which span −1 to 1, with `values` (n,)."""

    centre: np.ndarray
    half_range: np.ndarray
    points: np.ndarray
    values: np.ndarray
    smoothing: float

    @classmethod
    def fit(cls, training: Training, smoothing: float | None = None, **options: Any) -> Self:
        """Keep the runs; unless it is given, choose the smoothing factor by leave-one-out error."""
        if distinct_points(training.x).max() < 2:
            raise FitError("it needs at least 3 different runs. Raise `design.samples`.")
        low, high = training.x.min(axis=0), training.x.max(axis=0)
        centre, half_range = (low + high) / 2, np.where(high > low, (high - low) / 2, 1.0)
        points = (training.x - centre) / half_range
        return cls(centre, half_range, points, training.y, smoothing or _best_smoothing(points, training.y))

    @property
    def reach(self) -> tuple[float, float]:
        """A weighted mean never leaves the range of its values."""
        return float(self.values.min()), float(self.values.max())

    def predict(self, x: np.ndarray) -> np.ndarray:
        """Values (m,) at coordinates (m, k). Far from all runs, the nearest run's value."""
        return np.clip(in_blocks(self._predict_block, x, len(self.values)), *self.reach)

    def _predict_block(self, x: np.ndarray) -> np.ndarray:
        excess = _excess_distances((x - self.centre) / self.half_range, self.points)
        return _weighted_mean(excess, self.values, self.smoothing)

    def held_out(self, training: Training, **options: Any) -> np.ndarray:
        """(n,) by cross-validation that chooses the smoothing factor anew."""
        return cross_validate(partial(self.fit, **options), training, folds=10)

    def details(self) -> dict[str, Any]:
        """The smoothing factor."""
        return {"smoothing": self.smoothing}

    def to_arrays(self) -> dict[str, np.ndarray]:
        """The runs, their scaling and the smoothing factor."""
        return {name: np.asarray(value) for name, value in vars(self).items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Self:
        """The network that `to_arrays` stored."""
        centre, half_range = arrays["centre"], arrays["half_range"]
        return cls(centre, half_range, arrays["points"], arrays["values"], float(arrays["smoothing"]))


def _excess_distances(x: np.ndarray, points: np.ndarray, barred: np.ndarray | None = None) -> np.ndarray:
    """Squared distances (m, n) less each row's least: one weight is then 1, and no sum underflows."""
    squared = x @ (-2 * points.T)
    squared += np.sum(points**2, axis=1)
    if barred is not None:
        squared[barred] = np.inf
    squared -= squared.min(axis=1, keepdims=True)
    return squared


def _weighted_mean(excess: np.ndarray, values: np.ndarray, smoothing: float) -> np.ndarray:
    steepness = (_HALF_WEIGHT / max(smoothing, 1e-100)) ** 2
    # The floor spares exp its slow path through subnormal numbers.
    weights = np.exp(np.maximum(excess * -steepness, -600.0))
    return weights @ values / weights.sum(axis=1)


def _best_smoothing(points: np.ndarray, values: np.ndarray) -> float:
    judges = slice(None, None, -(-len(points) // _MOST_JUDGES))
    point = distinct_points(points)
    excess = _excess_distances(points[judges], points, barred=point[judges, None] == point)

    def error(smoothing: float) -> float:
        return float(np.sum((_weighted_mean(excess, values, smoothing) - values[judges]) ** 2))

    coarse = min(np.sqrt(points.shape[1]) * 2.0 ** np.arange(-9, 2), key=error)
    return float(min(coarse * 2.0 ** np.linspace(-0.875, 0.875, 15), key=error))
