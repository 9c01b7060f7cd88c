"""The mission's columns, and the loads that follow them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ....solver.case import History
from ....solver.defaults import DEFAULT_MISSION
from ...errors import StudyError, located, suggestion
from ...reading.units import SPEED
from .keys import Film, Held, Keys, Load, MissionFile, Profiled
from .settings import Settings

STANDARD_UNITS = {
    "time": "s",
    "speed": SPEED,
    "gas_temperature": "K",
    "inlet_velocity": "m/s",
    "inlet_pressure": "Pa",
    "coolant_temperature": "K",
}


@dataclass(frozen=True)
class Mission:
    """Columns in SI units, with their peaks set. `passed_over` are headers in its file that nothing reads."""

    columns: Mapping[str, History]
    passed_over: tuple[str, ...]
    number: Settings

    def load(self, written: Load, unit: str, place: str) -> History:
        """A constant, or a column. A column that is scaled to a peak lends only its shape."""
        if not isinstance(written, Profiled):
            return (self.number(written, unit, place),) * len(self.columns["time"])
        name = written.profile
        if name not in self.columns:
            raise StudyError(
                f"model.{place}: the mission has no column '{name}'. {suggestion(name, self.columns)}"
            )
        if STANDARD_UNITS.get(name, unit) != unit and (written.peak is None or unit == "K"):
            raise StudyError(
                f"model.{place}: '{name}' is in {STANDARD_UNITS[name]}, which does not fit here."
            )
        if written.peak is None:
            return self.columns[name]
        return _peaking(self.columns[name], self.number(written.peak, unit, f"{place}.peak"), unit, place)


def mission_of(keys: Keys, number: Settings) -> Mission:
    """Without a mission there is one instant. A peak without its column is constant."""
    columns, passed_over = _columns(keys, number)
    peaks = {
        "speed": ("speed", keys.speed),
        "gas_temperature": ("gas.temperature", keys.gas.temperature if keys.gas else None),
        "inlet_velocity": ("gas.inlet_velocity", keys.gas.inlet_velocity if keys.gas else None),
        "inlet_pressure": ("gas.inlet_pressure", keys.gas.inlet_pressure if keys.gas else None),
        "coolant_temperature": (
            "thermal.coolant_temperature",
            keys.thermal.coolant_temperature if keys.thermal else None,
        ),
    }
    for name, (place, written) in peaks.items():
        if written is not None:
            unit = STANDARD_UNITS[name]
            shape = columns.get(name, (1.0,) * len(columns["time"]))
            columns[name] = _peaking(shape, number(written, unit, place), unit, place)
    return Mission(columns, passed_over, number)


def _peaking(shape: History, peak: float, unit: str, place: str) -> History:
    """Scaled to reach `peak`. A temperature keeps its least value, and scales its rise."""
    if min(shape) == max(shape):
        return (peak,) * len(shape)
    base = min(shape) if unit == "K" else 0.0
    if unit == "K" and peak < base:
        raise StudyError(f"model.{place}: a peak of {peak:g} K is below the mission's least, {base:g} K.")
    top = max(shape, key=abs)
    return tuple(float(f"{base + (peak - base) * (value - base) / (top - base):.14g}") for value in shape)


def _columns(keys: Keys, number: Settings) -> tuple[dict[str, History], tuple[str, ...]]:
    given = keys.mission
    if given is None:
        return {"time": (0.0,)}, ()
    if given == "default":
        return dict(DEFAULT_MISSION), ()
    units = {**dict(_own_columns(keys)), **STANDARD_UNITS}
    if isinstance(given, dict):
        return _listed(given, units, number), ()
    source = given if isinstance(given, MissionFile) else MissionFile(file=given)
    with located("model.mission"):
        table = number.sources.table(source.file, source.sheet, units, optional=set(units) - {"time"})
    return {name: tuple(column.values.tolist()) for name, column in table.columns.items()}, table.others


def _listed(
    given: Mapping[str, list[float | str]], units: Mapping[str, str], number: Settings
) -> dict[str, History]:
    if not given.get("time"):
        raise StudyError("model.mission: the column `time` is required.")
    for name, column in given.items():
        if name not in units:
            raise StudyError(f"model.mission: no load follows the column '{name}'. {suggestion(name, units)}")
        if len(column) != len(given["time"]):
            raise StudyError(f"model.mission.{name}: {len(column)} values for {len(given['time'])} times.")
    return {
        name: tuple(number(cell, units[name], f"mission.{name}") for cell in column)
        for name, column in given.items()
    }


def _own_columns(keys: Keys) -> Iterator[tuple[str, str]]:
    """The columns that loads name, each with the unit of its load."""
    thermal, law = keys.thermal, keys.radial_temperature
    films: list[Film | Held] = [*(thermal.convection or []), *thermal.held] if thermal else []
    temperatures = [*(film.temperature for film in films), *([law.inner, law.outer] if law else [])]
    loads = [(load, "K") for load in temperatures] + [
        (p.value, "" if p.file else "Pa") for p in keys.pressures
    ]
    return ((load.profile, unit) for load, unit in loads if isinstance(load, Profiled))
