"""Fatigue life against values worked out independently for the GRENN paper's constants."""

import numpy as np
from blisk.solver.fatigue import Fatigue, cycles_to_failure, mission_lives
from scipy.optimize import brentq

from tests.solver.check import Check

MODULUS, STRENGTH, DUCTILITY = 163e9, 1419e6, 0.505


def life_of(history, neuber=False):
    """Our life for one history of stress in Pa."""
    stress = np.array([history], dtype=float)
    return mission_lives(stress, np.full(stress.shape, MODULUS), Fatigue(neuber=neuber))[0][0]


def morrow(amplitude, mean):
    """Cycles for a strain amplitude and a mean stress, by bisection."""

    def excess(log_reversals):
        reversals = np.exp(log_reversals)
        return (STRENGTH - mean) / MODULUS * reversals**-0.1 + DUCTILITY * reversals**-0.84 - amplitude

    return np.exp(brentq(excess, 0, 100)) / 2


def strain_life_checks():
    for amplitude, mean, cycles in (
        (0.00407135, 0, 2639.574),
        (0.00407135, 528.85, 568.457),
        (0.0081427, 0, 195.873),
    ):
        value = cycles_to_failure(np.array(amplitude), np.array(mean * 1e6), np.array(MODULUS), Fatigue())
        yield Check(
            f"Strain–life at {amplitude}, mean stress {mean} MPa", cycles, float(value), "cycles", 5e-6
        )


def mission_life_checks():
    # Idle, take-off, descent, reverse thrust: one large cycle, and two small ones within it.
    history = np.array([0, 400, 200, 1000, 300, 800, -150]) * 1e6
    cycles = np.array([(-150, 1000), (200, 400), (300, 800)]) * 1e6
    damage = sum(1 / morrow((high - low) / 2 / MODULUS, (high + low) / 2) for low, high in cycles)
    yield Check("Rainflow and Miner's sum, three cycles", 1 / damage, life_of(history), "cycles", 1e-8)

    def strain(stress):
        return stress / MODULUS + DUCTILITY * (stress / STRENGTH) ** 8.4

    peak, amplitude = (
        brentq(lambda stress, elastic=elastic: stress * strain(stress) - elastic**2 / MODULUS, 1, elastic)
        for elastic in (1200e6, 600e6)
    )
    exact = morrow(strain(amplitude), peak - amplitude)
    yield Check("Neuber's rule, from rest to 1200 MPa", exact, life_of([1200e6], neuber=True), "cycles", 1e-8)
