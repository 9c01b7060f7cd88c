"""What a gas model finds for one blade, whatever the state of the gas."""

from dataclasses import dataclass

import numpy as np

from .mach_range import MachRange

MACH_SAMPLES = 4


@dataclass(frozen=True, eq=False)
class UnitLoads:
    """pressure: (MACH_SAMPLES, faces), the pressure coefficient at the samples of `mach_range`.

    film: (m, faces), such that h = k Pr^⅓ Σ film·(ρV/μ)^film_exponents, with the inlet's gas.
    per_untwist: (sections, samples, faces), the change of `pressure` per radian that each section turns.
    """

    mach_range: MachRange
    pressure: np.ndarray
    film: np.ndarray
    film_exponents: tuple[float, ...]
    per_untwist: np.ndarray | None = None
