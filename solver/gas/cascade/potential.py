"""Subsonic potential flow through a passage, div(ρ grad φ) = 0, on quadratic triangles.

Speed and density are ratios to the inlet's. From floor to ceiling φ jumps by the pitch times the tangential
speed, which is given ahead of the blade. Behind it the jump is one more unknown, fixed by the Kutta
condition: the gas leaves both sides of the tail equally fast.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix, diags, vstack
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP2, FacetBasis, MeshTri
from skfem.models.poisson import unit_load

from ..isentropic import density_ratio, local_mach, sonic_speed
from .passage import Passage

_TOLERANCE = 1e-7  # of the mass flow, for the largest imbalance at a node
_MOST_ITERATIONS = 15


@dataclass(frozen=True, eq=False)
class Flow:
    """speeds: the mean along each edge of the passage's outline, positive anticlockwise. exit: u + iv."""

    mach: float
    unknowns: np.ndarray
    speeds: np.ndarray
    exit: complex

    @property
    def largest_flux(self) -> float:
        """The greatest ρV / ρ₁V₁ on the blade, or at the inlet."""
        fastest = min(max(np.abs(self.speeds).max(), 1.0), sonic_speed(self.mach))
        return float(fastest * density_ratio(fastest, self.mach))


class PotentialFlow:
    """The equations of one passage and inlet angle, for any Mach number."""

    def __init__(self, passage: Passage, inlet_angle: float) -> None:
        points = np.array([passage.points.real, passage.points.imag])
        mesh = MeshTri(points, np.ascontiguousarray(passage.triangles.T))
        basis = Basis(mesh, ElementTriP2(), intorder=2)
        self._passage, self._through = passage, np.cos(inlet_angle)
        self._lengths, self._areas = np.abs(np.diff(passage.outline)), basis.dx.ravel()
        ahead, behind = (_periodic_pairs(basis, passage, part) for part in _beyond_the_blade(passage))
        self._tests, self._trials = _periodic_spaces(basis.N, ahead, behind)
        self._given = np.zeros(basis.N)
        self._given[ahead[1]] = passage.pitch * np.sin(inlet_angle)
        self._gradient = _gradient(basis)
        self._test_gradient = (self._gradient @ self._tests).T.tocsr()
        self._trial_gradient = self._gradient @ self._trials
        self._outflow = self._tests.T @ _unit_outflow(basis, passage) * passage.pitch * self._through
        self._speeds = _edge_speeds(basis.N, passage, self._lengths)
        self._kutta = self._speeds[0] + self._speeds[-1]

    def solve(self, mach: float, start: np.ndarray | None = None) -> Flow | None:
        """Newton's method from the unknowns `start`; None if no subsonic flow is found."""
        unknowns = self._step(np.zeros(self._trials.shape[1]), 0.0) if start is None else start
        for _ in range(_MOST_ITERATIONS):
            imbalance = np.abs(self._residual(unknowns, mach)).max()
            if imbalance < _TOLERANCE * self._passage.pitch:
                speeds = self._speeds @ (self._trials @ unknowns + self._given)
                subsonic = np.abs(speeds).max() < sonic_speed(mach)
                return Flow(mach, unknowns, speeds, self._exit(unknowns[-1], mach)) if subsonic else None
            unknowns = self._step(unknowns, mach)
        return None

    def _state(self, unknowns: np.ndarray, mach: float) -> tuple[np.ndarray, ...]:
        """Velocity (2, points), density, and −(dρ/dV)/(ρV), at the quadrature points."""
        velocity = (self._gradient @ (self._trials @ unknowns + self._given)).reshape(2, -1)
        speed, limit = np.hypot(*velocity), 0.97 * sonic_speed(mach)
        # A cap on the density's fall keeps the equation elliptic at stray points, such as a facet's corner.
        capped = np.minimum(speed, limit)
        thinning = (speed < limit) * (local_mach(capped, mach) / np.maximum(capped, 1e-30)) ** 2
        return velocity, density_ratio(capped, mach), thinning

    def _residual(self, unknowns: np.ndarray, mach: float) -> np.ndarray:
        velocity, density, _ = self._state(unknowns, mach)
        mass = self._test_gradient @ (self._areas * density * velocity).ravel() - self._outflow
        return np.r_[mass, self._lengths[0] * (self._kutta @ (self._trials @ unknowns + self._given))]

    def _step(self, unknowns: np.ndarray, mach: float) -> np.ndarray:
        velocity, density, thinning = self._state(unknowns, mach)
        weights, count = self._areas * density, len(density)
        straight = (weights * (1 - thinning * velocity**2)).ravel()
        crossed = -weights * thinning * velocity.prod(axis=0)
        tangent = diags([crossed, straight, crossed], [-count, 0, count], format="csr")
        mass = self._test_gradient @ (tangent @ self._trial_gradient)
        jacobian = vstack([mass, self._lengths[0] * self._kutta @ self._trials], format="csc")
        factor = splu(jacobian, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        return unknowns - factor.solve(self._residual(unknowns, mach))

    def _exit(self, jump: float, mach: float) -> complex:
        velocity = 1j * jump / self._passage.pitch
        for _ in range(60):
            velocity = complex(self._through / density_ratio(abs(velocity), mach), velocity.imag)
        return velocity


def _beyond_the_blade(passage: Passage) -> tuple[slice, slice]:
    return slice(0, passage.nose + 1), slice(passage.tail, None)


def _edges_along(mesh: MeshTri, nodes: np.ndarray) -> np.ndarray:
    """The facets between consecutive nodes."""
    numbers = csr_matrix((np.arange(mesh.nfacets), mesh.facets), (mesh.nvertices,) * 2)
    return np.ravel((numbers + numbers.T)[nodes[:-1], nodes[1:]])


def _periodic_pairs(basis: Basis, passage: Passage, part: slice) -> np.ndarray:
    """(2, n): the degrees of freedom along a part of the floor, and their images on the ceiling."""
    bounds = passage.floor[part], passage.ceiling[part]
    return np.array([np.r_[nodes, basis.facet_dofs[0, _edges_along(basis.mesh, nodes)]] for nodes in bounds])


def _periodic_spaces(size: int, ahead: np.ndarray, behind: np.ndarray) -> tuple[csr_matrix, csr_matrix]:
    """The periodic functions that vanish at one node, and the same with the jump behind the blade added."""
    leader = np.arange(size)
    leader[ahead[1]], leader[behind[1]] = ahead[0], behind[0]
    columns = np.unique(leader, return_inverse=True)[1]
    rows, columns = (
        np.r_[np.arange(size), behind[1]],
        np.r_[columns, np.full(behind.shape[1], columns.max() + 1)],
    )
    trials = csr_matrix((np.ones(len(rows)), (rows, columns)))[:, 1:]
    return trials[:, :-1], trials


def _gradient(basis: Basis) -> csr_matrix:
    """(2 · quadrature points, degrees of freedom): all derivatives along x, then all along y."""
    slopes = np.array([function[0].grad for function in basis.basis])
    rows = np.arange(slopes[0].size).reshape(slopes[0].shape)
    rows, columns = np.broadcast_arrays(rows, basis.element_dofs[:, None, :, None])
    return csr_matrix((slopes.ravel(), (rows.ravel(), columns.ravel())), (slopes[0].size, basis.N))


def _unit_outflow(basis: Basis, passage: Passage) -> np.ndarray:
    """A unit of mass that enters evenly over the inlet and leaves evenly over the outlet."""
    outlet = np.arange(passage.floor[-1], passage.ceiling[-1] + 1)
    inlet = np.r_[passage.ceiling[0] + np.arange(len(outlet) - 1), passage.floor[0]]
    leaving, entering = (
        unit_load.assemble(FacetBasis(basis.mesh, basis.elem, facets=_edges_along(basis.mesh, nodes)))
        for nodes in (outlet, inlet)
    )
    return leaving / leaving.sum() - entering / entering.sum()


def _edge_speeds(size: int, passage: Passage, lengths: np.ndarray) -> csr_matrix:
    """(edges, degrees of freedom): the rise of φ along each edge of the outline over its length."""
    starts, ends = passage.around[:-1], passage.around[1:]
    ends[passage.tail - passage.nose - 1] = passage.floor[passage.nose]
    rows = np.tile(np.arange(len(lengths)), 2)
    return csr_matrix((np.r_[-1 / lengths, 1 / lengths], (rows, np.r_[starts, ends])), (len(lengths), size))
