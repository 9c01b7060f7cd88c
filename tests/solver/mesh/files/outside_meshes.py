"""Two disc sectors of CalculiX's test suite (G. Dhondt), against what CalculiX 2.20 gives for them."""

from blisk.solver.case import Case, Material, MeshFile, Property
from blisk.solver.engine import Solver

from tests.solver.check import Check

# The largest radial displacement in mm and von Mises stress in MPa.
_CALCULIX = {"segment.inp": (0.62067, 561.6), "segmenttet.inp": (0.62191, 612.7)}


def outside_mesh_checks(folder):
    for name, (displacement, stress) in _CALCULIX.items():
        part = MeshFile(str(folder / name), "", 1.0, "x", 12, ("Nleft", "Nright"))
        peaks = Solver().solve(Case(part, Material(7800.0, Property(210e9), 0.3), speed=(300.0,))).peaks[:, 0]
        yield Check(f"CalculiX's {name}: radial displacement", displacement, peaks[2] * 1e3, "mm", 0.003)
        yield Check(f"CalculiX's {name}: peak stress", stress, peaks[0] / 1e6, "MPa", 0.06)
