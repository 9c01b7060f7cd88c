"""The built-in sector as three structured blocks, whose topology does not depend on the dimensions.

The core runs from the bore to the tip. The collar surrounds it within the disc. The skin covers both, from
the platform's edge through the fillet to the tip, so that the cells follow the surface where stress peaks.
Blocks are laid out in (z, θ, r).
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..case import BuiltInPart
from .aerofoil import perimeter, section_at
from .blocks import JoinedBlocks, join_blocks, with_middles
from .faces import faces_within, outer_faces
from .geometry import Geometry
from .sector import SectorMesh

_SKIN_DEPTH = 0.6  # under the platform, in fillet radii
_KNEE = np.radians(35)  # the point of the fillet that faces the core's corner
_WEB = (0.6, 0.72)  # the thinnest stretch, as shares of the way from hub to rim


@dataclass(frozen=True)
class _Counts:
    """Cells in each direction. disc: in the hub, its flank, the web, the rim's flank and the rim."""

    chord: int
    edge: int
    platform: int
    lower_fillet: int
    upper_fillet: int
    span: int
    skin: int
    disc: tuple[int, int, int, int, int]


_COUNTS = {
    "coarse": _Counts(6, 2, 1, 1, 3, 3, 1, (1, 2, 1, 2, 1)),
    "medium": _Counts(9, 2, 1, 1, 4, 7, 2, (2, 3, 1, 2, 2)),
    "fine": _Counts(18, 4, 2, 2, 7, 22, 3, (4, 6, 2, 4, 3)),
}


def parametric_mesh(part: BuiltInPart) -> SectorMesh:
    """The sector, or the blade on its piece of the rim, with its named sets."""
    shape, counts = part.geometry, _COUNTS[part.resolution]
    layout = _Layout(shape, counts)
    radii = _disc_radii(shape, counts, part.blade_only)
    blocks = [layout.core(radii), layout.collar(radii), layout.skin()]
    joined = join_blocks([_cartesian(shape, block) for block in blocks])
    surfaces, regions = _sets(joined, counts, part.blade_only)
    cyclic = None if part.blade_only else ("cut_low", "cut_high")
    mesh = SectorMesh(
        joined.points, joined.cells, "hexahedron20", int(shape.sectors), cyclic, surfaces | regions
    )
    outer = outer_faces(mesh.cells, mesh.cell_type)
    return replace(
        mesh, face_sets={name: faces_within(mesh, outer, nodes) for name, nodes in surfaces.items()}
    )


class _Layout:
    """The three blocks of one geometry, before the disc is given its contour."""

    def __init__(self, shape: Geometry, counts: _Counts) -> None:
        self.shape, self.counts = shape, counts
        even = np.linspace(0, 1, counts.chord + 1)
        self.stations = with_middles(even - 0.6 * np.sin(2 * np.pi * even) / (2 * np.pi))
        self.across = np.linspace(-1, 1, 2 * counts.edge + 1)
        self.floor = shape.rim_radius - _SKIN_DEPTH * shape.fillet_radius

    def core(self, disc_radii: np.ndarray) -> np.ndarray:
        """(stations, across, radii, 3)."""
        under = _extruded(self._core_at(self.floor), disc_radii)
        above = np.stack([self._core_at(radius) for radius in self._core_radii()[1:]], axis=2)
        return np.concatenate([under, above], axis=2)

    def collar(self, disc_radii: np.ndarray) -> np.ndarray:
        """(around, inwards, radii, 3)."""
        return _extruded(self._collar_top(), disc_radii)

    def skin(self) -> np.ndarray:
        """(around, from the platform's edge to the tip, outwards, 3)."""
        sides = np.stack([perimeter(self._core_at(radius)) for radius in self._core_radii()[1:]], axis=1)
        inner = np.concatenate([self._collar_top(), sides], axis=1)
        outwards = with_middles(1 - np.linspace(1, 0, self.counts.skin + 1) ** 1.4)
        return _between(inner, self._surface(), outwards, axis=2)

    def _surface(self) -> np.ndarray:
        fillet, rim = self.shape.fillet_radius, self.shape.rim_radius
        lower = np.linspace(0, _KNEE, 2 * self.counts.lower_fillet + 1)[1:]
        upper = np.linspace(_KNEE, np.pi / 2, 2 * self.counts.upper_fillet + 1)[1:]
        arc = [
            self._outline_at(rim + fillet * (1 - np.cos(angle)), fillet * (1 - np.sin(angle)))
            for angle in (*lower, *upper)
        ]
        sides = [self._outline_at(radius) for radius in self._span_radii()[1:]]
        return np.concatenate([self._platform(), np.stack(arc + sides, axis=1)], axis=1)

    def _platform(self) -> np.ndarray:
        foot = self._outline_at(self.shape.rim_radius, self.shape.fillet_radius)
        inwards = with_middles(1 - np.linspace(1, 0, self.counts.platform + 1) ** 1.3)
        return _between(self._platform_edge(), foot, inwards, axis=1)

    def _platform_edge(self) -> np.ndarray:
        """The cut faces follow the root's camber line, and run straight on beyond its ends."""
        shape, root = self.shape, section_at(self.shape, self.shape.rim_radius)
        z = (self.stations - 0.5) * shape.rim_width
        beyond = (z - root.origin[0]) / root.chord
        within = np.clip(beyond, 0, 1)
        y = root.camber(within)[:, 1] + (beyond - within) * root.chord * np.tan(root.heading(within))
        grid = np.stack(np.broadcast_arrays(z[:, None], y[:, None] + self.across * shape.pitch / 2), axis=-1)
        return _on_cylinder(perimeter(grid), shape.rim_radius)

    def _collar_top(self) -> np.ndarray:
        platform, core = self._platform(), perimeter(self._core_at(self.floor))
        inwards = np.linspace(0, 1, 2 * self.counts.lower_fillet + 1)[1:]
        top = np.concatenate([platform, _between(platform[:, -1], core, inwards, axis=1)], axis=1)
        top[..., 2] = self.floor
        return top

    def _span_radii(self) -> np.ndarray:
        growth = np.expm1(3.5 * np.linspace(0, 1, self.counts.span + 1)) / np.expm1(3.5)
        start = self.shape.rim_radius + self.shape.fillet_radius
        return with_middles(start + growth * (self.shape.tip_radius - start))

    def _core_radii(self) -> np.ndarray:
        span = self._span_radii()
        return np.r_[np.linspace(self.floor, span[0], 2 * self.counts.upper_fillet + 1), span[1:]]

    def _core_at(self, radius: float) -> np.ndarray:
        return _on_cylinder(section_at(self.shape, radius).core(self.stations, self.across), radius)

    def _outline_at(self, radius: float, offset: float = 0.0) -> np.ndarray:
        return _on_cylinder(
            section_at(self.shape, radius).outline(self.stations, self.across, offset), radius
        )


