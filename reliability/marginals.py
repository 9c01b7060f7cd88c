"""Distributions of single inputs, each written as a map from a standard normal variable.

Working through the map, not the distribution function, keeps both tails exact to about 37 deviations.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike

from .errors import ProblemError

# Bounds that keep less of the distribution than this are a mistake, usually of units.
LEAST_MASS = 1e-6

Map = Callable[[np.ndarray], np.ndarray]


def _special() -> Any:
    """Imported late: every parse of the Snakefile builds marginals, and most need none of it."""
    import scipy.special

    return scipy.special


def _normal(mean: float, std: float) -> tuple[Map, Map]:
    return lambda u: mean + std * u, lambda x: (x - mean) / std


def _lognormal(mean: float, std: float) -> tuple[Map, Map]:
    spread = math.sqrt(math.log1p((std / mean) ** 2))
    median = mean * math.exp(-(spread**2) / 2)
    return lambda u: median * np.exp(spread * u), lambda x: np.log(np.maximum(x, 0) / median) / spread


def _uniform(mean: float, std: float) -> tuple[Map, Map]:
    half = math.sqrt(3) * std
    return (
        lambda u: mean + half * _special().erf(u / math.sqrt(2)),
        lambda x: math.sqrt(2) * _special().erfinv(np.clip((x - mean) / half, -1, 1)),
    )


def _gumbel(mean: float, std: float) -> tuple[Map, Map]:
    scale = std * math.sqrt(6) / math.pi
    mode = mean - np.euler_gamma * scale
    return (
        lambda u: mode - scale * np.log(-_special().log_ndtr(u)),
        lambda x: _special().ndtri_exp(-np.exp((mode - x) / scale)),
    )


def _weibull_maps(start: float, scale: float, shape: float) -> tuple[Map, Map]:
    return (
        lambda u: start + scale * (-_special().log_ndtr(-u)) ** (1 / shape),
        lambda x: -_special().ndtri_exp(-((np.maximum(x - start, 0) / scale) ** shape)),
    )


def _weibull(mean: float, std: float) -> tuple[Map, Map]:
    target = math.log1p((std / mean) ** 2)
    power = bisect(lambda p: math.lgamma(1 + 2 * p) - 2 * math.lgamma(1 + p) - target, 0.0, 50.0)
    return _weibull_maps(0.0, mean / math.gamma(1 + power), 1 / power)


def _exponential(mean: float, std: float) -> tuple[Map, Map]:
    return _weibull_maps(mean - std, std, 1.0)


_MAPS = {
    "normal": _normal,
    "lognormal": _lognormal,
    "uniform": _uniform,
    "gumbel": _gumbel,
    "weibull": _weibull,
    "exponential": _exponential,
}
DISTRIBUTIONS = tuple(_MAPS)


def bisect(rising: Callable[[float], float], low: float, high: float) -> float:
    """The root of a rising function between `low` and `high`."""
    for _ in range(64):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return (low + high) / 2


def normal_quadrature() -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights for the expectation of a smooth function of a standard normal variable."""
    nodes, weights = hermegauss(96)
    return nodes, weights / weights.sum()


@dataclass(frozen=True)
class Marginal:
    """One input's distribution. Build it with `marginal`.

    `parent_mean` and `parent_std` are the moments before `lower` and `upper` cut it; `mean` and `std` after.
    """

    distribution: str
    parent_mean: float
    parent_std: float
    lower: float | None = None
    upper: float | None = None
    fuzzy: bool = False

    @property
    def mean(self) -> float:
        """The mean, within the bounds."""
        return self._moments[0]

    @property
    def std(self) -> float:
        """The standard deviation, within the bounds."""
        return self._moments[1]

    @property
    def is_cut(self) -> bool:
        """Whether the bounds take anything away."""
        return self._cuts != (-math.inf, math.inf)

    def from_normal(self, u: ArrayLike) -> np.ndarray:
        """The values whose probability of not being exceeded is Φ(u)."""
        u = np.asarray(u, dtype=float)
        with np.errstate(divide="ignore", over="ignore"):
            if self.is_cut:
                below, inside, above = self._masses
                ndtr, ndtri = _special().ndtr, _special().ndtri
                low, high = below + inside * ndtr(u), above + inside * ndtr(-u)
                u = np.where(low < high, ndtri(low), -ndtri(high))
            x = self._maps[0](u)
        return x if self.lower is None and self.upper is None else np.clip(x, self.lower, self.upper)

    def to_normal(self, x: ArrayLike) -> np.ndarray:
        """The inverse of `from_normal`; ±inf at and beyond the ends of the range."""
        with np.errstate(divide="ignore", over="ignore"):
            z = self._maps[1](np.asarray(x, dtype=float))
        if not self.is_cut:
            return z
        z, (start, end) = np.clip(z, *self._cuts), self._cuts
        low, high = _mass(start, z) / self._masses[1], _mass(z, end) / self._masses[1]
        return np.where(low < high, _special().ndtri(low), -_special().ndtri(high))

    @cached_property
    def _maps(self) -> tuple[Map, Map]:
        return _MAPS[self.distribution](self.parent_mean, self.parent_std)

    @cached_property
    def _cuts(self) -> tuple[float, float]:
        """The bounds in the parent's normal variable."""
        if self.distribution == "uniform":
            return -math.inf, math.inf
        with np.errstate(divide="ignore", over="ignore"):
            return (
                -math.inf if self.lower is None else float(self._maps[1](np.asarray(self.lower))),
                math.inf if self.upper is None else float(self._maps[1](np.asarray(self.upper))),
            )

    @cached_property
    def _masses(self) -> tuple[float, float, float]:
        """The parent's probability below, between and above the bounds."""
        start, end = self._cuts
        return float(_mass(-math.inf, start)), float(_mass(start, end)), float(_mass(end, math.inf))

    @cached_property
    def _moments(self) -> tuple[float, float]:
        if not self.is_cut:
            return self.parent_mean, self.parent_std
        nodes, weights = normal_quadrature()
        offsets = self.from_normal(nodes) - self.parent_mean
        shift = weights @ offsets
        return float(self.parent_mean + shift), math.sqrt(weights @ (offsets - shift) ** 2)


