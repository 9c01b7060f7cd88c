"""Fresh runs that test Kriging: some at each limit, and probes far out for a region that it has missed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from ..problem import Samples
from .belief import Belief
from .doubt import DEVIATIONS, NEGLIGIBLE, Doubt

CHECKS = 8
LEAST_CHECKS = 3

# Probes stand where a half-space has this share of the least pf, and no farther out than _FARTHEST.
_PROBE_SHARE = 0.02
_FARTHEST = 6.5
_MOST_CORNERS = 24
_CORNER_SHARE = 0.6
_FARTHEST_CORNER = 3.5
# Kriging is sure of the margin that is left after this many of its deviations.
_SURPRISE = 4.0


def points_at_limit(
    doubt: Doubt, count: int, allowed: Callable[[np.ndarray], np.ndarray], random: np.random.Generator
) -> np.ndarray:
    """Random physical inputs (n, k) from the layer around the limit that holds 2/3 to 3/2 of pf.

    For a limit out of reach, from the worst `NEGLIGIBLE` of probability instead.
    """
    cloud, pf = doubt.likely, doubt.band.pf
    population = cloud.population(0)
    least, most = (population.quantile(share) for share in (pf / 1.5, max(1.5 * pf, NEGLIGIBLE)))
    inside = (least <= population.margins) & (population.margins <= most)
    event = cloud.belief.event
    odds = cloud.weights * inside * allowed(cloud.u[:, : len(event.inputs.names)])
    rows = np.flatnonzero(odds)
    # Drawn without replacement, as the first arrivals of a race at these rates.
    order = np.argsort(np.log(random.exponential(size=len(rows))) - np.log(odds[rows]))
    return event.physical(cloud.u[rows[order[:count]]])


def probe_count(k: int) -> int:
    """How many probes k inputs get."""
    return 2 * k + (min(2**k, _MOST_CORNERS) if k > 1 else 0)


def probes(k: int, radius: float, random: np.random.Generator) -> np.ndarray:
    """Points (n, k) of standard space in random order: each input alone at ±radius, and corners of a cube.

    The axes find a mode of failure that one input sets off. The corners find one that takes several, since
    along any direction they scatter by half the cube's side, however many inputs there are.
    """
    pairs = probe_count(k) // 2 - k
    signs = np.empty((0, k))
    while len(signs) < pairs:
        drawn = random.choice([-1.0, 1.0], size=k)
        signs = np.unique(np.vstack([signs, drawn * drawn[0]]), axis=0)
    half_side = max(radius / np.sqrt(k), min(_CORNER_SHARE * radius, _FARTHEST_CORNER))
    half = np.vstack([radius * np.eye(k), half_side * signs])
    return random.permutation(np.vstack([half, -half]))


def probe_radius(pf: float) -> float:
    """How far out a failure region must be looked for, if it is to matter beside `pf`."""
    return min(float(-ndtri(_PROBE_SHARE * pf)), _FARTHEST)


@dataclass(frozen=True)
class Outcome:
    """What the checks say of one event.

    runs: its own checks that gave a result. inflation: the factor, at least 1, by which their errors widen the band.
    contradicted: checks and probes that have less than half of a margin that Kriging was sure of.
    """

    runs: int
    inflation: float
    contradicted: int


def outcome(belief: Belief, samples: Samples, own: np.ndarray, every: np.ndarray) -> Outcome:
    """Compare Kriging with the runs at the rows `every`, of which those in `own` were drawn for this event."""
    rows = every[~samples.failed[every]]
    own = np.isin(rows, own)
    u = belief.event.inputs.to_standard(samples.inputs[rows])
    u = np.pad(u, ((0, 0), (0, belief.event.dimension - u.shape[1])))
    values = np.array(
        [belief.emulator.fitted(name, samples.responses[name][rows]) for name in belief.responses]
    )
    true, (mean, std) = belief.margins_of(values, u), belief.margins(u)
    # A constant response has no deviation at all; rounding then sets the scale of its errors.
    errors = (true - mean) / np.maximum(std, 1e-12 * np.abs(values) + 1e-100)
    inflation = _inflation(errors[:, own])
    sure = belief.combined(mean - _SURPRISE * inflation * std)
    wrong = (sure > 0) & (belief.combined(true) < sure / 2)
    return Outcome(int(own.sum()), inflation, int(wrong.sum()))


def _inflation(errors: np.ndarray) -> float:
    """From the errors (limits, n) of random runs at the limit, in Kriging's deviations.

    Their mean is what moves pf, so the band must reach as far as Student's 95 % interval of that mean.
    """
    count = errors.shape[1]
    if count < 2:
        return max(float(np.abs(errors).max(initial=0)), 1.0)
    half = stdtrit(count - 1, 0.975) * errors.std(axis=1, ddof=1) / np.sqrt(count)
    return max(float((np.abs(errors.mean(axis=1)) + half).max()) / DEVIATIONS, 1.0)
