"""Fuzzy numbers, and the normal variables of equal entropy that stand in for them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .errors import ProblemError


@dataclass(frozen=True)
class Membership:
    """A membership function. `parameters` are the arguments of the function named `shape`."""

    shape: str
    parameters: Mapping[str, float]

    def __call__(self, values: ArrayLike) -> np.ndarray:
        """The degree of membership of each value, from 0 to 1."""
        x = np.asarray(values, dtype=float)
        if self.shape == "gaussian":
            offset = x - self.parameters["mode"]
            width = np.where(offset <= 0, self.parameters["left"], self.parameters["right"])
            return np.exp(-0.5 * (offset / width) ** 2)
        low, core_low, core_high, high = _corners(self)
        rising = (x - low) / (core_low - low) if core_low > low else 1.0 * (x >= low)
        falling = (high - x) / (high - core_high) if high > core_high else 1.0 * (x <= high)
        return np.clip(np.minimum(rising, falling), 0.0, 1.0)


def triangular(low: float, mode: float, high: float) -> Membership:
    """Membership 1 at `mode`, falling in straight lines to 0 at `low` and `high`."""
    return _polygon("triangular", {"low": low, "mode": mode, "high": high})


def trapezoidal(low: float, core_low: float, core_high: float, high: float) -> Membership:
    """Membership 1 from `core_low` to `core_high`, falling in straight lines to 0 at `low` and `high`."""
    return _polygon("trapezoidal", {"low": low, "core_low": core_low, "core_high": core_high, "high": high})


def gaussian(mode: float, left: float, right: float) -> Membership:
    """Membership exp(−(x − mode)² / 2d²), where d is `left` below the mode and `right` above it."""
    parameters = _finite({"mode": mode, "left": left, "right": right})
    if left <= 0 or right <= 0:
        raise ProblemError(
            "a gaussian fuzzy number's left and right are distances from its mode and must be positive, "
            f"but they are {left:g} and {right:g}"
        )
    return Membership("gaussian", parameters)


def equivalent_normal(membership: Membership, centre: str = "centroid") -> tuple[float, float]:
    """The mean and deviation of the normal whose entropy equals the normalised membership's.

    The mean is the membership's "centroid" or its "mode" (the middle of a trapezoid's core).
    """
    if centre not in ("centroid", "mode"):
        raise ProblemError(f"a fuzzy number's centre is 'centroid' or 'mode', not {centre!r}")
    if membership.shape == "gaussian":
        mode, left, right = (membership.parameters[name] for name in ("mode", "left", "right"))
        centroid, std = mode + math.sqrt(2 / math.pi) * (right - left), (left + right) / 2
    else:
        low, core_low, core_high, high = _corners(membership)
        mode = (core_low + core_high) / 2
        rise, core, fall = core_low - low, core_high - core_low, high - core_high
        area = core + (rise + fall) / 2
        centroid = mode + (fall * (core / 2 + fall / 3) - rise * (core / 2 + rise / 3)) / (2 * area)
        entropy = math.log(area) + (rise + fall) / (4 * area)
        std = math.exp(entropy - 0.5) / math.sqrt(2 * math.pi)
    return (centroid if centre == "centroid" else mode), std


def _polygon(shape: str, corners: dict[str, float]) -> Membership:
    corners = _finite(corners)
    if any(a > b for a, b in pairwise(corners.values())) or corners["low"] == corners["high"]:
        given = ", ".join(f"{name} = {value:g}" for name, value in corners.items())
        raise ProblemError(
            f"a {shape} fuzzy number needs {' <= '.join(corners)}, with low below high, but has {given}"
        )
    return Membership(shape, corners)


def _finite(parameters: dict[str, float]) -> dict[str, float]:
    for name, value in parameters.items():
        if not math.isfinite(value):
            raise ProblemError(f"a fuzzy number's {name} must be a finite number, not {value}")
    return {name: float(value) for name, value in parameters.items()}


def _corners(membership: Membership) -> tuple[float, float, float, float]:
    given = membership.parameters
    if membership.shape == "triangular":
        return given["low"], given["mode"], given["mode"], given["high"]
    return given["low"], given["core_low"], given["core_high"], given["high"]
