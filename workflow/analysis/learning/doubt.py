"""How far Kriging's own error could move a probability of failure."""

from dataclasses import dataclass

import numpy as np

from ....reliability.estimators.adaptation import Population, adapt
from .belief import Belief

# The band of pf takes every response this many of Kriging's deviations better, and then worse.
DEVIATIONS = 2.0
# Refinement follows pf down to FLOOR. A band that ends below NEGLIGIBLE needs no narrowing.
FLOOR = 1e-10
NEGLIGIBLE = 1e-9

_STEP_POINTS = 1500
_POINTS = 10_000
# With more variables than this the weights scatter more, and the points grow in number.
_MANY_VARIABLES = 16


@dataclass(frozen=True)
class Band:
    """pf by the expected responses, between its values for better and for worse ones."""

    pf: float
    low: float
    high: float

    @property
    def factor(self) -> float:
        """The larger of the ratios between pf and an end."""
        return max(self.high / self.pf, self.pf / self.low) if self.low > 0 and self.pf >= FLOOR else np.inf

    def within(self, factor: float) -> bool:
        """Whether the band is that narrow, or too low to matter."""
        return self.factor <= factor or self.high <= NEGLIGIBLE

    def holding(self, other: "Band") -> "Band":
        """Widened to hold another."""
        return Band(self.pf, min(self.low, other.low), max(self.high, other.high))


@dataclass(frozen=True, eq=False)
class Cloud:
    """Weighted points u (n, d) with each limit's expected margin (limits, n) and its deviation."""

    belief: Belief
    u: np.ndarray
    weights: np.ndarray
    mean: np.ndarray
    std: np.ndarray

    @classmethod
    def over(cls, belief: Belief, deviations: float, random: np.random.Generator) -> "Cloud":
        """Points that cover the event for responses worse by so many deviations."""
        more = float(np.clip(belief.event.dimension / _MANY_VARIABLES, 1, 4))
        sampler = adapt(belief.state(deviations), random, floor=FLOOR, size=int(more * _STEP_POINTS))
        u, weights = sampler.points(int(more * _POINTS))
        return cls(belief, u, weights, *belief.margins(u))

    def population(self, deviations: float) -> Population:
        """With the event's margin for responses worse by so many deviations."""
        return Population(self.u, self.weights, self.belief.combined(self.mean - deviations * self.std))

    def probability(self, deviations: float) -> float:
        """Of the event, for responses worse by so many deviations."""
        probability = self.population(deviations).probability()
        return probability / self.weights.sum() if probability > 0.5 else probability


@dataclass(frozen=True, eq=False)
class Doubt:
    """An event's band. `wide` covers the band's high end, and `likely` pf itself; they may be one cloud."""

    band: Band
    wide: Cloud
    likely: Cloud

    @classmethod
    def of(cls, belief: Belief, seed: int, inflation: float = 1.0) -> "Doubt":
        """With Kriging's deviations multiplied by `inflation`."""
        random, deviations = np.random.default_rng(seed), DEVIATIONS * inflation
        wide = likely = Cloud.over(belief, deviations, random)
        high = wide.probability(deviations)
        if high > max(3 * wide.probability(0), FLOOR):
            likely = Cloud.over(belief, 0, random)
        pf = likely.probability(0)
        return cls(Band(pf, min(likely.probability(-deviations), pf), max(high, pf)), wide, likely)

    @property
    def noisy(self) -> bool:
        """Whether a response moves in steps, or its scatter is most of Kriging's error at the limit."""
        cloud = self.wide
        near = np.abs(cloud.mean) < DEVIATIONS * cloud.std
        for name, own, std in zip(cloud.belief.responses, near, cloud.std, strict=True):
            kriging = cloud.belief.emulator.krigings[name]
            stepped = 2 * len(np.unique(kriging.y)) < len(kriging.y)
            if own.any() and (stepped or 2 * kriging.noise_variance > np.median(std[own]) ** 2):
                return True
        return False
