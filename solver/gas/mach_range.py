"""Loads at a few inlet Mach numbers, and the weights that interpolate between them."""

from dataclasses import dataclass

import numpy as np

from ..errors import CaseError
from .inlet import Inlet
from .isentropic import local_mach, speed_for_flux, upstream_mach


@dataclass(frozen=True)
class MachRange:
    """Inlet Mach numbers from 0 to `largest`, in a passage whose greatest mean mass flux is `flux` ≥ 1.

    Loads steepen as the passage nears choking, but are smooth in the square of the Mach number at that flux,
    so that is the variable of interpolation. `reason` says what ends the range.
    """

    largest: float
    flux: float
    reason: str

    def samples(self, count: int) -> np.ndarray:
        """The inlet Mach numbers (count,) at which to find the loads."""
        return upstream_mach(self.flux, np.sqrt(_chebyshev(count) * self._variable(self.largest)))

    def weights(self, mach: np.ndarray, count: int) -> np.ndarray:
        """The share (t, count) of each sample in the load at inlet Mach numbers (t,)."""
        place = self._variable(mach) / self._variable(self.largest)
        return np.vander(place, count) @ np.linalg.inv(np.vander(_chebyshev(count)))

    def check(self, inlet: Inlet) -> None:
        """Refuse an inlet beyond the range."""
        worst = inlet.mach.argmax()
        if inlet.mach[worst] > self.largest:
            raise CaseError(
                f"The gas inlet_velocity of {inlet.velocity[worst]:.4g} m/s at "
                f"{inlet.temperature[worst]:.4g} K is Mach {inlet.mach[worst]:.3f}. On this blade the gas "
                f"model ends at Mach {self.largest:.3f}, where {self.reason}. Lower the velocity, or give "
                "the pressure as a table from CFD."
            )

    def _variable(self, mach: np.ndarray | float) -> np.ndarray:
        return local_mach(speed_for_flux(self.flux, mach), mach) ** 2


def _chebyshev(count: int) -> np.ndarray:
    return (1 - np.cos(np.pi * (np.arange(count) + 0.5) / count)) / 2
