"""What solving a case takes, for sizing jobs. Fitted to benchmarks/solver_speed.py, with room to spare."""

from ....solver.case import Case, Material
from ....solver.timeline import step_times
from ..protocol import Cost

_NODES = 50_000


def estimated_cost(case: Case, other: Case, nodes: int) -> Cost:
    """`other` is a second sample, which shows what the samples can share."""
    size, steps = nodes / _NODES, len(step_times(case)) / 50
    setup = 1 + 38 * size**1.5
    run = (0.2 + 6 * size**1.1) * max(steps, 0.1) * (8 if _varies_with_temperature(case.material) else 1)
    if (case.part, case.material.poisson_ratio) != (other.part, other.material.poisson_ratio):
        run += setup
    return Cost(setup, run, int(550 + 3100 * size**1.3 + 400 * size * steps), threads=1, run_limit=3 * run)


def _varies_with_temperature(material: Material) -> bool:
    properties = (material.youngs_modulus, material.conductivity, material.specific_heat)
    return any(one is not None and one.table is not None for one in properties)
