"""The two sides of a section as the flow solution sees them: graded towards the ends, with a sharp tail."""

import numpy as np

from ..section import Section, arc_length

# Potential flow would whip round a blunt tail, so the thickness falls to zero over this share of the chord.
_TAPER = 0.25
# Lengths of the edges at the nose and the tail, as shares of their mean.
_END_EDGES = (0.2, 0.1)


def section_sides(section: Section, edges: int) -> tuple[np.ndarray, np.ndarray]:
    """Points (edges + 1,) from nose to tail, along the side that faces +y and along the one that faces −y."""
    nose, tail = section.camber[[0, -1]]
    outline = np.roll(section.outline, -np.abs(section.outline - nose).argmin())
    turn = np.abs(outline - tail).argmin()
    upper, lower = (
        graded(_tapered(np.r_[nose, side, tail], section.camber), edges)
        for side in (outline[:turn:-1], outline[1:turn])
    )
    return upper, lower


def graded(side: np.ndarray, edges: int) -> np.ndarray:
    """The line through `side` as edges that shorten towards both ends."""
    even, distance = np.linspace(0, 1, edges + 1), arc_length(side)
    ends = _END_EDGES[0] * even * (1 - even) ** 2 - _END_EDGES[1] * even**2 * (1 - even)
    return np.interp((even**2 * (3 - 2 * even) + ends) * distance[-1], distance, side)


def _tapered(side: np.ndarray, camber: np.ndarray) -> np.ndarray:
    steps = np.diff(camber)
    along = np.clip(((side[:, None] - camber[:-1]) / steps).real, 0, 1)
    feet = camber[:-1] + along * steps
    nearest = np.arange(len(side)), np.abs(side[:, None] - feet).argmin(axis=1)
    into_taper = np.maximum(((nearest[1] + along[nearest]) / len(steps) - 1) / _TAPER + 1, 0)
    return side + (feet[nearest] - side) * into_taper**3
