"""Multifrontal Cholesky factorisation of sparse positive definite matrices, on LAPACK's dense kernels.

The sparse solvers that install from a small wheel take right-hand sides one or four at a time. A mission has
dozens, which here go through each front together as one matrix product.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dsyrk, dtrmm
from scipy.linalg.lapack import dpotrf, dtrtri
from scipy.sparse import csr_matrix

from ..errors import CaseError

# A pivot that has lost all but this share of its diagonal entry is rounding error.
_LEAST_PIVOT = 1e-12

# What a front leaves to the later unknowns (q,): the lower triangle of (q, q).
_Update = tuple[np.ndarray, np.ndarray]


class Cholesky:
    """The factor of a matrix whose unknowns are in their order of elimination.

    fronts: (n,), each unknown's. Any numbers give the right answer, and those of `dissect` a fast one.
    precision: that in which the factor is kept and applied. Single is enough for a preconditioner.
    """

    def __init__(self, matrix: csr_matrix, fronts: np.ndarray, precision: type = np.float64) -> None:
        self._precision = precision
        bounds = np.r_[np.flatnonzero(np.diff(fronts, prepend=np.nan)), len(fronts)]
        diagonal, places = matrix.diagonal(), np.zeros(len(fronts), dtype=int)
        updates: dict[int, list[_Update]] = {}
        self._fronts: list[tuple[slice, np.ndarray, np.ndarray]] = []
        for start, end in pairwise(bounds.tolist()):
            unknowns, panel, rest = _gather(matrix, start, end, updates.pop(start, []), places)
            rest = _eliminate(panel, rest, diagonal[start:end])
            self._fronts.append((slice(start, end), unknowns, panel.astype(precision, copy=False)))
            if len(later := unknowns[end - start :]):
                parent = bounds[np.searchsorted(bounds, later[0], side="right") - 1]
                updates.setdefault(int(parent), []).append((later, rest))

    def solve(self, loads: np.ndarray) -> np.ndarray:
        """Solutions (n, k) for right-hand sides (n, k)."""
        values: np.ndarray = np.array(loads, dtype=self._precision, order="C")
        for own, unknowns, panel in self._fronts:
            passed = panel @ values[own]
            passed[panel.shape[1] :] += values.take(unknowns[panel.shape[1] :], axis=0)
            values[unknowns] = passed
        for own, unknowns, panel in reversed(self._fronts):
            values[own] = panel.T @ values.take(unknowns, axis=0)
        return values


def _gather(
    matrix: csr_matrix, start: int, end: int, updates: list[_Update], places: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A front's unknowns (p + q,), and its lower triangle as first columns (p + q, p) and rest (q, q)."""
    size, stored = end - start, slice(matrix.indptr[start], matrix.indptr[end])
    columns = np.repeat(np.arange(size), np.diff(matrix.indptr[start : end + 1]))
    ahead = matrix.indices[stored] >= start
    linked = matrix.indices[stored][ahead]
    unknowns = np.unique(np.concatenate([np.arange(start, end), linked, *(later for later, _ in updates)]))
    places[unknowns] = np.arange(len(unknowns))
    first, rest = np.zeros((len(unknowns), size)), np.zeros((len(unknowns) - size,) * 2)
    first[places[linked], columns[ahead]] = matrix.data[stored][ahead]
    while updates:
        later, update = updates.pop()
        into = places[later]
        breaks = np.flatnonzero((np.diff(into, prepend=-2) != 1) | (into == size))
        for low, high in pairwise([*breaks.tolist(), len(into)]):
            target, shift = (first, 0) if into[low] < size else (rest, size)
            column = into[low] - shift
            target[into[low:] - shift, column : column + high - low] += update[low:, low:high]
    return unknowns, first, rest


def _eliminate(first: np.ndarray, rest: np.ndarray, diagonal: np.ndarray) -> np.ndarray:
    """Turn `first` = [A; B] into [L⁻¹; −B A⁻¹], where A = L Lᵀ, and give rest − B A⁻¹ Bᵀ.

    LAPACK sees each array transposed, and so works in place.
    """
    size = len(diagonal)
    factor, failed = dpotrf(first[:size].T, overwrite_a=True)
    if failed or not (factor.diagonal() ** 2 > _LEAST_PIVOT * diagonal).all():
        raise CaseError(
            "The equations have no single solution. Look for parts of the mesh that hang on by one node or "
            "edge, and for badly distorted elements."
        )
    inverse = dtrtri(factor, overwrite_c=True)[0]
    first[:size] = inverse.T
    if len(rest):
        below = dtrmm(1.0, inverse, first[size:].T, trans_a=True, overwrite_b=True)
        rest = dsyrk(-1.0, below, 1.0, rest.T, trans=True, overwrite_c=True).T
        first[size:] = dtrmm(-1.0, inverse, below, overwrite_b=True).T
    return rest