def _on_cylinder(plane: np.ndarray, radius: float) -> np.ndarray:
    return np.stack(np.broadcast_arrays(plane[..., 0], plane[..., 1] / radius, radius), axis=-1)


def _between(start: np.ndarray, end: np.ndarray, shares: np.ndarray, axis: int) -> np.ndarray:
    return np.stack([start + share * (end - start) for share in shares], axis=axis)


def _extruded(plan: np.ndarray, radii: np.ndarray) -> np.ndarray:
    block = np.repeat(plan[:, :, None], len(radii), axis=2)
    block[..., 2] = radii
    return block


def _contour_radii(shape: Geometry) -> np.ndarray:
    """Where the hub ends, the web starts and ends, and the rim starts."""
    hub, rim = shape.bore_radius + shape.hub_height, shape.rim_radius - shape.rim_height
    return hub + (rim - hub) * np.array([0, *_WEB, 1])


def _disc_radii(shape: Geometry, counts: _Counts, blade_only: bool) -> np.ndarray:
    ends = [shape.bore_radius, *_contour_radii(shape), shape.rim_radius - _SKIN_DEPTH * shape.fillet_radius]
    if blade_only:
        return np.linspace(ends[-2], ends[-1], 2 * max(counts.disc[-1], 2) + 1)
    # The bore's stress falls off steeply, so the hub's cells start small.
    shares = [np.linspace(0, 1, count + 1)[:-1] for count in counts.disc]
    shares[0] = shares[0] ** 1.5
    places = np.concatenate([*(index + share for index, share in enumerate(shares)), [len(shares)]])
    return with_middles(np.interp(places, np.arange(len(ends)), ends))


def _cartesian(shape: Geometry, block: np.ndarray) -> np.ndarray:
    z, angle, radius = np.moveaxis(block, -1, 0)
    hub, web_start, web_end, rim = _contour_radii(shape)
    width = (
        shape.rim_width
        + (shape.hub_width - shape.web_width) * _falling(radius, hub, web_start)
        + (shape.web_width - shape.rim_width) * _falling(radius, web_end, rim)
    )
    # (z, θ, r) is left-handed, so each block is turned over.
    points = [radius * np.cos(angle), radius * np.sin(angle), z * width / shape.rim_width]
    return np.stack(points, axis=-1)[::-1]


def _falling(radius: np.ndarray, start: float, end: float) -> np.ndarray:
    """A smooth step from 1 at `start` to 0 at `end`."""
    return (1 + np.cos(np.pi * np.clip((radius - start) / (end - start), 0, 1))) / 2


def _sets(
    joined: JoinedBlocks, counts: _Counts, blade_only: bool
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """The nodes of the named surfaces, and of the other named sets."""
    core, collar, skin = (nodes[::-1] for nodes in joined.nodes)
    foot = 2 * counts.platform
    shoulder = foot + 2 * (counts.lower_fillet + counts.upper_fillet)
    turns = 2 * np.cumsum([0, counts.chord, counts.edge, counts.chord, counts.edge])
    low, back, high, front = (
        _nodes(collar[start : end + 1, 0], skin[start : end + 1, 0]) for start, end in pairwise(turns)
    )
    inside, tip = _nodes(core[:, :, 0], collar[:, :, 0]), _nodes(core[:, :, -1], skin[:, -1])
    surfaces = {
        "blade": _nodes(skin[:, foot:, -1], tip),
        "fillet": _nodes(skin[:, foot : shoulder + 1, -1]),
        "tip": tip,
        "platform": _nodes(skin[:, : foot + 1, -1]),
        "front": front,
        "back": back,
    }
    layers = collar.shape[2]
    regions = {
        "aerofoil": _nodes(core[:, :, layers - 1 + 2 * counts.upper_fillet :], skin[:, shoulder:]),
        "disc": _nodes(core[:, :, :layers], collar),
    }
    edge = np.intersect1d(inside, front)
    if not blade_only:
        return surfaces | {"bore": inside}, regions | {"bore_edge": edge, "cut_low": low, "cut_high": high}
    centre = _nodes(core[2 * (counts.chord // 2), 2 * (counts.edge // 2), 0])
    shank = _nodes(core[:, :, : layers - 1], collar[:, :, :-1])
    return surfaces | {"root": inside}, regions | {"root_edge": edge, "root_centre": centre, "shank": shank}


def _nodes(*slices: np.ndarray) -> np.ndarray:
    nodes = np.unique(np.concatenate([np.ravel(part) for part in slices]))
    return nodes[nodes >= 0]
