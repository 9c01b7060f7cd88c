"""Gas loads from a balance of momentum over the blade row, section by section."""

import numpy as np

from ..errors import CaseError
from .blade import Blade
from .inlet import LARGEST_ANGLE, LARGEST_MACH
from .isentropic import Numbers, pressure_coefficient, speed_for_flux, upstream_mach
from .loads import MACH_SAMPLES, UnitLoads
from .mach_range import MachRange

# Flow angles this far from the blade's own are taken for a wrong sign or unit.
_LARGEST_MISMATCH = np.radians(40.0)


def row_force(inlet_angle: Numbers, exit_velocity: np.ndarray | complex, mach: Numbers) -> np.ndarray:
    """The axial + i·tangential force on a blade per span, pitch and inlet dynamic pressure.

    exit_velocity: axial + i·tangential, over the inlet's speed. The flow is isentropic and plane.
    """
    change = np.exp(1j * inlet_angle) - exit_velocity
    return 2 * np.cos(inlet_angle) * change - pressure_coefficient(np.abs(exit_velocity), mach)


def momentum_loads(blade: Blade, inlet_angle: float | None, exit_angle: float | None) -> UnitLoads:
    """Angles that are None follow the camber line of each section."""
    inlet = _flow_angles("inlet_angle", inlet_angle, [s.inlet_metal_angle for s in blade.sections])
    outlet = _flow_angles("exit_angle", exit_angle, [s.exit_metal_angle for s in blade.sections])
    fluxes = np.cos(inlet) / np.cos(outlet)
    flux = max(1.0, fluxes.max())
    mach_range = MachRange(
        float(upstream_mach(flux, LARGEST_MACH)),
        flux,
        f"the flow through the row reaches Mach {LARGEST_MACH}",
    )
    machs = mach_range.samples(MACH_SAMPLES)[:, None]
    speed = speed_for_flux(fluxes, machs)
    force = row_force(inlet, speed * np.exp(1j * outlet), machs) * [
        section.pitch for section in blade.sections
    ]
    pressure = blade.face_pressure(_spread(blade, force.imag, pressure_coefficient(speed, machs)), force)
    # The mean of a turbulent flat plate, Nu = 0.037 Re^0.8 Pr^⅓, on the chord and the mean mass flux.
    film = 0.037 * ((1 + fluxes) / 2) ** 0.8 / np.array([section.chord for section in blade.sections]) ** 0.2
    return UnitLoads(
        mach_range, pressure, blade.quadrature.mean(blade.blend(film[:, None, None]))[None], (0.8,)
    )


def _flow_angles(name: str, given: float | None, metal_angles: list[float]) -> np.ndarray:
    """The flow's angle (sections,): the one given, if it suits the blade, or else the blade's own."""
    metal = np.array(metal_angles)
    angles = metal if given is None else np.full(len(metal), given)
    hub, tip = np.degrees(metal[[0, -1]])
    own = f"The blade's own runs from {hub:.0f}° at the hub to {tip:.0f}° at the tip"
    if np.abs(angles).max() > LARGEST_ANGLE:
        raise CaseError(f"The gas {name} may be {np.degrees(LARGEST_ANGLE):.0f}° at most. {own}; set {name}.")
    if np.abs(angles - metal).max() > _LARGEST_MISMATCH:
        raise CaseError(
            f"The gas {name} of {np.degrees(angles[0]):.3g}° is more than "
            f"{np.degrees(_LARGEST_MISMATCH):.0f}° off the blade, beyond this gas model. {own}. The gas "
            "flows along the positive axis, and angles are positive in the right-handed sense about it."
        )
    return angles


def _spread(blade: Blade, tangential_force: np.ndarray, rise: np.ndarray) -> np.ndarray:
    """Pressure (samples, faces, q) that falls evenly along the axis, with a step between the two sides."""
    front = np.array([section.outline.real.min() for section in blade.sections])[:, None, None]
    width = np.array([np.ptp(section.outline.real) for section in blade.sections])[:, None, None]
    along = np.clip((blade.places[..., 0] - front) / width, 0, 1)
    side = np.tanh(6 * blade.normals.imag / blade.quadrature.areas)
    return blade.blend(rise[..., None, None] * along - tangential_force[..., None, None] / width * side / 2)
