"""A growing set of temperature shapes, with the conduction matrices projected on it."""

import numpy as np
from scipy.linalg.lapack import dposv

from ..errors import CaseError
from .schedule import Stage
from .system import HeatSystem

_FIRST_ROOM = 96


class Subspace:
    """Orthonormal shapes over a system's unknowns. The first ones are the held sets' own unknowns."""

    def __init__(self, system: HeatSystem) -> None:
        self.system, self.size = system, 0
        # A film acts on few rows, and only those are kept of its products.
        self._rows = [slice(None)] * 2 + [np.flatnonzero(np.diff(m.indptr)) for m in system.matrices[2:]]
        self._blocks = [matrix[rows] for matrix, rows in zip(system.matrices, self._rows, strict=True)]
        self._shapes = np.zeros((_FIRST_ROOM, system.spread.shape[1]))
        self._products = [np.zeros((_FIRST_ROOM, block.shape[0])) for block in self._blocks]
        self.matrices = np.zeros((len(self._blocks), 0, 0))
        self.loads = np.zeros((len(system.loads), 0))
        for shape in np.eye(system.held, system.spread.shape[1]):
            self.add(shape)

    @property
    def shapes(self) -> np.ndarray:
        """(size, unknowns)."""
        return self._shapes[: self.size]

    def product(self, index: int) -> np.ndarray:
        """The shapes times the capacity matrix (0) or the conduction matrix (1), (size, unknowns)."""
        return self._products[index][: self.size]

    def add(self, shape: np.ndarray) -> None:
        """Take in what is new in `shape` (unknowns,)."""
        for _ in range(2):
            shape = shape - (self.shapes @ shape) @ self.shapes
        shape = shape / np.linalg.norm(shape)
        if self.size == len(self._shapes):
            self._shapes, *self._products = (np.vstack([old, old]) for old in (self._shapes, *self._products))
        self._shapes[self.size] = shape
        for product, block in zip(self._products, self._blocks, strict=True):
            product[self.size] = block @ shape
        self.size += 1
        matrices = np.empty((len(self.matrices), self.size, self.size))
        matrices[:, :-1, :-1] = self.matrices
        for matrix, product, rows in zip(matrices, self._products, self._rows, strict=True):
            matrix[-1] = matrix[:, -1] = product[: self.size] @ shape[rows]
        self.matrices, self.loads = matrices, np.c_[self.loads, self.system.loads @ shape]

    def heat_flows(self, amounts: np.ndarray, first: int = 0) -> np.ndarray:
        """Σ_m M_m Σ_i amounts[k, m, i] shape_i over the matrices from `first` on, (k, unknowns)."""
        flows = np.zeros((len(amounts), self._shapes.shape[1]))
        for index in range(first, len(self._products)):
            flows[:, self._rows[index]] += amounts[:, index] @ self._products[index][: self.size]
        return flows


def solve_projected(matrices: np.ndarray, loads: np.ndarray, stage: Stage, start: np.ndarray) -> np.ndarray:
    """The amounts (size,) of the shapes after a stage, from matrices (m, size, size) and loads (films, size)."""
    size, held = len(start), len(stage.held)
    if size == held:
        return stage.held
    matrix = (stage.weights @ matrices.reshape(len(matrices), -1)).reshape(size, size)
    heat = stage.weights[0] * (matrices[0] @ start) + stage.sources @ loads - stage.held @ matrix[:held]
    _, free, failed = dposv(matrix[held:, held:].T, heat[held:], lower=True, overwrite_a=True)
    if failed:
        raise CaseError("The temperature has no single solution. Check the films and the held temperatures.")
    return np.concatenate([stage.held, free])
