"""The gas loads on a blade row, as fixed shapes times amplitudes that follow the inlet."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix

from ..case import Gas
from ..mesh.sector import SectorMesh
from ..mesh.sets import surface_faces
from .blade import Blade, blade_of
from .cascade.surface import cascade_loads
from .inlet import PRANDTL, Inlet
from .loads import UnitLoads
from .momentum import momentum_loads
from .untwist import untwist_matrix


@dataclass(frozen=True, eq=False)
class BladeRow:
    """untwist: (sections, 3·nodes), the angle by which a flattened displacement turns each section."""

    blade: Blade
    loads: UnitLoads
    untwist: csr_matrix | None = None

    @property
    def faces(self) -> np.ndarray:
        """The rows of (cell, side) that the gas presses on."""
        return self.blade.faces

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.blade.warnings

    @cached_property
    def pressure_shapes(self) -> np.ndarray:
        """(k, faces). The absolute pressure on each face is `pressure_amplitudes` @ these."""
        turning = () if self.loads.per_untwist is None else self.loads.per_untwist
        return np.vstack([np.ones(len(self.faces)), self.loads.pressure, *turning])

    def pressure_amplitudes(self, inlet: Inlet, untwist: np.ndarray | None = None) -> np.ndarray:
        """(t, k) in Pa, for sections turned by `untwist` (t, sections). Refuses flow beyond the model."""
        loads, dynamic = self.loads, inlet.dynamic_pressure[:, None]
        loads.mach_range.check(inlet)
        columns = [
            inlet.pressure[:, None],
            dynamic * loads.mach_range.weights(inlet.mach, len(loads.pressure)),
        ]
        if loads.per_untwist is not None:
            sections, samples, _ = loads.per_untwist.shape
            weights = dynamic * loads.mach_range.weights(inlet.mach, samples)
            angles = np.zeros((len(weights), sections)) if untwist is None else untwist
            columns += [weights * angle[:, None] for angle in angles.T]
        return np.hstack(columns)

    def film_shapes(self, faces: np.ndarray) -> np.ndarray:
        """(m, faces) for any rows of (cell, side). Those that are not on the blade get its mean."""
        film = self.loads.film
        mean = np.average(film, axis=1, weights=self.blade.quadrature.areas.sum(axis=1))
        column = {face: index for index, face in enumerate(map(tuple, self.faces.tolist()))}
        return np.c_[film, mean][:, [column.get(face, -1) for face in map(tuple, faces.tolist())]]

    def film_amplitudes(self, inlet: Inlet) -> np.ndarray:
        """(t, m). The film coefficient in W/(m² K) is these @ `film_shapes`."""
        powers = inlet.reynolds_per_metre[:, None] ** np.array(self.loads.film_exponents)
        return (inlet.conductivity * PRANDTL ** (1 / 3))[:, None] * powers


def row_key(gas: Gas) -> tuple[object, ...]:
    """All that `blade_row` reads of the gas."""
    return gas.model, gas.two_way, gas.surface.lower(), gas.inlet_angle, gas.exit_angle


def blade_row(mesh: SectorMesh, gas: Gas) -> BladeRow:
    """Solve the gas model on the mesh's blade, for every state of the gas at once."""
    blade = blade_of(mesh, surface_faces(mesh, gas.surface))
    if gas.model == "momentum":
        return BladeRow(blade, momentum_loads(blade, gas.inlet_angle, gas.exit_angle))
    loads = cascade_loads(blade, gas.inlet_angle, gas.two_way)
    return BladeRow(blade, loads, untwist_matrix(mesh, blade) if gas.two_way else None)
