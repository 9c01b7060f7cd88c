"""ESTM, the baseline of WR-ERSM: one surface for each instant, failing if any instant fails."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .errors import FitError
from .polynomial import determined_terms, least_squares, terms
from .protocol import Training, in_blocks
from .validation import cross_validate


@dataclass(frozen=True, eq=False)
class InstantSurfaces:
    """Quadratics without cross terms, `coefficients` (2k + 1, instants). The worst is the response."""

    coefficients: np.ndarray
    extremum: str

    @classmethod
    def fit(cls, training: Training, **options: Any) -> Self:
        """The least-squares surface of each instant of the histories."""
        if training.histories is None:
            raise FitError("it needs a history in time from every run, and this response has none.")
        return cls(least_squares(determined_terms(training.x, False), training.histories), training.extremum)

    def predict(self, x: np.ndarray) -> np.ndarray:
        """The worst value (m,) over the instants, at coordinates (m, k)."""
        worst = np.max if self.extremum == "max" else np.min
        return in_blocks(
            lambda block: worst(terms(block, False) @ self.coefficients, axis=1),
            x,
            max(self.coefficients.shape),
        )

    def held_out(self, training: Training, **options: Any) -> np.ndarray:
        """(n,) by cross-validation."""
        n = len(training.y)
        return cross_validate(self.fit, training, folds=n if n <= 100 else 10)

    def details(self) -> dict[str, Any]:
        """The number of surfaces and of all their coefficients."""
        return {"instants": self.coefficients.shape[1], "terms": self.coefficients.size}

    def to_arrays(self) -> dict[str, np.ndarray]:
        """The coefficients, and which end is the worst."""
        return {"coefficients": self.coefficients, "extremum": np.array(self.extremum)}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Self:
        """The surfaces that `to_arrays` stored."""
        return cls(arrays["coefficients"], str(arrays["extremum"]))
