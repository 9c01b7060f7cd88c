"""The flow round each section of a blade, over the range of Mach numbers in which it stays subsonic."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import CaseError
from ..inlet import LARGEST_ANGLE
from ..isentropic import upstream_mach
from ..loads import MACH_SAMPLES
from ..mach_range import MachRange
from ..section import Section
from .passage import Passage, passage_between
from .potential import Flow, PotentialFlow
from .sides import section_sides

EDGES_PER_SIDE = 48
_LARGEST_LOCAL_MACH = 0.95
_LARGEST_INCIDENCE = np.radians(20.0)
# De Haller's rule: a row cannot slow the gas below this share of its speed without stalling.
_LEAST_EXIT_SPEED = 0.7


@dataclass(frozen=True, eq=False)
class SectionFlow:
    """One section's passage with the angle at which the gas comes in."""

    passage: Passage
    inlet_angle: float

    @cached_property
    def equations(self) -> PotentialFlow:
        return PotentialFlow(self.passage, self.inlet_angle)

    @cached_property
    def incompressible(self) -> Flow:
        flow = self.equations.solve(0.0)
        if flow is None:
            raise CaseError("The flow round the blade cannot be solved. Set the gas `model: momentum`.")
        return flow


def section_flow(section: Section, inlet_angle: float | None) -> SectionFlow:
    """Without an angle, the gas comes in at that of smooth entry. Refuses a row that would stall."""
    angles = section.inlet_metal_angle, section.exit_metal_angle
    passage = passage_between(*section_sides(section, EDGES_PER_SIDE), section.pitch, angles)
    smooth = smooth_entry(passage)
    angle = smooth if inlet_angle is None else inlet_angle
    if abs(angle - smooth) > _LARGEST_INCIDENCE or abs(angle) > LARGEST_ANGLE:
        raise CaseError(
            f"A gas inlet_angle of {np.degrees(angle):.3g}° is beyond the cascade model, which holds within "
            f"{np.degrees(_LARGEST_INCIDENCE):.0f}° of smooth entry ({np.degrees(smooth):.0f}° on one "
            f"section of this blade) and up to {np.degrees(LARGEST_ANGLE):.0f}°. The gas flows along the "
            "positive axis, and angles are positive in the right-handed sense about it."
        )
    flow = SectionFlow(passage, angle)
    if (speed := abs(flow.incompressible.exit)) < _LEAST_EXIT_SPEED:
        raise CaseError(
            f"The row slows the gas to {speed:.2f} of its inlet speed. Below {_LEAST_EXIT_SPEED} it stalls, "
            "which the cascade model cannot follow. Check the gas inlet_angle, or give the pressure as a "
            "table from CFD."
        )
    return flow


def smooth_entry(passage: Passage) -> float:
    """The inlet angle at which slow gas divides at the nose."""
    nose = passage.tail - passage.nose
    # Per unit of axial speed, the speed round the nose is linear in the angle's tangent.
    level, rising = (
        SectionFlow(passage, angle).incompressible.speeds[nose - 2 : nose + 2].sum() / np.cos(angle)
        for angle in (0.0, np.pi / 4)
    )
    return float(np.arctan(level / (level - rising)))


def subsonic_flows(sections: list[SectionFlow]) -> tuple[MachRange, list[list[Flow]]]:
    """The range of inlet Mach numbers that all sections bear, and each one's flows at its samples."""
    exit_flux = max(1.0, *(abs(section.incompressible.exit) for section in sections))
    largest = _largest_mach(sections)
    for _ in range(10):
        mach_range = MachRange(largest, exit_flux, "the flow over the blade nears the speed of sound")
        flows = [_rising(section, mach_range.samples(MACH_SAMPLES)) for section in sections]
        if all(len(each) == MACH_SAMPLES for each in flows):
            return mach_range, flows
        largest *= 0.95
    raise CaseError("No subsonic flow round the blade was found. Set the gas `model: momentum`.")


def _largest_mach(sections: list[SectionFlow]) -> float:
    """The peak mass flux eases as the Mach number rises, so its limit is approached from below."""
    flows = [section.incompressible for section in sections]
    for _ in range(6 * len(sections)):
        worst = int(np.argmax([flow.largest_flux for flow in flows]))
        limit = float(upstream_mach(flows[worst].largest_flux, _LARGEST_LOCAL_MACH))
        if limit < 1.01 * flows[worst].mach:
            break
        if (faster := sections[worst].equations.solve(limit, flows[worst].unknowns)) is None:
            break
        flows[worst] = faster
    return limit


def _rising(section: SectionFlow, machs: np.ndarray) -> list[Flow]:
    """The flows at rising Mach numbers, up to the first that fails."""
    flows = [section.incompressible]
    for mach in machs:
        if (flow := section.equations.solve(mach, flows[-1].unknowns)) is None:
            break
        flows.append(flow)
    return flows[1:]
