"""Factorisation of sparse positive definite matrices: CHOLMOD, or SuperLU where cvxopt is missing."""

from collections.abc import Callable

import numpy as np
import pymetis
from scipy.sparse import csr_matrix, triu
from scipy.sparse.linalg import splu

from ..errors import CaseError

try:
    import cvxopt
    from cvxopt import cholmod
except ImportError:
    cholmod = None

# Right-hand sides (n, k) -> solutions (n, k).
Solve = Callable[[np.ndarray], np.ndarray]


def dissection_ranks(graph: csr_matrix) -> np.ndarray:
    """Each vertex's place in a nested-dissection order of a symmetric pattern."""
    links = graph.astype(bool)
    links.setdiag(False)
    links.eliminate_zeros()
    links.sort_indices()
    return np.array(pymetis.nested_dissection(pymetis.CSRAdjacency(links.indptr, links.indices))[1], dtype=int)


def factorise(matrix: csr_matrix) -> Solve:
    """A solver for a matrix whose unknowns are already in a good order of elimination."""
    if not matrix.shape[0]:
        return np.copy
    try:
        return _superlu(matrix) if cholmod is None else _cholmod(matrix)
    except (ArithmeticError, RuntimeError) as error:
        raise CaseError(
            "The equations have no single solution. Look for parts of the mesh that hang on by one node or "
            "edge, and for badly distorted elements."
        ) from error


def _cholmod(matrix: csr_matrix) -> Solve:
    # The upper triangle by rows is the lower one by columns, the order in which cvxopt reads fastest.
    upper = triu(matrix, format="csr").tocoo()
    size = matrix.shape[0]
    rows, columns = (cvxopt.matrix(index.astype(int)) for index in (upper.col, upper.row))
    lower = cvxopt.spmatrix(cvxopt.matrix(upper.data), rows, columns, (size, size))
    del upper, rows, columns
    cholmod.options["nmethods"] = 1
    try:
        factor = cholmod.symbolic(lower, p=cvxopt.matrix(range(size)))
    finally:
        del cholmod.options["nmethods"]
    cholmod.numeric(lower, factor)

    def solve(loads: np.ndarray) -> np.ndarray:
        columns = cvxopt.matrix(loads)
        if loads.shape[1] == 1:
            cholmod.solve(factor, columns)
            return np.array(columns)
        # cvxopt's dense solve reads the whole factor once for each column, its sparse one once for four.
        return np.array(cvxopt.matrix(cholmod.spsolve(factor, cvxopt.sparse(columns))))

    return solve


def _superlu(matrix: csr_matrix) -> Solve:
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0.0, options=options).solve
