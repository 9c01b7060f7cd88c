"""The cyclic tie of a deck, for temperature and displacement alike."""

from collections.abc import Iterator

import numpy as np

from ..case import Case, Conduction
from ..mesh.sets import set_nodes
from ..mesh.ties import Tie, turning
from ..part import Part
from .cards import TEMPERATURE, axis_line, degrees_of_freedom, equation, line, node_set


def tie_cards(part: Part, case: Case, held: np.ndarray) -> Iterator[str]:
    """CalculiX's own cyclic symmetry if the nodes match; else our weights, as its own disturb the stress.

    held: (nodes, 3), whether each node is held radially, tangentially and axially.
    """
    tie = part.tie
    if tie is None:
        return
    if tie.partners is None:
        yield from _equations(part, tie, held, temperature_nodes(part, case))
        return
    for name, nodes in (("MASTER", tie.partners), ("DEPENDENT", tie.nodes)):
        yield from node_set(name, np.union1d(nodes, tie.on_axis))
        yield from (f"*SURFACE, NAME={name}_CUT, TYPE=NODE", name)
    mesh = part.mesh
    misfit = np.abs(mesh.points[tie.nodes] @ turning(tie.angle) - mesh.points[tie.partners]).max()
    tolerance = line(float(3 * misfit + 1e-6 * np.ptp(mesh.points, axis=0).max()))
    yield from (
        f"*TIE, CYCLIC SYMMETRY, NAME=CUTS, POSITION TOLERANCE={tolerance}",
        "DEPENDENT_CUT, MASTER_CUT",
    )
    yield from (f"*CYCLIC SYMMETRY MODEL, N={mesh.sectors}, NGRAPH=1, TIE=CUTS", axis_line(part.axis))


def held_nodes(part: Part, surface: str) -> np.ndarray:
    """The nodes at which to prescribe a set's temperature. One that has a partner passes it on."""
    leader, tie = np.arange(part.size), part.tie
    if tie is not None and tie.partners is not None:
        leader[tie.nodes] = tie.partners
    return np.unique(leader[set_nodes(part.mesh, surface)])


def temperature_nodes(part: Part, case: Case) -> np.ndarray:
    """(nodes,): whether each has a temperature of its own, which the tie does not set."""
    own = np.ones(part.size, dtype=bool)
    if part.tie is not None:
        own[part.tie.nodes] = False
    for entry in case.thermal.held if isinstance(case.thermal, Conduction) else ():
        own[held_nodes(part, entry.surface)] = True
    return own


def _equations(part: Part, tie: Tie, held: np.ndarray, own_temperature: np.ndarray) -> Iterator[str]:
    dofs = degrees_of_freedom(part.axis)
    for node, row in zip(tie.nodes, tie.weights, strict=True):
        free = part.frames[node][:, ~held[node]]
        shares = list(zip(row.indices, row.data, strict=True))
        for dof, factors in zip(dofs, free @ free.T @ turning(tie.angle), strict=True):
            terms = [(other, dofs[i], -share * factors[i]) for other, share in shares for i in range(3)]
            yield from equation([(node, dof, 1.0), *terms])
        if not own_temperature[node]:
            yield from equation(
                [(node, TEMPERATURE, 1.0), *((n, TEMPERATURE, -share) for n, share in shares)]
            )
