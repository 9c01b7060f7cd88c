"""Sparse polynomial chaos in standard normal space. OpenTURNS picks the terms, by least-angle regression."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np

from .errors import FitError
from .polynomial import least_squares
from .protocol import Training, in_blocks
from .validation import cross_validate, distinct_points

_HIGHEST_DEGREE = 8
_MOST_CANDIDATES = 500
# Terms are picked on this many runs, or 4 for each input, since picking is slow; all runs then fit them.
_MOST_PICKING = 500
# From all products of inputs (1) to almost none (0.5): the hyperbolic truncation of Blatman and Sudret.
_NORMS = (1.0, 0.75, 0.5)
# By default the search gives up while the error is still large, as it long is when many inputs matter.
_SELECTION = {"MaximumError": "1e9", "MaximumErrorFactor": "4", "DecompositionMethod": "Cholesky"}


@dataclass(frozen=True, eq=False)
class PolynomialChaos:
    """A sum of products of orthonormal Hermite polynomials: `orders` (terms, k) and `coefficients` (terms,).

    The terms were picked among those whose orders have a `norm`-norm of at most `degree`.
    """

    orders: np.ndarray
    coefficients: np.ndarray
    degree: int
    norm: float

    @classmethod
    def fit(cls, training: Training, degree: int | None = None, **options: Any) -> Self:
        """The expansion of least corrected leave-one-out error, of the given degree or of any up to 8."""
        if distinct_points(training.x).max() < 4:
            raise FitError("it needs at least 5 different runs. Raise `design.samples`.")
        trials: list[tuple[float, Self]] = []
        for candidate in _bases(training.x.shape[1], _degrees(training.x, degree)):
            try:
                trials.append(cls._select(training, *candidate))
            except FitError:
                if not trials:
                    raise
                break
            errors = [error for error, _ in trials]
            if errors[-1] < 1e-20 or len(errors) - np.argmin(errors) > 2:
                break
        if not trials:
            raise FitError(
                f"degree {degree} gives over {_MOST_CANDIDATES} terms. Lower `degree`, or omit it."
            )
        return min(trials, key=lambda trial: trial[0])[1]

    @classmethod
    def _select(cls, training: Training, degree: int, norm: float) -> tuple[float, Self]:
        """The relative leave-one-out error, and the expansion, for one set of candidate terms."""
        import openturns as ot

        for setting, value in _SELECTION.items():
            ot.ResourceMap.Set(f"LeastSquaresMetaModelSelection-{setting}", value)
        # Repeats would each vouch for the other in the leave-one-out error, so they are averaged.
        point = distinct_points(training.x)
        x = training.x[np.unique(point, return_index=True)[1]]
        y = np.bincount(point, training.y) / np.bincount(point)
        k = x.shape[1]
        if np.ptp(training.y) == 0 or np.ptp(y) == 0:
            return 0.0, cls(np.zeros((1, k), dtype=int), np.array([np.median(y)]), degree, norm)
        rows = np.random.default_rng(0).permutation(len(y))[: max(_MOST_PICKING, 4 * k)]
        rows = np.union1d(rows, [y.argmin(), y.argmax()])
        numbering = ot.HyperbolicAnisotropicEnumerateFunction(k, norm)
        basis = ot.OrthogonalProductPolynomialFactory([ot.HermiteFactory()] * k, numbering)
        selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
        algorithm = ot.FunctionalChaosAlgorithm(
            ot.Sample(x[rows]),
            ot.Sample((y[rows, None] - y[rows].mean()) / y[rows].std()),
            basis.getMeasure(),
            ot.FixedStrategy(basis, _size(k, degree, norm)),
            ot.LeastSquaresStrategy(selection),
        )
        try:
            algorithm.run()
        except (RuntimeError, TypeError, ValueError) as error:
            raise FitError("its terms cannot be told apart on these runs. Use more varied runs.") from error
        result = algorithm.getResult()
        orders = np.array([list(numbering(index)) for index in sorted({0, *result.getIndices()})])
        coefficients = least_squares(np.column_stack(list(_terms(orders, x))), y)
        return min(result.getErrorHistory(), default=math.inf), cls(orders, coefficients, degree, norm)

    def predict(self, x: np.ndarray) -> np.ndarray:
        """Values (m,) at points (m, k) of standard normal space."""
        # A term costs one pass over a block, so blocks of some thousand rows keep Python's share small.
        return in_blocks(self._predict_block, x, x.shape[1])

    def _predict_block(self, x: np.ndarray) -> np.ndarray:
        values = np.zeros(len(x))
        for term, coefficient in zip(_terms(self.orders, x), self.coefficients, strict=True):
            values += coefficient * term
        return values

    def held_out(self, training: Training, **options: Any) -> np.ndarray:
        """(n,) by cross-validation that picks the terms anew, among the same candidates."""
        select = partial(self._select, degree=self.degree, norm=self.norm)
        return cross_validate(lambda part: select(part)[1], training, folds=8)

    def details(self) -> dict[str, Any]:
        """The highest total degree and the number of terms."""
        return {"degree": int(self.orders.sum(axis=1).max()), "terms": len(self.orders)}

    def to_arrays(self) -> dict[str, np.ndarray]:
        """The terms, and the set that they were picked from."""
        return {name: np.asarray(value) for name, value in vars(self).items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> Self:
        """The expansion that `to_arrays` stored."""
        return cls(arrays["orders"], arrays["coefficients"], int(arrays["degree"]), float(arrays["norm"]))


def _terms(orders: np.ndarray, x: np.ndarray) -> Iterator[np.ndarray]:
    """Each term's values (m,) at points (m, k)."""
    u = np.ascontiguousarray(x.T)
    hermite = [np.ones_like(u), u]
    for n in range(1, orders.max()):
        hermite.append((u * hermite[n] - math.sqrt(n) * hermite[n - 1]) / math.sqrt(n + 1))
    for term in orders:
        yield math.prod((hermite[term[i]][i] for i in np.flatnonzero(term)), start=hermite[0][0])


def _degrees(x: np.ndarray, asked: int | None) -> range:
    """The degrees to try. On three levels a cubic equals a line, and no validation could tell them apart."""
    levels = min(len(np.unique(column)) for column in np.round(x, 9).T)
    if levels <= (asked or 1):
        raise FitError(
            f"degree {asked or 1} needs each input at more than {asked or 1} values, and one has {levels}. "
            "Use `design.method: sobol`."
        )
    return range(asked, asked + 1) if asked else range(1, min(_HIGHEST_DEGREE, levels - 1) + 1)


def _bases(k: int, degrees: range) -> Iterator[tuple[int, float]]:
    """Each degree with the richest norm that keeps the candidates few enough."""
    for degree in degrees:
        for norm in _NORMS:
            if degree == 1 or _size(k, degree, norm) <= _MOST_CANDIDATES:
                yield degree, norm
                break


def _size(k: int, degree: int, norm: float) -> int:
    """How many terms have orders with Σ order^norm ≤ degree^norm, counted without listing them."""

    def count(inputs: int, highest: int, room: float) -> int:
        if highest == 0:
            return 1
        most = min(inputs, int(room / highest**norm + 1e-9))
        return sum(
            math.comb(inputs, m) * count(inputs - m, highest - 1, room - m * highest**norm)
            for m in range(most + 1)
        )

    return count(k, degree, degree**norm)
