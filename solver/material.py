"""Material properties at given temperatures."""

import numpy as np

from .case import Case, Conduction, Material, Property


def property_at(quantity: Property, temperature: np.ndarray) -> np.ndarray:
    """The property at each temperature in K."""
    if quantity.table is None:
        return np.full(np.shape(temperature), quantity.value)
    return quantity.value * np.interp(temperature, *np.transpose(quantity.table))


class Integral:
    """∫ property dT from `start`, as a function of the rise above it."""

    def __init__(self, quantity: Property, start: float) -> None:
        knots = np.unique([start, *(row[0] for row in quantity.table or ())])
        values = property_at(quantity, knots)
        sums = np.r_[0, np.cumsum(np.diff(knots) * (values[1:] + values[:-1]) / 2)]
        self._knots, self._values, self._sums = knots - start, values, sums - sums[knots == start]

    def slope(self, rise: np.ndarray) -> np.ndarray:
        """The property itself."""
        return np.interp(rise, self._knots, self._values)

    def __call__(self, rise: np.ndarray) -> np.ndarray:
        below = np.maximum(np.searchsorted(self._knots, rise) - 1, 0)
        return self._sums[below] + (rise - self._knots[below]) * (self._values[below] + self.slope(rise)) / 2


def thermal_strain(material: Material, temperature: np.ndarray) -> np.ndarray:
    """The free linear expansion from the reference temperature."""
    expansion = property_at(material.expansion or Property(0.0), temperature)
    return expansion * (temperature - material.reference_temperature)


def table_warnings(case: Case, coldest: float, hottest: float) -> list[str]:
    """A sentence for each table in use that the temperature leaves by more than 1 K."""
    names = ["youngs_modulus"]
    if case.thermal is not None:
        names.append("expansion")
    if isinstance(case.thermal, Conduction):
        names += ["conductivity", "specific_heat"] if len(case.time) > 1 else ["conductivity"]
    warnings = []
    for name in names:
        table = getattr(case.material, name).table
        if table is not None and (coldest < table[0][0] - 1 or hottest > table[-1][0] + 1):
            warnings.append(
                f"The temperature leaves the table of material.{name}, which covers {table[0][0]:g} K to "
                f"{table[-1][0]:g} K. Its end values were used beyond that; extend the table."
            )
    return warnings
