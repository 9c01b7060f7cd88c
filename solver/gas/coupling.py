"""Two-way coupling: the blade untwists under its loads, and the flow sees the untwisted blade."""

from collections.abc import Callable

import numpy as np

from ..errors import CaseError
from .inlet import Inlet
from .row import BladeRow

_TOLERANCE = 1e-9  # rad
_MOST_ITERATIONS = 40
# The flow is linear in the untwist, which holds for small angles only.
_LARGEST_UNTWIST = np.radians(5.0)


def coupled_amplitudes(
    row: BladeRow, inlet: Inlet, untwist_under: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """The pressure amplitudes (t, k) on the blade as those same pressures and all other loads deform it.

    untwist_under: amplitudes (t, k) -> `row.untwist` of the whole displacement, (t, sections).
    """
    untwist = untwist_under(row.pressure_amplitudes(inlet))
    for _ in range(_MOST_ITERATIONS):
        if np.abs(untwist).max() > _LARGEST_UNTWIST:
            raise CaseError(
                f"The blade untwists by {np.degrees(np.abs(untwist).max()):.3g}°; two_way holds up to "
                f"{np.degrees(_LARGEST_UNTWIST):.0f}°. Check the blade's stiffness and loads."
            )
        amplitudes = row.pressure_amplitudes(inlet, untwist)
        previous, untwist = untwist, untwist_under(amplitudes)
        if np.abs(untwist - previous).max() < _TOLERANCE:
            return amplitudes
    raise CaseError(
        f"The untwist did not settle in {_MOST_ITERATIONS} passes between flow and blade, so the blade is "
        "close to static divergence. Stiffen it, or lower the gas inlet_velocity or inlet_pressure."
    )
