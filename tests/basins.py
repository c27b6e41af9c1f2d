"""Basins with known answers, for the tests and the benchmark."""

import numpy as np
from scipy import special

from tests.textbook import G


def period_of(wavenumber, depth):
    return 2 * np.pi / np.sqrt(G * wavenumber * np.tanh(wavenumber * depth))


def steady_basin(x, y, depth, waves, **sections):
    sides = sections.pop("sides", {})
    basin = {"x": x, "y": y, "sides": sides}
    return {"kind": "basin", "basin": basin, "water": {"depth": depth}, "waves": waves, "time": "steady", **sections}


def write_bed(path, x, y, depth_at):
    x, y = (each.ravel() for each in np.meshgrid(x, y))
    np.savetxt(path, np.c_[x, y, depth_at(x, y)], "%.8g", ",", header="x [m],y [m],depth [m]", comments="")
    return {"file": str(path)}


def around_cylinder(points, k, radius):
    """MacCamy and Fuchs's complex amplitude, for a unit wave towards +x. The points are x + iy."""
    n = np.arange(int(k * radius) + 15)[:, None]
    terms = (2 - (n == 0)) * 1j**n * special.jvp(n, k * radius) / special.h1vp(n, k * radius)
    scattered = np.sum(terms * special.hankel1(n, k * np.abs(points)) * np.cos(n * np.angle(points)), axis=0)
    return np.exp(1j * k * points.real) - scattered


def berkhoff_depth(x, y):
    """The elliptic shoal on a slope of Berkhoff, Booy and Radder (1982)."""
    turned = (x + 1j * y) * np.exp(1j * np.radians(20))
    a, b = turned.real, turned.imag
    shoal = 0.3 - 0.5 * np.sqrt(np.maximum(1 - (a / 3.75) ** 2 - (b / 5) ** 2, 0))
    return np.clip(0.45 - 0.02 * (5.84 + a), 0.07, 0.45) + np.where((a / 3) ** 2 + (b / 4) ** 2 < 1, shoal, 0)


def berkhoff(folder):
    bed = write_bed(folder / "berkhoff.csv", np.linspace(-10, 15, 251), np.linspace(-10, 10, 201), berkhoff_depth)
    sides = {"west": "paddle", "south": "wall", "north": "wall"}
    waves = {"period": 1, "amplitude": 0.0232}
    return steady_basin([-10, 15], [-10, 10], bed, waves, sides=sides, wavemaker={"absorption": 1})
