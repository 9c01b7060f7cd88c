"""A blade's section on a cylinder, unrolled: x along the axis and the flow, y towards rising angle."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from ..errors import CaseError

_SHARP_TURN = np.radians(130)


@dataclass(frozen=True, eq=False)
class Section:
    """outline: (n,) points x + iy in metres, anticlockwise. camber: (m,) points from nose to tail.

    The metal angles are those of the camber line at its ends, from the axis.
    """

    outline: np.ndarray
    camber: np.ndarray
    pitch: float
    inlet_metal_angle: float
    exit_metal_angle: float

    @property
    def chord(self) -> float:
        return float(abs(self.camber[-1] - self.camber[0]))

    @property
    def centroid_share(self) -> float:
        """How far along the camber line the area is centred, from 0 at the nose to 1 at the tail."""
        enter, leave = crossings(self.outline, self.camber[1:-1], 1j * np.gradient(self.camber)[1:-1])
        return float(
            np.average(np.linspace(0, 1, len(self.camber))[1:-1], weights=np.nan_to_num(leave - enter))
        )


def section_of(outline: np.ndarray, pitch: float) -> Section:
    """Find the camber line of an anticlockwise outline (n,) of x + iy.

    It runs midway between the two sides, and is continued smoothly through the nose and the tail.
    """
    ends = _farthest_pair(outline)
    camber = np.linspace(ends[0], ends[1], 41)
    for _ in range(5):
        inner, normals = camber[3:-2], 1j * np.gradient(camber)[3:-2]
        enter, leave = crossings(outline, inner, normals)
        thickness = np.nan_to_num((leave - enter) / (len(camber) - 1)).max()
        camber, angles = _continued(outline, inner + normals * (enter + leave) / 2, thickness)
    if not np.isfinite(camber).all() or np.abs(angles).max() > np.radians(85):
        raise CaseError(
            "The gas surface does not have the section of an axial-flow blade. Check the gas `surface` and "
            "the mesh's `axis`, or give `pressures` and film coefficients instead."
        )
    return Section(outline, camber, pitch, float(angles[0]), float(angles[-1]))


def crossings(
    outline: np.ndarray, points: np.ndarray, directions: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Where each line point + s·direction enters the outline and leaves it, nearest to s = 0; else NaN."""
    with np.errstate(divide="ignore", invalid="ignore"):
        first = (outline - points[:, None]) / directions[:, None]
        second = np.roll(first, -1, axis=1)
        along = first.real - first.imag * (second - first).real / (second - first).imag

    def nearest(crosses: np.ndarray) -> np.ndarray:
        best = np.where(crosses, np.abs(along), np.inf).argmin(axis=1)
        return np.where(crosses.any(axis=1), along[np.arange(len(points)), best], np.nan)

    return nearest((first.imag > 0) & (second.imag <= 0)), nearest((first.imag <= 0) & (second.imag > 0))


def arc_length(points: np.ndarray) -> np.ndarray:
    """The distance (n,) along a line of points x + iy."""
    return np.r_[0.0, np.cumsum(np.abs(np.diff(points)))]


def _farthest_pair(outline: np.ndarray) -> np.ndarray:
    ends = outline[[outline.real.argmin(), outline.real.argmax()]]
    for _ in range(3):
        ends = outline[np.abs(outline - ends[::-1, None]).argmax(axis=1)]
    return ends[np.argsort(ends.real)]


def _continued(outline: np.ndarray, middle: np.ndarray, thickness: float) -> tuple[np.ndarray, np.ndarray]:
    """A smooth line (41,) through `middle` from one end of the outline to the other, and its angles.

    thickness: the section's greatest, as a share of that line.
    """
    middle = middle[np.isfinite(middle)]
    if len(middle) < 8:
        return np.full(41, np.nan, complex), np.full(41, np.nan)
    distance = arc_length(middle)
    # A camber line's direction changes almost evenly, so it extrapolates better than the line itself.
    cubic, quartic = (
        Polynomial.fit((distance[1:] + distance[:-1]) / 2, np.angle(np.diff(middle)), degree)
        for degree in (3, 4)
    )
    # Within a thick, round nose any diameter runs midway, and the freer fit would wander.
    angle = quartic + (cubic - quartic) * float(np.interp(thickness, (0.16, 0.22), (0, 1)))
    reach = np.array([0.0, 0.0])
    for _ in range(2):
        headings = np.exp(1j * angle(np.array([0, distance[-1]]) + reach / 2))
        behind, ahead = crossings(outline, middle[[0, -1]], headings)
        reach = np.array([behind[0], ahead[1]])
    nose, tail = middle[[0, -1]] + reach * headings
    line = np.r_[nose, middle, _sharp_edge(outline, middle[-1], tail)]
    stations = np.linspace(reach[0], distance[-1] + reach[1], 41)
    return np.interp(stations, np.r_[reach[0], distance, stations[-1]], line), angle(stations)


def _sharp_edge(outline: np.ndarray, inside: complex, tail: complex) -> complex:
    """The outline's sharp corner near `tail`, if it has one, which the continued line may narrowly miss."""
    steps = np.roll(outline, -1) - outline
    turns = np.abs(np.angle(steps * np.roll(steps, 1).conj())) * (
        np.abs(outline - tail) < 2 * abs(tail - inside)
    )
    return outline[turns.argmax()] if turns.max() > _SHARP_TURN else tail
