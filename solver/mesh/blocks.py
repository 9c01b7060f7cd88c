"""Structured blocks of points, joined into one mesh of 20-node bricks."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from .shapes import CELL_SHAPES

_PLACES = np.rint(2 * CELL_SHAPES["hexahedron20"].nodes).astype(int)


@dataclass(frozen=True, eq=False)
class JoinedBlocks:
    """points: (nodes, 3). cells: (cells, 20). nodes: for each block the node at each place, or −1."""

    points: np.ndarray
    cells: np.ndarray
    nodes: list[np.ndarray]


def with_middles(corners: np.ndarray) -> np.ndarray:
    """The values (n + 1,) at the ends of n cells, with those at their middles in between."""
    return np.interp(np.arange(2 * len(corners) - 1) / 2, np.arange(len(corners)), corners)


def join_blocks(blocks: list[np.ndarray]) -> JoinedBlocks:
    """Right-handed blocks (2a + 1, 2b + 1, 2c + 1, 3) of a·b·c cells each. Coincident points become one."""
    starts = np.cumsum([0, *(block[..., 0].size for block in blocks)])
    places = [
        start + np.arange(block[..., 0].size).reshape(block.shape[:3])
        for start, block in zip(starts, blocks, strict=False)
    ]
    points = np.concatenate([block.reshape(-1, 3) for block in blocks])
    pairs = KDTree(points).query_pairs(1e-9 * np.abs(points).max(), output_type="ndarray")
    first = np.arange(len(points))
    np.minimum.at(first, pairs[:, 1], pairs[:, 0])
    used, cells = np.unique(first[np.concatenate([_cells(block) for block in places])], return_inverse=True)
    node = np.full(len(points), -1)
    node[used] = np.arange(len(used))
    return JoinedBlocks(
        points[used], cells.reshape(-1, len(_PLACES)), [node[first[block]] for block in places]
    )


def _cells(places: np.ndarray) -> np.ndarray:
    a, b, c = (size - 1 for size in places.shape)
    return np.stack(
        [places[i : i + a : 2, j : j + b : 2, k : k + c : 2].ravel() for i, j, k in _PLACES], axis=1
    )
