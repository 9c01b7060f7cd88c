"""The blade's sections. Each lies on a cylinder, in the unrolled plane of z and y = rθ.

A section is the envelope of circles along a parabolic camber line. Widening every circle by the same amount
moves the outline along its own normal, which is how the fillet is made.
"""

from dataclasses import dataclass, replace

import numpy as np

from .geometry import Geometry

_CORE_SHARE = 0.55  # of the thickness; the skin cells take the rest
_CORE_BULGE = 0.3
_SAMPLES = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True, eq=False)
class Section:
    """Lengths in m. Stations run from 0 at the leading edge's centre to 1 at the trailing edge's."""

    origin: np.ndarray
    chord: float
    slopes: tuple[float, float]
    edge_radii: tuple[float, float]
    swell: float

    def camber(self, stations: np.ndarray) -> np.ndarray:
        """Points (..., 2) of the camber line."""
        inlet, exit = self.slopes
        rise = stations * (inlet + (exit - inlet) * stations / 2)
        return self.origin + self.chord * np.stack([stations, rise], axis=-1)

    def heading(self, stations: np.ndarray) -> np.ndarray:
        """The camber line's angle from the axis."""
        return np.arctan(self.slopes[0] + (self.slopes[1] - self.slopes[0]) * stations)

    def half_thickness(self, stations: np.ndarray) -> np.ndarray:
        leading, trailing = self.edge_radii
        return leading + (trailing - leading) * stations + self.swell * _swelling(stations)

    def outline(self, stations: np.ndarray, across: np.ndarray, offset: float = 0.0) -> np.ndarray:
        """The outline moved out by `offset`, in the order of `perimeter`; `across` (±1) spans each edge."""
        along, side = (perimeter(grid) for grid in np.meshgrid(stations, across, indexing="ij"))
        heading, step = self.heading(along), 1e-6
        growth = (self.half_thickness(along + step) - self.half_thickness(along - step)) / (2 * step)
        touch = np.arccos(-growth * np.cos(heading) / self.chord)
        turn = np.where(along == 0, np.pi - side * (np.pi - touch), side * touch)
        return self.camber(along) + (self.half_thickness(along) + offset)[:, None] * _unit(heading + turn)

    def core(self, stations: np.ndarray, across: np.ndarray) -> np.ndarray:
        """A grid (stations, across, 2) well inside the outline."""
        heading, half = self.heading(stations)[:, None], self.half_thickness(stations)[:, None, None]
        ends = np.zeros((len(stations), 1))
        ends[:2, 0], ends[-2:, 0] = (-1, -0.5), (0.5, 1)
        sideways = _CORE_SHARE * across[:, None] * _unit(heading + np.pi / 2)
        bulge = _CORE_BULGE * (ends * (1 - across**2))[..., None] * _unit(heading)
        return self.camber(stations)[:, None] + half * (sideways + bulge)

    def centroid(self) -> np.ndarray:
        """That of the area between the edges' centres."""
        weights = self.half_thickness(_SAMPLES) / np.cos(self.heading(_SAMPLES))
        return np.average(self.camber(_SAMPLES), axis=0, weights=weights)


def section_at(shape: Geometry, radius: float) -> Section:
    """The section at a radius, stacked by its centroid. Below the platform it is the root's."""
    height = max(radius - shape.rim_radius, 0.0)
    section = _unstacked(shape, height / shape.span)
    middle = shape.axial_chord / 2 + np.diff(_unstacked(shape, 0.0).edge_radii)[0] / 2
    target = np.array([_unstacked(shape, 0.0).centroid()[0] - middle, height * np.tan(shape.lean)])
    return replace(section, origin=target - section.centroid())


def perimeter(grid: np.ndarray) -> np.ndarray:
    """The rim of a grid (stations, across, ...), anticlockwise from its first entry and back to it."""
    return np.concatenate([grid[:-1, 0], grid[-1, :-1], grid[:0:-1, -1], grid[0, ::-1]])


def _unstacked(shape: Geometry, height: float) -> Section:
    thickness = shape.root_thickness + (shape.tip_thickness - shape.root_thickness) * height
    trailing = shape.trailing_edge_thickness / 2
    leading = trailing + 0.35 * (thickness / 2 - trailing)
    missing = thickness / 2 - leading - (trailing - leading) * _SAMPLES
    turn = shape.twist * height
    return Section(
        origin=np.zeros(2),
        chord=shape.axial_chord * (1 + (shape.taper - 1) * height),
        slopes=(np.tan(shape.inlet_angle + turn), np.tan(shape.exit_angle + turn)),
        edge_radii=(leading, trailing),
        swell=(missing / _swelling(_SAMPLES)).min(),
    )


def _swelling(stations: np.ndarray) -> np.ndarray:
    return stations * (1 - stations) * (1 - 0.5 * stations)


def _unit(angle: np.ndarray) -> np.ndarray:
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)
