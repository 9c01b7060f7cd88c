"""WR-ERSM: the extremum surface by weighted least squares on the heaviest runs (Lu, Feng and Fei 2019)."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np

from .errors import FitError
from .polynomial import ExtremumSurface, determined_terms, least_squares, rank, split_coefficients
from .protocol import Training
from .validation import cross_validate

_RESELECTIONS = 20


@dataclass(frozen=True, eq=False)
class WeightedSurface(ExtremumSurface):
    """A surface with the sizes of its selection: as first `asked`, at `full_rank`, and as finally `kept`."""

    rule: str = "published"
    asked: int = 0
    full_rank: int = 0
    kept: int = 0

    @classmethod
    def fit(
        cls,
        training: Training,
        weights: str = "published",
        keep: int | None = None,
        target_r2: float = 0.99,
        **options: Any,
    ) -> Self:
        """Fit the `keep` heaviest runs (half, by default), and more of them where that is not enough.

        The selection grows until it determines every coefficient, and then until r² over all runs reaches
        `target_r2`. Ties keep their order. A response without a limit gets the published weights.
        """
        rule = weights if training.limits else "published"
        weight = _near_limit(training) if rule == "limit" else _published(training)
        order = np.argsort(-weight, kind="stable")
        matrix, y, weight = determined_terms(training.x, False)[order], training.y[order], weight[order]
        n, needed = matrix.shape
        asked = min(n // 2 if keep is None else keep, n)
        sizes = range(max(asked, needed), n)
        full_rank = sizes.start + bisect_left(sizes, True, key=lambda m: rank(matrix[:m]) == needed)
        for kept in [*range(full_rank, n, max((n - full_rank) // _RESELECTIONS, 1)), n]:
            coefficients = least_squares(matrix[:kept], y[:kept], weight[:kept])
            if np.mean((matrix @ coefficients - y) ** 2) <= (1 - target_r2) * np.var(y):
                break
        parts = split_coefficients(coefficients, training.x.shape[1], False)
        return cls(*parts, rule, asked, full_rank, kept)

    def held_out(self, training: Training, **options: Any) -> np.ndarray:
        """(n,) by cross-validation that repeats the weighting and the selection."""
        n = len(training.y)
        return cross_validate(partial(self.fit, **options), training, folds=n if n <= 50 else 10)

    def details(self) -> dict[str, Any]:
        """The rule of the weights and the sizes of the selection, with a note if it had to grow."""
        steps = []
        if self.full_rank > self.asked:
            steps.append(f"to {self.full_rank} to determine every coefficient")
        if self.kept > self.full_rank:
            steps.append(f"to {self.kept} for a better fit")
        note = f"The selection of the {self.asked} heaviest runs grew {', then '.join(steps)}."
        return (
            super().details() | {"weights": self.rule, "kept": self.kept} | ({"note": note} if steps else {})
        )

    def to_arrays(self) -> dict[str, np.ndarray]:
        """The coefficients and the selection."""
        sizes = np.array([self.asked, self.full_rank, self.kept])
        return super().to_arrays() | {"rule": np.array(self.rule), "sizes": sizes}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Self:
        """The surface that `to_arrays` stored."""
        parts = float(arrays["constant"]), arrays["linear"], arrays["square"]
        return cls(*parts, str(arrays["rule"]), *arrays["sizes"].tolist())


def _published(training: Training) -> np.ndarray:
    """min|y| / |y| of the response itself, even where its logarithm is fitted."""
    if training.log:
        return np.exp(training.y.min() - training.y)
    size = np.abs(training.y)
    if size.min() <= 1e-9 * size.max():
        raise FitError(
            "the published weights min|y| / |y| fail where a response is zero. Use `weights: limit`."
        )
    return size.min() / size


def _near_limit(training: Training) -> np.ndarray:
    """The published rule on the distance to the nearest limit, padded so that no one run takes all weight."""
    distance = np.abs(training.y[:, None] - np.array(training.limits)).min(axis=1)
    distance += 0.1 * np.std(training.y) or 1.0
    return distance.min() / distance