def _mass(start: Any, end: Any) -> np.ndarray:
    """Φ(end) − Φ(start), without cancellation in the upper tail."""
    ndtr = _special().ndtr
    return np.where(start > 0, ndtr(-start) - ndtr(-end), ndtr(end) - ndtr(start))


def marginal(
    distribution: str,
    *,
    mean: float | None = None,
    std: float | None = None,
    cov: float | None = None,
    lower: float | None = None,
    upper: float | None = None,
    fuzzy: bool = False,
) -> Marginal:
    """A distribution by its mean with `std` or `cov`, cut to `lower` and `upper` if they are given.

    A uniform one may be given by its bounds alone, and an exponential one by its mean alone; with a
    deviation, the exponential starts at mean − std. Gumbel is the type for maxima; Weibull starts at 0.
    """
    if distribution not in _MAPS:
        raise ProblemError(f"'{distribution}' is not a distribution. Choose from {', '.join(_MAPS)}.")
    for key, value in {"mean": mean, "std": std, "cov": cov, "lower": lower, "upper": upper}.items():
        if value is not None and not math.isfinite(value):
            raise ProblemError(f"`{key}` must be a finite number, not {value}.")
    if lower is not None and upper is not None and lower >= upper:
        raise ProblemError(f"`lower` ({lower:g}) must be below `upper` ({upper:g}). Are they swapped?")
    if distribution == "uniform":
        lower, upper = _uniform_bounds(mean, std, cov, lower, upper)
        return Marginal("uniform", (lower + upper) / 2, (upper - lower) / math.sqrt(12), lower, upper, fuzzy)
    if mean is None:
        raise ProblemError(f"a {distribution} input needs a `mean`.")
    by_mean_alone = distribution == "exponential" and std is None and cov is None
    if mean <= 0 and (by_mean_alone or distribution in ("lognormal", "weibull")):
        raise ProblemError(f"a {distribution} input is positive, so its `mean` cannot be {mean:g}.")
    result = Marginal(
        distribution, mean, mean if by_mean_alone else _deviation(mean, std, cov), lower, upper, fuzzy
    )
    if result.is_cut and result._masses[1] < LEAST_MASS:
        raise ProblemError(
            f"the bounds leave almost nothing of a {distribution} input with mean {mean:g} and deviation "
            f"{result.parent_std:g}. Check `lower`, `upper` and their units."
        )
    return result


def _deviation(mean: float, std: float | None, cov: float | None) -> float:
    if std is not None and cov is None:
        key, given, deviation = "std", std, std
    elif cov is not None and std is None:
        key, given, deviation = "cov", cov, cov * abs(mean)
    else:
        raise ProblemError("give exactly one of `std` and `cov`.")
    if given <= 0:
        raise ProblemError(f"`{key}` must be positive, not {given:g}. Put a fixed value in the model itself.")
    if deviation == 0:
        raise ProblemError("`cov` means nothing when the mean is 0. Give `std`.")
    return deviation


def _uniform_bounds(
    mean: float | None, std: float | None, cov: float | None, lower: float | None, upper: float | None
) -> tuple[float, float]:
    if lower is not None and upper is not None and std is None and cov is None:
        if mean is not None and abs(mean - (lower + upper) / 2) > 1e-9 * (upper - lower):
            raise ProblemError("the `mean` of a uniform input lies midway between its bounds. Leave it out.")
        return lower, upper
    if mean is None:
        raise ProblemError("a uniform input needs `lower` and `upper`, or a `mean` with `std` or `cov`.")
    half = math.sqrt(3) * _deviation(mean, std, cov)
    start = mean - half if lower is None else max(lower, mean - half)
    end = mean + half if upper is None else min(upper, mean + half)
    if start >= end:
        raise ProblemError(
            f"the bounds leave nothing of a uniform input from {mean - half:g} to {mean + half:g}. "
            "Check `lower`, `upper` and their units."
        )
    return start, end
