"""Quadratic response surfaces by least squares: without cross terms (ERSM) and with them (FRSM)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from .errors import FitError
from .protocol import Training, in_blocks
from .validation import distinct_points

# Singular values below this share of the largest count as zero. It lies well above rounding error,
# since a table's levels are given to a few digits only.
_RANK_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class ExtremumSurface:
    """y = constant + linear·x + xᵀ square x, with `linear` (k,) and `square` (k, k) diagonal."""

    constant: float
    linear: np.ndarray
    square: np.ndarray

    cross_terms: ClassVar[bool] = False

    @classmethod
    def fit(cls, training: Training, **options: Any) -> Self:
        """The least-squares surface through all runs."""
        k = training.x.shape[1]
        coefficients = least_squares(determined_terms(training.x, cls.cross_terms), training.y)
        return cls(*split_coefficients(coefficients, k, cls.cross_terms))

    def predict(self, x: np.ndarray) -> np.ndarray:
        """Values (m,) at coordinates (m, k)."""
        return in_blocks(self._predict_block, x, len(self.linear))

    def _predict_block(self, x: np.ndarray) -> np.ndarray:
        if self.cross_terms:
            return self.constant + x @ self.linear + np.einsum("ij,ij->i", x @ self.square, x)
        return self.constant + x @ self.linear + x**2 @ np.diag(self.square)

    def held_out(self, training: Training, **options: Any) -> np.ndarray:
        """Exact leave-one-out values (n,), from each point's leverage; repeats of a point leave together."""
        orthonormal = np.linalg.qr(terms(training.x, self.cross_terms))[0]
        point = distinct_points(training.x)
        repeats = np.bincount(point)[point]
        leverage = repeats * np.sum(orthonormal**2, axis=1)
        fitted = self.predict(training.x)
        residual = np.bincount(point, training.y - fitted)[point] / repeats
        return fitted - leverage * residual / np.where(leverage < 1 - 1e-8, 1 - leverage, np.nan)

    def details(self) -> dict[str, Any]:
        """The number of coefficients."""
        return {"terms": term_count(len(self.linear), self.cross_terms)}

    def in_units(self, origin: np.ndarray, scale: np.ndarray) -> list[tuple[tuple[int, ...], float]]:
        """The surface in v = origin + scale·x, as (indices of the factors of a term, its coefficient)."""
        square = self.square / np.outer(scale, scale)
        slope = self.linear / scale
        linear = slope - (square + square.T) @ origin
        constant = self.constant - slope @ origin + origin @ square @ origin
        return [
            ((), float(constant)),
            *(((i,), float(value)) for i, value in enumerate(linear)),
            *(
                ((int(i), int(j)), float(square[i, j]))
                for i, j in zip(*_pairs(len(scale), self.cross_terms), strict=True)
            ),
        ]

    def to_arrays(self) -> dict[str, np.ndarray]:
        """The coefficients."""
        return {"constant": np.array(self.constant), "linear": self.linear, "square": self.square}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Self:
        """The surface that `to_arrays` stored."""
        return cls(float(arrays["constant"]), arrays["linear"], arrays["square"])


class FullQuadratic(ExtremumSurface):
    """The same with every product of two inputs: `square` is upper triangular."""

    cross_terms = True


def term_count(k: int, cross_terms: bool) -> int:
    """How many coefficients a surface in k inputs has."""
    return (k + 1) * (k + 2) // 2 if cross_terms else 2 * k + 1


def terms(x: np.ndarray, cross_terms: bool) -> np.ndarray:
    """The regression matrix (n, terms): 1, each input, then the products."""
    first, second = _pairs(x.shape[1], cross_terms)
    return np.column_stack([np.ones(len(x)), x, x[:, first] * x[:, second]])


def determined_terms(x: np.ndarray, cross_terms: bool) -> np.ndarray:
    """`terms`, or FitError if these points do not determine every coefficient."""
    k, points = x.shape[1], distinct_points(x).max() + 1
    needed = term_count(k, cross_terms)
    if points < needed:
        raise FitError(
            f"its {needed} coefficients need at least as many different runs, and there are {points}. "
            f"Use {2 * needed} runs or more (`design.samples`), or a surrogate with fewer coefficients."
        )
    matrix = terms(x, cross_terms)
    if (found := rank(matrix)) < needed:
        raise FitError(
            f"the runs determine only {found} of its {needed} coefficients: each input must take three "
            f"values or more, apart from the others{', and each pair must move together' * cross_terms}. "
            "Add such runs, or use `design.method: sobol`."
        )
    return matrix


def rank(matrix: np.ndarray) -> int:
    """The number of independent columns, whatever their scales."""
    lengths = np.linalg.norm(matrix, axis=0)
    # A column of mere rounding error (an input that never moves) must not be scaled up into a real one.
    scaled = matrix / np.maximum(lengths, 1e-4 * np.sqrt(len(matrix)))
    return int(np.linalg.matrix_rank(scaled, rtol=_RANK_TOLERANCE))


def least_squares(matrix: np.ndarray, y: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Coefficients (terms,) or (terms, m) for values (n,) or (n, m). The first term must be 1."""
    root = np.ones(len(y)) if weights is None else np.sqrt(weights / weights.max())
    # Taking a typical value off first keeps a constant response exactly constant.
    level = np.median(y, axis=0)
    coefficients = np.linalg.lstsq(matrix * root[:, None], ((y - level).T * root).T)[0]
    coefficients[0] += level
    return coefficients


def split_coefficients(
    coefficients: np.ndarray, k: int, cross_terms: bool
) -> tuple[float, np.ndarray, np.ndarray]:
    """A surface's constant, linear and square parts, from coefficients in the order of `terms`."""
    square = np.zeros((k, k))
    square[_pairs(k, cross_terms)] = coefficients[k + 1 :]
    return float(coefficients[0]), coefficients[1 : k + 1], square


def _pairs(k: int, cross_terms: bool) -> tuple[np.ndarray, ...]:
    return np.triu_indices(k) if cross_terms else np.diag_indices(k)
