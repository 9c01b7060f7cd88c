"""A whole case as one CalculiX deck."""

from collections.abc import Iterator
from pathlib import Path

from ..case import Case, Material, Property
from ..elasticity.supports import supports_of
from ..engine import Solver
from ..part import Part
from .cards import line, mesh_cards
from .forces import force_cards
from .heat import heat_cards
from .restraints import restraints_of, support_cards
from .tie import tie_cards


def write_deck(case: Case, path: Path) -> None:
    """Write the deck, in SI units and the user's axes, with results at each point of the mission."""
    path.write_text("\n".join(_cards(Solver().part(case), case)) + "\n", encoding="ascii")


def _cards(part: Part, case: Case) -> Iterator[str]:
    heat, restraints = heat_cards(part, case), restraints_of(part, supports_of(case))
    equations, supports = support_cards(part, restraints.held)
    yield from ("*HEADING", "blisk export, in m, kg, s and K")
    yield from mesh_cards(part.mesh, part.axis)
    yield from tie_cards(part, case, restraints.held)
    yield from (*equations, *heat.definitions, *_material(case.material))
    yield from (
        "*INITIAL CONDITIONS, TYPE=TEMPERATURE",
        line("NALL", float(case.material.reference_temperature)),
    )
    forces = force_cards(part, case, restraints.free_motions)
    for time, before, within, loads in zip(case.time, heat.before, heat.within, forces, strict=True):
        yield from (f"** Mission time {time:g} s", *before)
        yield from ("*STEP", "*STATIC, TIME RESET", line(1.0, 1.0))
        yield from ("*BOUNDARY", *supports, *within, *loads)
        yield from ("*NODE FILE, FREQUENCY=1", "U, NT", "*EL FILE, FREQUENCY=1", "S, NOE", "*END STEP")


def _material(material: Material) -> Iterator[str]:
    yield from ("*MATERIAL, NAME=ALLOY", "*DENSITY", line(float(material.density)))
    yield from _property("*ELASTIC", material.youngs_modulus, float(material.poisson_ratio))
    zero = line(float(material.reference_temperature))
    yield from _property(f"*EXPANSION, ZERO={zero}", material.expansion or Property(0.0))
    yield from _property("*CONDUCTIVITY", material.conductivity)
    yield from _property("*SPECIFIC HEAT", material.specific_heat)
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=ALLOY"


def _property(keyword: str, quantity: Property | None, *constants: float) -> Iterator[str]:
    if quantity is None:
        return
    yield keyword
    if quantity.table is None:
        yield line(float(quantity.value), *constants)
    for temperature, factor in quantity.table or ():
        yield line(float(quantity.value * factor), *constants, float(temperature))
