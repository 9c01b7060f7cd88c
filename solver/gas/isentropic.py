"""Isentropic relations. Speed, density and mass flux are ratios to the inlet's; `mach` is the inlet's."""

import numpy as np

from .inlet import HEAT_RATIO

Numbers = np.ndarray | float
_HALF = (HEAT_RATIO - 1) / 2


def _cooling(speed: Numbers, mach: Numbers) -> np.ndarray:
    """T / T₁ − 1."""
    return np.maximum(_HALF * np.square(mach) * (1 - np.square(speed)), -0.9)


def density_ratio(speed: Numbers, mach: Numbers) -> np.ndarray:
    """ρ / ρ₁ where the gas has reached `speed`."""
    return (1 + _cooling(speed, mach)) ** (1 / (HEAT_RATIO - 1))


def local_mach(speed: Numbers, mach: Numbers) -> np.ndarray:
    """The Mach number where the gas has reached `speed`."""
    return speed * mach / np.sqrt(1 + _cooling(speed, mach))


def sonic_speed(mach: float) -> float:
    """The speed at which the local Mach number is 1."""
    return ((max(mach, 1e-8) ** -2 + _HALF) / (1 + _HALF)) ** 0.5


def pressure_coefficient(speed: Numbers, mach: Numbers) -> np.ndarray:
    """(p − p₁) / (ρ₁V₁²/2), which tends to 1 − speed² at low Mach numbers."""
    mach = np.maximum(mach, 1e-8)
    rise = np.expm1(HEAT_RATIO / (HEAT_RATIO - 1) * np.log1p(_cooling(speed, mach)))
    return rise / (HEAT_RATIO / 2 * mach**2)


def speed_for_flux(flux: Numbers, mach: Numbers) -> np.ndarray:
    """The subsonic speed that carries the mass flux ρV / ρ₁V₁, which must be below that of choking."""
    speed = np.zeros(np.broadcast(flux, mach).shape)
    # The flux is concave in the speed, so Newton's steps from rest never pass the subsonic root.
    for _ in range(14):
        speed = speed + (flux / density_ratio(speed, mach) - speed) / (1 - local_mach(speed, mach) ** 2)
    return speed


def upstream_mach(flux: float, mach_there: Numbers) -> np.ndarray:
    """The inlet Mach number at which the mass flux ρV / ρ₁V₁ = `flux` ≥ 1 runs at `mach_there`."""
    return local_mach(speed_for_flux(1 / flux, mach_there), mach_there)
