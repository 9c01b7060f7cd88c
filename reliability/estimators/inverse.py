"""The inverse question: the allowable at which a limit fails with a given probability."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..limits import Limit
from .adaptation import Population, adapt
from .event import LimitState


@dataclass(frozen=True, eq=False)
class Allowables:
    """Independent populations of one limit's margin, in the response's unit, around one probability.

    A random or fuzzy allowable keeps its spread, and only its centre moves.
    """

    limit: Limit
    repeats: tuple[Population, ...]

    @classmethod
    def around(
        cls, limit: Limit, state: LimitState, pf: float, seed: int, repeats: int = 12, size: int = 4000
    ) -> "Allowables":
        """Sample `state`, the limit's own margin, where its lowest `pf` of probability ends."""
        sampler = adapt(state, np.random.default_rng(seed), level=pf, size=size // 2)
        return cls(limit, tuple(sampler.draw(size) for _ in range(repeats)))

    def at(self, pf: float) -> float | None:
        """The allowable for `pf`; None if the response is undefined more often than that."""
        values = self._values(pf)
        return float(values.mean()) if np.isfinite(values).all() else None

    def interval(self, least_pf: float, most_pf: float) -> tuple[float, float] | None:
        """The allowables for a range of pf, widened by the 95 % sampling error."""
        values = np.array([self._values(least_pf), self._values(most_pf)])
        if not np.isfinite(values).all():
            return None
        count = len(self.repeats)
        half = stdtrit(count - 1, 0.975) * values.std(axis=1, ddof=1) / np.sqrt(count)
        return float((values.mean(axis=1) - half).min()), float((values.mean(axis=1) + half).max())

    def _values(self, pf: float) -> np.ndarray:
        return self.limit.allowable - self.limit.sign * np.array([one.quantile(pf) for one in self.repeats])
