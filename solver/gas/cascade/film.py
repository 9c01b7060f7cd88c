"""Local heat transfer from the speed V along a section and the distance x from its stagnation point.

With Re = ρVx/μ, the nose follows plane stagnation flow, Nu = 0.57 Re^0.5 Pr^0.4, and the rest a turbulent
flat plate, Nu = 0.0296 Re^0.8 Pr^⅓. The one gives way to the other over a fixed stretch.
"""

import numpy as np

from ..inlet import PRANDTL
from ..section import arc_length

FILM_EXPONENTS = (0.5, 0.8)
_TRANSITION = (0.05, 0.2)  # its start and end, in chords from the stagnation point


def film_factors(outline: np.ndarray, speeds: np.ndarray) -> np.ndarray:
    """(2, edges), such that h = k Pr^⅓ Σ factor·(ρ₁V₁/μ)^exponent.

    outline: (edges + 1,) from tail to tail. speeds: (edges,) along it, as ratios to the inlet's.
    """
    ends = arc_length(outline)
    middles = (ends[1:] + ends[:-1]) / 2
    # The potential is least where the gas divides.
    after = int(np.cumsum(speeds * np.diff(ends)).argmin()) + 1
    stagnation = np.interp(0.0, speeds[after - 1 : after + 1], middles[after - 1 : after + 1])
    distance = np.maximum(np.abs(middles - stagnation), 1e-12)
    chord = np.abs(outline - outline[0]).max()
    turbulent = np.interp(distance / chord, _TRANSITION, (0, 1))
    laminar_part = 0.57 * PRANDTL ** (0.4 - 1 / 3) * np.sqrt(np.abs(speeds) / distance)
    turbulent_part = 0.0296 * np.abs(speeds) ** 0.8 / distance**0.2
    return np.array([(1 - turbulent) * laminar_part, turbulent * turbulent_part])
