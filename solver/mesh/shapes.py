"""Reference cells and faces in Abaqus's node order, and the shape functions that map them into space."""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import product

import numpy as np


@dataclass(frozen=True, eq=False)
class Shape:
    """nodes: (n, d) in the unit cube or simplex. powers: (n, d) of the monomials that its functions span.

    edges: the corners between which each mid-side node lies; empty for a linear shape.
    """

    nodes: np.ndarray
    powers: np.ndarray
    edges: tuple[tuple[int, int], ...]

    @property
    def corners(self) -> int:
        return len(self.nodes) - len(self.edges)

    @property
    def is_simplex(self) -> bool:
        return self.corners == self.nodes.shape[1] + 1

    @cached_property
    def _coefficients(self) -> np.ndarray:
        return np.linalg.inv(_monomials(self.nodes, self.powers))

    def values(self, local: np.ndarray) -> np.ndarray:
        """The shape functions (..., n) at local points (..., d)."""
        return _monomials(local, self.powers) @ self._coefficients

    def gradients(self, local: np.ndarray) -> np.ndarray:
        """Their derivatives (..., d, n) along the local axes."""
        steps = np.eye(self.nodes.shape[1], dtype=int)
        slopes = [self.powers @ step * _monomials(local, np.maximum(self.powers - step, 0)) for step in steps]
        return np.stack(slopes, axis=-2) @ self._coefficients

    def quadrature(self, order: int) -> tuple[np.ndarray, np.ndarray]:
        """Gauss points (order**d, d) and their weights; on a simplex, those of the collapsed cube."""
        abscissae, weights = np.polynomial.legendre.leggauss(order)
        index = np.array(list(product(range(order), repeat=self.nodes.shape[1])))
        local, weight = (abscissae[index] + 1) / 2, (weights[index] / 2).prod(axis=1)
        if self.is_simplex:
            for axis in range(1, local.shape[1]):
                left = 1 - local[:, :axis].sum(axis=1)
                local[:, axis] *= left
                weight *= left
        return local, weight


def _monomials(local: np.ndarray, powers: np.ndarray) -> np.ndarray:
    table = np.stack([np.ones_like(local), local, local * local], axis=-1)
    return reduce(np.multiply, (table[..., axis, power] for axis, power in enumerate(powers.T)))


def _shape(corners: list[tuple[int, ...]], edges: tuple[tuple[int, int], ...] = ()) -> Shape:
    nodes = np.array(corners, dtype=float)
    dimension, degree = nodes.shape[1], 2 if edges else 1
    powers = np.array(list(product(range(degree + 1), repeat=dimension)))
    keep = powers.sum(axis=1) <= degree if len(nodes) == dimension + 1 else (powers == 2).sum(axis=1) <= 1
    return Shape(np.vstack([nodes, *((nodes[a] + nodes[b]) / 2 for a, b in edges)]), powers[keep], edges)


_TRIANGLE: list[tuple[int, ...]] = [(0, 0), (1, 0), (0, 1)]
_SQUARE: list[tuple[int, ...]] = [(0, 0), (1, 0), (1, 1), (0, 1)]
_TETRA: list[tuple[int, ...]] = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
_CUBE: list[tuple[int, ...]] = [(*corner, z) for z in (0, 1) for corner in _SQUARE]
_RING = ((0, 1), (1, 2), (2, 3), (3, 0))

CELL_SHAPES = {
    "tetra": _shape(_TETRA),
    "tetra10": _shape(_TETRA, ((0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3))),
    "hexahedron": _shape(_CUBE),
    "hexahedron20": _shape(_CUBE, (*_RING, (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7))),
}
FACE_SHAPES = {
    "tetra": _shape(_TRIANGLE),
    "tetra10": _shape(_TRIANGLE, ((0, 1), (1, 2), (2, 0))),
    "hexahedron": _shape(_SQUARE),
    "hexahedron20": _shape(_SQUARE, _RING),
}
