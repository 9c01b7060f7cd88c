"""Conduction on the whole mesh, without a factorisation for each step.

A step is solved within the shapes found so far. While its residual on the whole mesh is too large, one
back-substitution with a fixed preconditioner adds a shape. Later steps reuse them all, and seldom need more.
"""

from typing import Protocol

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from ..case import Conduction, Material, Property
from ..errors import CaseError
from ..material import Integral
from .schedule import Schedule, Stage, take_step
from .subspace import Subspace, solve_projected
from .system import HeatSystem

# The largest residual of any node's equation over its diagonal, as a share of the span of temperature.
TOLERANCE = 1e-6
_MOST_SHAPES_IN_A_STEP = 300
_NOT_CONVERGED = (
    "The temperature did not converge. Lower time_step, and smooth any sharp peak in the tables of "
    "conductivity and specific_heat."
)


class _Stepper(Protocol):
    def attempt(self, stages: list[Stage]) -> tuple[np.ndarray, np.ndarray]:
        """The shapes' amounts at the step's end, and each stage's residual (stages, unknowns)."""

    def accept(self) -> None:
        """Make the last attempt's end the next step's start."""


def conduct(system: HeatSystem, schedule: Schedule, material: Material, conduction: Conduction) -> np.ndarray:
    """The rise (steps, unknowns) above the initial temperature at the end of each step."""
    start, held = conduction.initial_temperature, system.held
    tolerance = TOLERANCE * max(schedule.fluids[1] - start, start - schedule.fluids[0], 1e-3)
    space, precondition = Subspace(system), system.preconditioner(schedule)
    stepper: _Stepper = _Linear(space)
    if any(quantity and quantity.table for quantity in (material.conductivity, material.specific_heat)):
        stepper = _Nonlinear(space, schedule, material, start, tolerance)
    diagonals = np.array([matrix.diagonal()[held:] for matrix in system.matrices])
    rises = []
    for stages in schedule.steps():
        scale = 1 / (stages[-1].weights @ diagonals)
        for _ in range(_MOST_SHAPES_IN_A_STEP):
            amounts, residuals = stepper.attempt(stages)
            errors = np.abs(residuals[:, held:] * scale).max(axis=1, initial=0.0)
            if errors.max() <= tolerance:
                break
            space.add(np.r_[np.zeros(held), precondition(residuals[errors.argmax(), held:, None])[:, 0]])
        else:
            raise CaseError(_NOT_CONVERGED)
        stepper.accept()
        rises.append(amounts @ space.shapes)
    return np.array(rises)


def _padded(amounts: np.ndarray, size: int) -> np.ndarray:
    return np.concatenate([amounts, np.zeros(size - len(amounts))])


class _Linear:
    """Constant properties: the whole state is the amounts of the shapes."""

    def __init__(self, space: Subspace) -> None:
        self._space = space
        self._start = self._end = np.zeros(0)

    def attempt(self, stages: list[Stage]) -> tuple[np.ndarray, np.ndarray]:
        space, terms = self._space, []

        def solve(stage: Stage, start: np.ndarray) -> np.ndarray:
            amounts = solve_projected(space.matrices, space.loads, stage, start)
            terms.append(np.outer(stage.weights, amounts))
            terms[-1][0] -= stage.weights[0] * start
            return amounts

        self._end = take_step(stages, _padded(self._start, space.size), solve)
        sources = np.array([stage.sources for stage in stages]) @ space.system.loads
        return self._end, sources - space.heat_flows(np.array(terms))

    def accept(self) -> None:
        self._start = self._end


class _Nonlinear:
    """Tables: enthalpy ∫ρc dT and Kirchhoff's potential ∫k dT are interpolated from the nodes.

    That keeps the two matrices fixed and conserves energy. Both are scaled by the schedule's typical values.
    """

    def __init__(
        self, space: Subspace, schedule: Schedule, material: Material, start: float, tolerance: float
    ) -> None:
        self._space, self._tolerance = space, tolerance / 30
        self._integrals = [
            Integral(quantity or Property(1.0), start) for quantity in (material.specific_heat, material.conductivity)
        ]
        self._scales = material.density / schedule.capacity, 1 / schedule.conductivity
        self._start = self._end = np.zeros(space.system.spread.shape[1])
        self._amounts = np.zeros(0)
        self._tangents: list[np.ndarray] = []

    def attempt(self, stages: list[Stage]) -> tuple[np.ndarray, np.ndarray]:
        space, residuals = self._space, []
        capacity, conduction = space.system.matrices[:2]

        def solve(stage: Stage, start: np.ndarray) -> np.ndarray:
            stored, potential = self._newton(stage, start)
            flows = space.heat_flows(np.outer(stage.weights, self._amounts)[None], first=2)[0]
            flows += stage.weights[0] * (capacity @ (stored - start)) + stage.weights[1] * (conduction @ potential)
            residuals.append(stage.sources @ space.system.loads - flows)
            return stored

        self._amounts = _padded(self._amounts, space.size)
        self._linearise()
        self._end = take_step(stages, self._start, solve)
        return self._amounts, np.array(residuals)

    def accept(self) -> None:
        self._start = self._end

    def _linearise(self) -> None:
        space = self._space
        rise = self._amounts @ space.shapes
        self._tangents = [
            (space.product(index) * (scale * integral.slope(rise))) @ space.shapes.T
            for index, (integral, scale) in enumerate(zip(self._integrals, self._scales, strict=True))
        ]

    def _newton(self, stage: Stage, start: np.ndarray) -> list[np.ndarray]:
        """Move the amounts to the stage's solution, keeping the tangent while it serves."""
        space, held, (storage, conductivity) = self._space, len(stage.held), stage.weights[:2]
        films = np.tensordot(stage.weights[2:], space.matrices[2:], 1)
        self._amounts = np.r_[stage.held, self._amounts[held:]]
        factor, last = None, np.inf
        for _ in range(100):
            rise = self._amounts @ space.shapes
            stored, potential = (scale * f(rise) for f, scale in zip(self._integrals, self._scales, strict=True))
            if space.size == held:
                return [stored, potential]
            residual = stage.sources @ space.loads - films @ self._amounts
            residual -= storage * (space.product(0) @ (stored - start)) + conductivity * (space.product(1) @ potential)
            if factor is None:
                factor = lu_factor((storage * self._tangents[0] + conductivity * self._tangents[1] + films)[held:, held:])
            change = lu_solve(factor, residual[held:])
            # The shapes have unit length, so this is the root mean square change of temperature.
            size = np.linalg.norm(change) / np.sqrt(len(rise))
            if size <= self._tolerance:
                return [stored, potential]
            self._amounts[held:] += change if size < last else change / 2
            if size > 0.3 * last:
                self._linearise()
                factor = None
            last = size
        raise CaseError(_NOT_CONVERGED)
