"""Triangles that fill the passage between two blades, from a pitch ahead of the row to a pitch behind it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import Delaunay, KDTree

from ...errors import CaseError

_GROWTH = 0.45  # of an element's size, per distance from the blade
_LARGEST = 0.25  # of the pitch


@dataclass(frozen=True, eq=False)
class Passage:
    """points: (n,) of x + iy. triangles: (m, 3).

    floor and ceiling: the nodes along the passage's two bounds from inlet to outlet. The floor runs over one
    blade and the ceiling under the next, in the places `nose` to `tail`; elsewhere they are one pitch apart.
    """

    points: np.ndarray
    triangles: np.ndarray
    floor: np.ndarray
    ceiling: np.ndarray
    nose: int
    tail: int
    pitch: float

    @property
    def around(self) -> np.ndarray:
        """The nodes anticlockwise round the blade, from the tail by way of the nose to the tail again."""
        return np.r_[self.floor[self.tail : self.nose : -1], self.ceiling[self.nose : self.tail + 1]]

    @property
    def outline(self) -> np.ndarray:
        """The points of `around`, all on one blade."""
        return self.points[self.around] - 1j * self.pitch * np.isin(self.around, self.ceiling)

    def turned(self, angle: float) -> "Passage":
        """The same triangles between blades that are turned anticlockwise by a small angle."""
        below, above = (
            np.abs(self.points[:, None] - self.points[bound]).min(axis=1) ** 2
            for bound in (self.floor, self.ceiling)
        )
        shift = 1j * self.pitch * below / (below + above)
        return replace(self, points=(self.points - shift) * np.exp(1j * angle) + shift)


def passage_between(
    upper: np.ndarray, lower: np.ndarray, pitch: float, angles: tuple[float, float]
) -> Passage:
    """upper, lower: a blade's sides (n,) from nose to tail. The bounds leave its two ends at `angles`."""
    reach = np.r_[upper, lower].real
    ahead = _ray(upper[0], reach.min() - pitch, angles[0], abs(upper[1] - upper[0]), pitch)[::-1]
    behind = _ray(upper[-1], reach.max() + pitch, angles[1], abs(upper[-1] - upper[-2]), pitch)
    floor, ceiling = np.r_[ahead, upper, behind], np.r_[ahead, lower, behind] + 1j * pitch
    across = 1j * pitch * np.arange(_LARGEST, 0.999, _LARGEST)
    rim = np.r_[floor, floor[-1] + across, ceiling[::-1], floor[0] + across[::-1]]
    points, triangles = _triangulated(rim, _LARGEST * pitch)
    along = np.arange(len(floor))
    back = 2 * len(floor) + len(across) - 1 - along
    return Passage(points, triangles, along, back, len(ahead), len(ahead) + len(upper) - 1, pitch)


def _ray(start: complex, end_x: float, angle: float, first: float, pitch: float) -> np.ndarray:
    """Points beyond `start` up to the axial position `end_x`, in growing steps."""
    length, distances = abs(end_x - start.real) / np.cos(angle), [first]
    while distances[-1] < length:
        distances.append(
            distances[-1] + min(first + _GROWTH * distances[-1], _LARGEST * pitch * np.cos(angle))
        )
    return start + np.array(distances) / distances[-1] * (end_x - start.real) * (1 + 1j * np.tan(angle))


def _triangulated(rim: np.ndarray, largest: float) -> tuple[np.ndarray, np.ndarray]:
    """Delaunay's triangles within an anticlockwise polygon, whose corners come first among the points."""
    points = np.r_[rim, _inner_points(rim, largest)]
    # Far points keep the rim's straight runs off the convex hull, where they would make flat triangles.
    frame = rim.mean() + 3 * np.abs(rim - rim.mean()).max() * 1j ** np.arange(4)
    triangles = Delaunay(_pairs(np.r_[points, frame])).simplices
    triangles = triangles[(triangles < len(points)).all(axis=1)]
    triangles = triangles[_inside(points[triangles].mean(axis=1), rim)]
    first, second = (points[triangles[:, 1:]] - points[triangles[:, :1]]).T
    filled, area = np.abs((first.conj() * second).imag).sum(), (rim.conj() * np.roll(rim, -1)).imag.sum()
    if not np.isclose(filled, area, rtol=1e-9, atol=0):
        raise CaseError(
            "The passage between two blades cannot be meshed, because they overlap or nearly touch. "
            "Check the number of `sectors`, or set the gas `model: momentum`."
        )
    return points, triangles


def _inner_points(rim: np.ndarray, largest: float) -> np.ndarray:
    """The centres of a quadtree's squares, which are as small as the rim's edges near it."""
    lengths, middles = np.abs(np.roll(rim, -1) - rim), (np.roll(rim, -1) + rim) / 2
    tree, size, found = KDTree(_pairs(middles)), largest, []
    x, y = (np.arange(values.min(), values.max() + size, size) for values in (rim.real, rim.imag))
    centres = (x[:, None] + 1j * y).ravel()
    while len(centres):
        distance, edge = tree.query(_pairs(centres), k=6)
        split = size > 1.4 * (lengths[edge] + _GROWTH * distance).min(axis=1)
        found.append(centres[~split & (distance > 0.75 * lengths[edge]).all(axis=1)])
        centres, size = (centres[split, None] + size / 4 * (1 + 1j) * 1j ** np.arange(4)).ravel(), size / 2
    points = np.concatenate(found)
    return points[_inside(points, rim)]


def _inside(points: np.ndarray, polygon: np.ndarray) -> np.ndarray:
    start = polygon - points[:, None]
    end = np.roll(start, -1, axis=1)
    crosses = (start.imag > 0) != (end.imag > 0)
    return (crosses & (((start.conj() * end).imag > 0) == (end.imag > 0))).sum(axis=1) % 2 == 1


def _pairs(points: np.ndarray) -> np.ndarray:
    return np.c_[points.real, points.imag]
