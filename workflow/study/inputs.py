"""Random and fuzzy inputs, in SI units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...reliability import fuzzy
from ...reliability.inputs import InputModel, Marginal, marginal
from ..errors import StudyError, located, suggestion
from ..reading.units import conversion, split_quantity, to_si
from .keys import Fuzzy, FuzzyInput, Random
from .section import Section

_LEVELS = ("mean", "mode", "low", "core_low", "core_high", "high", "lower", "upper")
_DIFFERENCES = ("std", "left", "right")
_SHAPES = {
    "triangular": (fuzzy.triangular, ("low", "mode", "high")),
    "trapezoidal": (fuzzy.trapezoidal, ("low", "core_low", "core_high", "high")),
    "gaussian": (fuzzy.gaussian, ("mode", "left", "right")),
}


@dataclass(frozen=True)
class Input:
    """One input. `unit` is its SI unit."""

    marginal: Marginal
    unit: str
    membership: fuzzy.Membership | None = None
    warnings: tuple[str, ...] = ()


def written_unit(given: Section | float | str) -> str | None:
    """The SI unit that goes with the first unit written in a quantity or a distribution."""
    written = _written(given).values() if isinstance(given, Section) else [given]
    unit = next(filter(None, (split_quantity(one)[1] for one in written)), None)
    return conversion(unit, None).unit if unit else None


def in_si(keys: Section, unit: str | None) -> dict[str, float]:
    """The quantities of a distribution or a fuzzy number."""
    numbers = {}
    for key, written in _written(keys).items():
        with located(key):
            numbers[key] = to_si(written, unit, difference=key in _DIFFERENCES)
    return numbers


def read_input(keys: Random | FuzzyInput, unit: str | None) -> Input:
    """The input, where the model takes it in `unit`."""
    unit = written_unit(keys) if unit is None else unit
    numbers = in_si(keys, unit or "")
    if isinstance(keys, Random):
        return Input(
            marginal(keys.distribution, cov=keys.cov, fuzzy=False, **numbers), unit or "", None, _doubts(keys)
        )
    bounds = {key: numbers.pop(key) for key in ("lower", "upper") if key in numbers}
    membership, mean, std = read_fuzzy(keys, numbers)
    normal = marginal("normal", mean=mean, std=std, fuzzy=True, **bounds)
    return Input(normal, unit or "", membership, _doubts(keys))


def read_fuzzy(keys: Fuzzy, numbers: Mapping[str, float]) -> tuple[fuzzy.Membership, float, float]:
    """The membership, and the mean and deviation of its normal. Each shape is centred as in its paper."""
    make, needed = _SHAPES[keys.fuzzy]
    if set(numbers) != set(needed):
        raise StudyError(f"a {keys.fuzzy} fuzzy number takes exactly {', '.join(needed)}.")
    membership = make(**numbers)  # type: ignore[operator]
    centre = keys.centre or ("mode" if keys.fuzzy == "gaussian" else "centroid")
    return membership, *fuzzy.equivalent_normal(membership, centre)


def joint_distribution(inputs: Mapping[str, Input], pairs: Sequence[tuple[str, str, float]]) -> InputModel:
    """The inputs together, with the correlation of each listed pair."""
    with located("correlation"):
        marginals = tuple(one.marginal for one in inputs.values())
        return InputModel(tuple(inputs), marginals, _correlation_matrix(pairs, list(inputs)))


def _correlation_matrix(pairs: Sequence[tuple[str, str, float]], names: Sequence[str]) -> np.ndarray | None:
    """The (k, k) matrix; pairs that are left out are uncorrelated."""
    matrix, seen = np.eye(len(names)), set()
    for first, second, coefficient in pairs:
        for name in (first, second):
            if name not in names:
                raise StudyError(f"'{name}' is not an input. {suggestion(name, names)}")
        if first == second or frozenset((first, second)) in seen:
            raise StudyError(f"[{first}, {second}] must be two different inputs, listed once.")
        seen.add(frozenset((first, second)))
        i, j = names.index(first), names.index(second)
        matrix[i, j] = matrix[j, i] = coefficient
    return matrix if pairs else None


def _written(keys: Section) -> dict[str, float | str]:
    return {key: getattr(keys, key) for key in _LEVELS + _DIFFERENCES if getattr(keys, key, None) is not None}


def _doubts(keys: Random | FuzzyInput) -> tuple[str, ...]:
    """What is valid, but easily not what was meant."""
    quantities = {key: split_quantity(written) for key, written in _written(keys).items()}
    changes = {unit: conversion(unit, None) for _, unit in quantities.values() if unit}
    doubts = []
    if scaled := [unit for unit, change in changes.items() if abs(change.factor - 1) > 1e-9]:
        bare = [key for key, (number, unit) in quantities.items() if number and not unit]
        doubts += [f"`{key}` has no unit, so it is read in SI units and not in {scaled[0]}." for key in bare]
    if isinstance(keys, Random) and keys.cov and any(change.offset for change in changes.values()):
        doubts.append("`cov` is a share of the temperature in kelvin. Give `std` to be sure of its size.")
    return tuple(doubts)
