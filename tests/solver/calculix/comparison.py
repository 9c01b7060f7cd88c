"""Our solution beside CalculiX's, on the same mesh."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from blisk.solver.calculix.deck import write_deck
from blisk.solver.calculix.results import run_calculix
from blisk.solver.engine import Solver


@dataclass(frozen=True)
class Agreement:
    """The largest differences over all nodes and mission points, as shares of the temperature's range and of
    the largest displacement, and the peak stress of each program at each mission point."""

    temperature_range: float
    temperature: float
    largest_displacement: float
    displacement: float
    their_stress: np.ndarray
    our_stress: np.ndarray


def calculix_results(case):
    with TemporaryDirectory() as folder:
        write_deck(case, Path(folder) / "case.inp")
        return run_calculix(Path(folder) / "case.inp")


def compare(case, theirs=None):
    theirs = theirs or calculix_results(case)
    _, ours = Solver().solve_with_fields(case)
    points = np.searchsorted(ours.time, case.time)
    difference, largest = ours.displacement[points] - theirs.displacement, np.linalg.norm(ours.displacement, axis=-1).max()
    if not case.supports:
        difference = _without_rigid_motion(difference, ours.points)
    span = float(np.ptp(theirs.temperature))
    return Agreement(
        span,
        np.abs(ours.temperature[points] - theirs.temperature).max() / max(span, 1.0),
        largest,
        np.linalg.norm(difference, axis=-1).max() / largest,
        theirs.von_mises.max(axis=1),
        ours.von_mises[points].max(axis=1),
    )


def _without_rigid_motion(displacement, points):
    """The two programs place an unsupported part differently."""
    axes = np.eye(3)[:, None]
    motions = np.concatenate([axes + 0 * points, np.cross(axes, points)]).reshape(6, -1)
    flat = displacement.reshape(len(displacement), -1)
    return (flat - flat @ np.linalg.pinv(motions) @ motions).reshape(displacement.shape)
