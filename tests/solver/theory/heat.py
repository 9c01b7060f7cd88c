"""Conduction against series solutions, closed forms and the NAFEMS T3 benchmark."""

from dataclasses import replace

import numpy as np
from blisk.solver.case import Conduction, Convection, HeldTemperature, Property
from scipy.integrate import quad
from scipy.optimize import brentq

from tests.solver.check import Check
from tests.solver.theory.bodies import (
    BORE,
    CONDUCTIVITY,
    DENSITY,
    RIM,
    SPECIFIC_HEAT,
    STEEL,
    bar,
    disc,
    rate,
    solve,
)

LENGTH, FILM, DURATION = 0.1, 2000.0, 200.0


def slab_series(depth, time):
    """From 300 K, insulated at depth 0, with a film to 1000 K at LENGTH."""
    biot = FILM * LENGTH / CONDUCTIVITY
    roots = np.array(
        [brentq(lambda x: x * np.sin(x) - biot * np.cos(x), n * np.pi, (n + 0.5) * np.pi) for n in range(40)]
    )
    fourier = CONDUCTIVITY / (DENSITY * SPECIFIC_HEAT) * time / LENGTH**2
    amounts = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots)) * np.exp(-(roots**2) * fourier)
    return 1000 - 700 * np.cos(np.outer(depth / LENGTH, roots)) @ amounts


def slab(cells, time_step):
    """Our temperature and the exact one at the end, at every node."""
    mesh, film = bar(LENGTH, cells), Convection("end", (1000.0, 1000.0), FILM)
    thermal = Conduction((film,), initial_temperature=300.0)
    found = solve(mesh, time=(0.0, DURATION), time_step=time_step, thermal=thermal)
    return found.temperature[-1], slab_series(mesh.points[:, 2], DURATION)


def slab_checks():
    ours, exact = slab(10, 2.0)
    for name, node in (("heated", exact.argmax()), ("insulated", exact.argmin())):
        yield Check(f"Transient slab with convection: {name} face", exact[node], ours[node], "K", 1e-4, 700.0)


def nafems_checks():
    mesh, time = bar(0.1, 20), np.linspace(0, 32, 129)
    material = replace(STEEL, density=7200.0, conductivity=Property(35.0), specific_heat=Property(440.5))
    held = (
        HeldTemperature("start", tuple(273.15 + 100 * np.sin(np.pi * time / 40))),
        HeldTemperature("end", (273.15,) * len(time)),
    )
    found = solve(mesh, material, time=tuple(time), thermal=Conduction((), held, 273.15))
    value = found.temperature[-1, np.isclose(mesh.points[:, 2], 0.02)].mean() - 273.15
    yield Check("NAFEMS T3: 0.02 m from the heated face at 32 s", 36.6, value, "°C", 2e-3)


def pipe(mesh):
    """Our steady temperature and the exact one, with films to 400 K in the bore and to 900 K on the rim."""
    found = solve(
        mesh, thermal=Conduction((Convection("bore", (400.0,), 3000.0), Convection("rim", (900.0,), 500.0)))
    )
    inner, outer = 1 / (3000 * BORE), 1 / (500 * RIM)
    flow = 500 / (inner + np.log(RIM / BORE) / CONDUCTIVITY + outer)
    return found.temperature[0], 400 + flow * (inner + np.log(found.part.radii / BORE) / CONDUCTIVITY)


def pipe_checks():
    for name, skew in (("matching", 0.0), ("non-matching", 0.08)):
        ours, exact = pipe(disc((8, 2, 1), skew=skew))
        node = np.abs(ours - exact).argmax()
        yield Check(f"Steady pipe wall, {name} cut faces", exact[node], ours[node], "K", 1e-4, 500.0)


def heat_rate_checks():
    errors = [np.abs(np.subtract(*slab(20, step))).max() for step in (50.0, 25.0, 12.5)]
    yield Check("Order of temperature in time", 2, rate(errors), "", 0.1)
    for cell_type, order, counts in (("hexahedron", 2, (4, 8)), ("hexahedron20", 4, (2, 4))):
        meshes = (disc((cells, 1, 1), cell_type, 6 * cells) for cells in counts)
        errors = [np.abs(np.subtract(*pipe(mesh))).mean() for mesh in meshes]
        yield Check(f"Order of nodal temperature in space, {cell_type}", order, rate(errors), "", 0.1)


def tabled_checks():
    # With k = T/25, T² is linear along the bar.
    mesh, material = bar(), replace(STEEL, conductivity=Property(2.0, ((250.0, 5.0), (1000.0, 20.0))))
    held = HeldTemperature("start", (300.0,)), HeldTemperature("end", (900.0,))
    middle = (
        solve(mesh, material, thermal=Conduction(held=held)).temperature[0, mesh.points[:, 2] == 0.05].mean()
    )
    yield Check(
        "Bar whose conductivity follows its temperature", np.sqrt((300**2 + 900**2) / 2), middle, "K", 1e-5
    )

    # A very good conductor heats evenly, and takes t = ∫ ρ L c(T) / (h (1000 K − T)) dT to reach 800 K.
    table = ((300.0, 400.0), (600.0, 900.0), (700.0, 500.0), (1000.0, 600.0))
    material = replace(STEEL, conductivity=Property(1e5), specific_heat=Property(1.0, table))

    def slowness(temperature):
        return DENSITY * 0.01 * np.interp(temperature, *np.transpose(table)) / (500 * (1000 - temperature))

    duration = quad(slowness, 300, 800, points=(600, 700))[0]
    thermal = Conduction((Convection("end", (1000.0, 1000.0), 500.0),), initial_temperature=300.0)
    found = solve(bar(0.01, 2), material, time=(0.0, duration), time_step=2.0, thermal=thermal)
    yield Check(
        "Block whose specific heat follows its temperature", 800.0, found.temperature[-1].mean(), "K", 1e-4
    )
