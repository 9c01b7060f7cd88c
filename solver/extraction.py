"""The worst of each response over the part and the mission, with its time and place."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .errors import CaseError
from .fatigue import LONGEST_LIFE, Fatigue, check_fatigue, mission_lives
from .run import PEAK_RESPONSES, Run

Window = tuple[float, float] | None


@dataclass(frozen=True)
class Extremum:
    """A value in SI units (life in missions), at a time in s and a position in m."""

    value: float
    time: float
    position: tuple[float, float, float]
    note: str = ""


def extract(run: Run, window: Window = None, fatigue: Fatigue | None = None) -> dict[str, Extremum]:
    """stress, strain, radial_displacement and temperature within `window`, and life if `fatigue` is given."""
    extrema = {}
    for name, values, positions in zip(PEAK_RESPONSES, run.peaks, run.peak_positions, strict=True):
        value, time = history_extremum(run.time, values, "max", window)
        extrema[name] = Extremum(value, time, _point(positions[np.abs(run.time - time).argmin()]))
    if fatigue is not None:
        extrema["life"] = _least_life(run, window, fatigue)
    return extrema


def envelopes(run: Run) -> dict[str, np.ndarray]:
    """The worst over the part at each of `run.time`."""
    return dict(zip(PEAK_RESPONSES, run.peaks, strict=True))


def history_extremum(
    time: np.ndarray, values: np.ndarray, sense: Literal["max", "min"], window: Window = None
) -> tuple[float, float]:
    """The extreme of a piecewise linear history within `window`, and the first time that it is reached."""
    time, values = _within(np.asarray(time, dtype=float), np.asarray(values, dtype=float), window)
    index = values.argmax() if sense == "max" else values.argmin()
    return float(values[index]), float(time[index])


def _within(time: np.ndarray, values: np.ndarray, window: Window) -> tuple[np.ndarray, np.ndarray]:
    """Histories (..., t) cut to the window, with interpolated ends."""
    if window is None:
        return time, values
    start, end = max(window[0], time[0]), min(window[1], time[-1])
    if not start <= end:
        raise CaseError(
            f"The window from {window[0]:g} s to {window[1]:g} s holds no part of the run, which lasts from "
            f"{time[0]:g} s to {time[-1]:g} s. Give its start first, and let it overlap the run."
        )
    kept = np.r_[start, time[(time > start) & (time < end)], end]
    place = np.interp(kept, time, np.arange(len(time)))
    before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
    return kept, values[..., before] + (place - before) * (values[..., after] - values[..., before])


def _least_life(run: Run, window: Window, fatigue: Fatigue) -> Extremum:
    check_fatigue(fatigue)
    time, stress = _within(run.time, run.spot_stress, window)
    _, modulus = _within(run.time, np.broadcast_to(run.spot_modulus, run.spot_stress.shape), window)
    lives, mean_stress = mission_lives(stress, modulus, fatigue)
    spot = np.lexsort((-mean_stress, lives))[0]
    note = ""
    if mean_stress[spot] >= fatigue.strength_coefficient:
        note = (
            "The mean stress of a cycle reaches the fatigue strength coefficient, so the part is taken to "
            "fail at its first loading (half a cycle)."
        )
    elif lives[spot] >= LONGEST_LIFE * (1 - 1e-12):
        note = f"The mission does no measurable fatigue damage, so life is given as {LONGEST_LIFE:g} cycles."
    worst_time = float(time[np.abs(stress[spot]).argmax()])
    return Extremum(float(lives[spot]), worst_time, _point(run.spot_positions[spot]), note)


def _point(position: np.ndarray) -> tuple[float, float, float]:
    return float(position[0]), float(position[1]), float(position[2])
