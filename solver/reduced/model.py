"""A model that gives the full one's runs in milliseconds, for cases near those that it was built from.

Conduction is projected on a few temperature shapes. The part's answer to each shape and to each unit load is
solved in full once, so elasticity is a weighted sum, and is taken only where a response can peak.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..case import Case, Property
from ..checks import check_case
from ..elasticity.deformation import coupled, joined, radial_component
from ..elasticity.loads import mechanical_loads
from ..elasticity.recovery import signed_von_mises, von_mises
from ..elasticity.structure import structure_of
from ..engine import Solver, part_warnings
from ..errors import CaseError
from ..hot_spots import nearness_to_largest, nearness_to_worst
from ..inspection import check_loads
from ..part import Part
from ..peaks import Histories, clamped_nodes, summarise, support_warnings, watched_nodes
from ..run import Run
from ..thermal.field import overshoot_warnings
from ..timeline import step_times
from .heat import ReducedHeat, Temperatures, learn_heat
from .probes import Probes, choose_probes, nearness_to_highest
from .scope import numbers, signature, why_not_reducible

__all__ = ["ReducedModel", "why_not_reducible"]

# The largest estimated error of any response, as a share of its peak over the mission.
_TOLERANCE = 5e-4
# How far a number may leave the range of the cases that the model was built from, as a share of that range.
_REACH = 0.1
_STRESS_MARGIN, _FIELD_MARGIN = 0.14, 0.01
_PROBED = ("stress", "radial", "temperature")


@dataclass(frozen=True, eq=False)
class ReducedModel:
    """bounds: (2, n) on `numbers` of a case. untwist: (sections, k) under each unit state.

    clamped: (m,) for the stress probes. swings: (m, 1 + r), the temperature shapes where the part is hottest
    or coldest. warnings: those that every case shares.
    """

    heat: ReducedHeat
    stress: Probes
    radial: Probes
    temperature: Probes
    signature: np.ndarray
    bounds: np.ndarray
    untwist: np.ndarray
    clamped: np.ndarray
    swings: np.ndarray
    warnings: np.ndarray
    # Of the part it keeps only the mesh and the gas model.
    _solver: Solver = field(default_factory=Solver)

    @classmethod
    def build(cls, cases: Sequence[Case], solver: Solver | None = None) -> "ReducedModel":
        """The first case must be sound. Others that the full model refuses are passed over."""
        if reason := why_not_reducible(cases):
            raise CaseError(f"There is no reduced model, because {reason}.")
        first, part = cases[0], (solver or Solver()).part(cases[0])
        cases = [first, *(case for case in cases[1:] if _is_sound(part, case))]
        heat, shapes = learn_heat(part, cases)
        structure, loads = structure_of(part, first), mechanical_loads(part, first)
        units = joined([structure.under_expansion(shapes), *map(structure.under_load, loads)])
        row = None if first.gas is None else part.blade_row(first.gas)
        untwist = np.zeros((0, 0)) if row is None or row.untwist is None else row.untwist @ units.displacement

        watched = watched_nodes(part, first)
        nodes, stressed = np.flatnonzero(watched), watched[part.stress_nodes]
        stress = units.stress.compress(stressed, axis=1).astype(np.float32)
        radial = radial_component(part, units.displacement)[nodes]
        nearness, swings = [np.zeros(count) for count in (stressed.sum(), len(nodes), len(nodes))], set()
        for case in cases:
            amounts = heat.temperatures(part, case).amounts
            try:
                weights = _weights(part, case, amounts, untwist)
            except CaseError:
                if case is first:
                    raise
                continue
            temperature = amounts @ shapes.T
            swings |= {temperature.min(axis=0).argmin(), temperature.max(axis=0).argmax()}
            tensors = stress @ weights.T.astype(np.float32)
            found = (
                np.maximum(
                    nearness_to_worst(signed_von_mises(tensors)), nearness_to_largest(von_mises(tensors))
                ),
                nearness_to_highest(weights @ radial.T),
                nearness_to_highest(temperature[:, nodes]),
            )
            nearness = [np.maximum(*pair) for pair in zip(nearness, found, strict=True)]

        spots = choose_probes(part.stress_nodes[stressed], stress, nearness[0], _STRESS_MARGIN)
        seen = np.array([numbers(case) for case in cases])
        reach = _REACH * np.ptp(seen, axis=0) + 1e-9 * np.abs(seen).max(axis=0)
        warnings = [
            *part_warnings(part, first),
            *(text for load in loads for text in structure.forces(load)[1]),
        ]
        return cls(
            heat=heat,
            stress=spots,
            radial=choose_probes(nodes, radial, nearness[1], _FIELD_MARGIN),
            temperature=choose_probes(nodes, shapes[nodes], nearness[2], _FIELD_MARGIN),
            signature=np.array(signature(first)),
            bounds=np.array([seen.min(axis=0) - reach, seen.max(axis=0) + reach]),
            untwist=untwist,
            clamped=clamped_nodes(part, first)[spots.nodes],
            swings=shapes[sorted(swings)],
            warnings=np.array(warnings, dtype=str),
        )

    def solve(self, case: Case) -> Run | None:
        """The run, or None if only the full model can answer. That includes saying why a case is refused."""
        if signature(case) != self.signature.item():
            return None
        if not ((self.bounds[0] <= (values := numbers(case))) & (values <= self.bounds[1])).all():
            return None
        try:
            part = self._solver.part(case)
            heat = self.heat.temperatures(part, case)
            weights = _weights(part, case, heat.amounts, self.untwist)
        except CaseError:
            return None
        tensors = self.stress.at(weights)
        size, strain = von_mises(tensors), signed_von_mises(tensors)
        radial, temperature = self.radial.at(weights).T, self.temperature.at(heat.amounts).T
        extent = np.maximum(strain.max(axis=0), 0) - np.minimum(strain.min(axis=0), 0)
        if not (
            all(map(self.stress.hold, (size, strain, extent[None])))
            and self.radial.hold(radial)
            and self.temperature.hold(temperature)
            and self._accurate(case, heat, size.max(), np.abs(radial).max(), temperature.max())
        ):
            return None
        warnings = [*map(str, self.warnings), *support_warnings(size, self.clamped)]
        if heat.schedule is not None:
            swings = heat.amounts @ self.swings.T
            warnings += overshoot_warnings(heat.schedule, swings.min(), swings.max())
        points = part.user_points
        return summarise(
            step_times(case),
            Histories(points[self.stress.nodes], size),
            strain,
            np.array([[case.material.youngs_modulus.value]]),
            Histories(points[self.radial.nodes], radial),
            Histories(points[self.temperature.nodes], temperature),
            warnings,
            reduced=True,
        )

    def _accurate(self, case: Case, heat: Temperatures, strain: float, radial: float, hottest: float) -> bool:
        """Whether the responses barely move when the last quarter of the temperature shapes is left out."""
        change = heat.amounts - heat.rough
        weights = np.zeros((len(change), self.stress.units.shape[-1]))
        weights[:, : change.shape[1]] = _expansion(case) * change
        return bool(
            von_mises(self.stress.at(weights)).max() <= _TOLERANCE * strain
            and np.abs(self.radial.at(weights)).max() <= _TOLERANCE * radial
            and np.abs(self.temperature.at(change)).max() <= _TOLERANCE * hottest
        )

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Plain arrays for an .npz file."""
        arrays = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        for group in ("heat", *_PROBED):
            arrays |= {f"{group}_{name}": value for name, value in vars(getattr(self, group)).items()}
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "ReducedModel":
        """The inverse of `to_arrays`; other entries are passed over."""
        heat = ReducedHeat(*(arrays[f"heat_{name}"] for name in ("matrices", "loads", "profiles", "leading")))
        stress, radial, temperature = (
            Probes(*(arrays[f"{group}_{name}"] for name in ("nodes", "units", "fringe"))) for group in _PROBED
        )
        rest = (arrays[name] for name in ("signature", "bounds", "untwist", "clamped", "swings", "warnings"))
        return cls(heat, stress, radial, temperature, *rest)  # type: ignore[arg-type]


def _is_sound(part: Part, case: Case) -> bool:
    try:
        check_case(case)
        check_loads(part, case)
    except CaseError:
        return False
    return True


def _expansion(case: Case) -> float:
    return (case.material.expansion or Property(0.0)).value


def _weights(part: Part, case: Case, amounts: np.ndarray, untwist: np.ndarray) -> np.ndarray:
    """(t, k) of the unit states: temperature shapes as thermal strain, then loads over the modulus."""
    thermal = _expansion(case) * np.c_[amounts[:, 0] - case.material.reference_temperature, amounts[:, 1:]]

    def weights(amplitudes: list[np.ndarray]) -> np.ndarray:
        return np.hstack([thermal, *(each / case.material.youngs_modulus.value for each in amplitudes)])

    amplitudes = [load.amplitudes for load in mechanical_loads(part, case)]
    return weights(coupled(part, case, step_times(case), amplitudes, lambda each: weights(each) @ untwist.T))
