"""Quantities with units, converted once to SI.

Pint treats the radian as 1, so it would read 1 Hz as 1 rad/s and 1 cycle as 2π. Here the radian counts as a
dimension, hertz as a speed means turns per second, and cycles are counted.
"""

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..errors import StudyError
from .numbers import readings

SPEED = "rad/s"
_COMMON = ("", "Pa", "m", "K", "s", "kg", "N", "rad", SPEED, "m/s", "m/s^2", "kg/m^3", "1/K", "Hz")
_THERMAL = ("W/(m*K)", "W/(m^2*K)", "J/(kg*K)")
_SPELLINGS = (
    (r"^-$", ""),
    (r"\bcycles?\b", "count"),
    (r"\b(?:r|rev|revs|U)(?=\s*/)", "revolution"),
    (r"\bRPM\b", "rpm"),
    (r"℃|[°º]\s*C\b|\bdeg\s+C\b", "degC"),
    (r"[°º]\s*F\b", "degF"),
    (r"[°º]\s*K\b", "K"),
    (r"[°º]", "deg"),
    (r"^/", "1/"),
    (r"(?<=[A-Za-z])(-?[1-4])\b", r"^\1"),
)
_QUANTITY = re.compile(
    r"\s*([-+−]?[.,]?[0-9](?:[0-9.,]|[ \u00a0\u202f'](?=[0-9]{3}))*(?:[eEdD][-+]?[0-9]+)?)\s*(.*?)\s*",
    re.DOTALL,
)
_POWER = re.compile(r"(?:\^|\*\*)-?[0-9](?![0-9.^]|\s*\*\*|\s*\^)|⁻?[¹²³⁴](?![¹²³⁴^])")


@dataclass(frozen=True)
class Conversion:
    """SI value = factor · number + offset, in the SI unit `unit`."""

    factor: float
    offset: float
    unit: str


# Loading Pint would double the start of every job, so the units of nearly all studies are at hand.
FREQUENT = {
    **{unit: Conversion(1.0, 0.0, unit) for unit in _COMMON + _THERMAL if unit},
    **{f"{prefix}Pa": Conversion(1e3**power, 0.0, "Pa") for power, prefix in enumerate("kMG", start=1)},
    "mm": Conversion(1e-3, 0.0, "m"),
    "min": Conversion(60.0, 0.0, "s"),
    "degC": Conversion(1.0, 273.15, "K"),
    "rpm": Conversion(math.pi / 30, 0.0, SPEED),
    "cycles": Conversion(1.0, 0.0, ""),
}


def split_quantity(written: float | str) -> tuple[float, str]:
    """The number and the unit of `163 GPa`; the unit of a bare number is empty."""
    if not isinstance(written, str):
        return float(written), ""
    match = _QUANTITY.fullmatch(written[:200])
    found = readings(match[1]) if match else {}
    if not match or not found:
        raise StudyError(f"'{written[:80]}' is not a number, or a number with a unit such as '163 GPa'.")
    if "," in match[1] and len(found) == 2:
        raise StudyError(f"'{written}' could be {found['.']:g} or {found[',']:g}. Write it without a comma.")
    return found["."] if "." in found else found[","], match[2]


def to_si(written: float | str, unit: str | None, *, difference: bool = False) -> float:
    """The value in `unit` (None accepts any). A `difference` in °C, such as a deviation, has no offset."""
    number, given = split_quantity(written)
    change = conversion(given, unit)
    value = number * change.factor + (0.0 if difference else change.offset)
    if not math.isfinite(value):
        raise StudyError(f"'{written}' is not a finite number.")
    # The same quantity in another unit must give the same bits, and so the same stored runs.
    return float(f"{value:.14g}")


def conversion(given: str, unit: str | None) -> Conversion:
    """From the unit `given` to the SI unit `unit`, or to whichever SI unit fits. No unit means SI."""
    if not given or given == unit:
        return Conversion(1.0, 0.0, unit or "")
    if given in FREQUENT and unit in (None, FREQUENT[given].unit):
        return FREQUENT[given]
    factor, offset, base = _in_base_units(given)
    if unit is None:
        name = next((name for name in _COMMON + _THERMAL if _in_base_units(name)[2] == base), f"{base:~C}")
        return Conversion(factor, offset, name)
    if base == _in_base_units(unit)[2]:
        return Conversion(factor, offset, unit)
    if unit == SPEED and base == _in_base_units("Hz")[2]:
        if given.endswith(("Hz", "hertz")):
            return Conversion(2 * math.pi * factor, 0.0, unit)
        raise StudyError(f"'{given}' could count turns or radians. Write rpm, Hz or rad/s.")
    advice = " Degrees are written degC or degF." if given in ("C", "F") else ""
    raise StudyError(f"the unit '{given}' does not convert to {unit or 'a plain number'}.{advice}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def _in_base_units(given: str) -> tuple[float, float, Any]:
    text = given
    for pattern, replacement in _SPELLINGS:
        text = re.sub(pattern, replacement, text)
    unknown = StudyError(f"'{given[:80]}' is not a known unit. Units are case-sensitive: MPa, mm, rpm, degC.")
    # Pint evaluates arithmetic, so allow no number but small powers and a leading 1/.
    if len(text) > 60 or re.search(r"[0-9^⁰¹²³⁴-⁹]|\*\*", _POWER.sub("", text.removeprefix("1/"))):
        raise unknown
    try:
        unit = _registry().parse_units(text)
        zero, thousand = (_registry().Quantity(number, unit).to_base_units() for number in (0.0, 1000.0))
    except Exception:  # Pint's parser lets many kinds of error through
        raise unknown from None
    base = zero.units / _registry().count ** dict(zero.unit_items()).get("count", 0)
    return float(thousand.magnitude - zero.magnitude) / 1000.0, float(zero.magnitude), base
