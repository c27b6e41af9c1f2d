"""Plausible ranges of physical quantities. A value far outside its range was probably typed in another unit."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sim.display import shown
from sim.parsing.units import DAY, FOOT, HOUR


class Span(NamedTuple):
    """A range in SI units. It is wide, from a ripple tank to a tide, so that only a mistake falls outside it."""

    least: float
    most: float
    unit: str
    what: str


PLAUSIBLE_RANGES = {
    "depth": Span(1e-3, 12e3, "m", "a depth of water"),
    "height": Span(1e-6, 40, "m", "the size of a wave"),
    "period": Span(0.01, 2 * DAY, "s", "a wave's period"),
    "frequency": Span(1 / (2 * DAY), 100, "Hz", "a wave's frequency"),
    "ripple period": Span(1e-3, 2 * DAY, "s", "a wave's period"),
    "ripple frequency": Span(1 / (2 * DAY), 1000, "Hz", "a wave's frequency"),
    "wavelength": Span(1e-3, 4e7, "m", "a wavelength"),
    "current": Span(0, 10, "m/s", "a current"),
    "gravity": Span(1, 25, "m/s^2", "gravity"),
    "density": Span(500, 14e3, "kg/m^3", "the density of a liquid"),
    "viscosity": Span(1e-7, 2e-4, "m^2/s", "the kinematic viscosity of water"),
    "surface tension": Span(5e-3, 0.6, "N/m", "the surface tension of a liquid"),
    "pressure": Span(1e-3, 1.2e8, "Pa", "a pressure in the sea"),
    "distance": Span(1e-3, 4e7, "m", "a distance over water"),
    "wind": Span(1, 110, "m/s", "a wind"),
    "fetch": Span(1e3, 2e7, "m", "a storm's fetch"),
    "storm radius": Span(1e3, 3e6, "m", "a storm's radius"),
    "storm duration": Span(HOUR / 6, 90 * DAY, "s", "a storm's duration"),
    "swell height": Span(1e-3, 30, "m", "a storm's waves"),
    "swell period": Span(1, 40, "s", "the period of a storm's waves"),
    "swell distance": Span(1e3, 4e7, "m", "the distance that swell travels"),
    "swell duration": Span(HOUR / 6, 366 * DAY, "s", "a run of swell"),
}
WITH_SURFACE_TENSION = {"period": "ripple period", "frequency": "ripple frequency"}
"""The ranges that replace others when surface tension is included, since a ripple tank may run at 50 Hz or more."""


def implausible(name: str, value: float, quantity: str, system: str = "si") -> Iterator[str]:
    """Yields a warning if ``value`` (SI), given for the key or option ``name``, is outside ``SPANS[quantity]``.

    Zero and infinity are deliberate choices, and give no warning.
    """
    span = PLAUSIBLE_RANGES[quantity]
    # 9.8 read as ft/s² is 3 m/s², which is within the range of other planets, so it needs its own test.
    in_wrong_system = quantity == "gravity" and abs(value / FOOT - 9.8) < 0.05
    if in_wrong_system or (0 < abs(value) < math.inf and not span.least <= abs(value) <= span.most):
        bare = "feet, seconds and slugs" if system == "us" else "metres, seconds and kilograms"
        yield (
            f"{name} is {shown(value, span.unit, system)}, which is implausible for {span.what}. "
            f"Check its unit: bare numbers are in {bare}."
        )
