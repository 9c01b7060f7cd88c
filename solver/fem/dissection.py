"""An order of elimination that keeps Cholesky factors small, cut into fronts that are treated as dense."""

import numpy as np
import pymetis
from scipy.sparse import csr_matrix, tril
from scipy.sparse.csgraph import minimum_spanning_tree

# A branch of the elimination tree with at most this many vertices is one front.
_LEAF = 40
# A smaller branch than this joins the front above it.
_TWIG = 6


def dissect(graph: csr_matrix) -> tuple[np.ndarray, np.ndarray]:
    """The vertices of a symmetric pattern in nested-dissection order, and each vertex's front.

    Fronts are numbered in that order, and each comes after all that lie below it in the tree.
    """
    links = graph.astype(bool)
    links.setdiag(False)
    links.eliminate_zeros()
    links.sort_indices()
    order = np.array(pymetis.nested_dissection(pymetis.CSRAdjacency(links.indptr, links.indices))[0])
    fronts = np.empty(len(order), dtype=int)
    fronts[order] = _fronts(_parents(links[order][:, order]))
    # Vertices next to the same early front become neighbours, so that its update lands in few long runs.
    links.setdiag(True)
    earliest = np.minimum.reduceat(fronts[links.indices], links.indptr[:-1])
    return np.lexsort((earliest, fronts)), fronts


def _parents(links: csr_matrix) -> list[int]:
    """The elimination tree, whose roots have the parent n. It is also that of the earliest spanning tree."""
    size, lower = links.shape[0], tril(links, format="coo")
    tree = minimum_spanning_tree(csr_matrix((lower.row + 1.0, (lower.row, lower.col)), links.shape)).tocoo()
    later, earlier = np.maximum(tree.row, tree.col), np.minimum(tree.row, tree.col)
    parents, ancestors = [size] * size, list(range(size))
    for vertex, below in sorted(zip(later.tolist(), earlier.tolist(), strict=True)):
        while ancestors[below] != below:
            ancestors[below], below = vertex, ancestors[below]
        parents[below] = ancestors[below] = vertex
    return parents


def _fronts(parents: list[int]) -> np.ndarray:
    """Small branches and the unbranched stretches of the trunk, numbered depth first."""
    size = len(parents)
    weights, limbs = [1] * (size + 1), [0] * (size + 1)
    for vertex, parent in enumerate(parents):
        weights[parent] += weights[vertex]
        limbs[parent] += weights[vertex] > _LEAF
    heads = list(range(size + 1))
    children: dict[int, list[int]] = {size: []}
    for vertex in reversed(range(size)):
        parent, weight = parents[vertex], weights[vertex]
        joins = limbs[parent] == 1 if weight > _LEAF else weights[parent] <= _LEAF or weight < _TWIG
        if joins and parent < size:
            heads[vertex] = heads[parent]
        else:
            children[heads[parent]].append(vertex)
            children[vertex] = []
    numbers, waiting = np.zeros(size + 1, dtype=int), [size]
    for number in reversed(range(len(children))):
        head = waiting.pop()
        numbers[head] = number
        waiting += children[head]
    return numbers[heads[:-1]]
