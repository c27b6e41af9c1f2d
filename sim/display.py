"""The units in which the terminal, the plots and the lab show a value. Everything is computed and stored in SI."""

import math
from dataclasses import dataclass

import numpy as np

from sim.parsing.units import DAY, FOOT, HOUR, MILE, SLUG

_POUND_FORCE = SLUG * FOOT
_US_DISPLAY = {
    "m": ("ft", FOOT),
    "m^2": ("ft^2", FOOT**2),
    "m/s": ("ft/s", FOOT),
    "m/s^2": ("ft/s^2", FOOT),
    "rad/m": ("rad/ft", 1 / FOOT),
    "1/m": ("1/ft", 1 / FOOT),
    "Pa": ("lbf/ft^2", _POUND_FORCE / FOOT**2),
    "J/m^2": ("ft·lbf/ft^2", _POUND_FORCE / FOOT),
    "N/m": ("lbf/ft", _POUND_FORCE / FOOT),
    "W/m": ("ft·lbf/s/ft", _POUND_FORCE),
}


def display_unit(si_unit: str, system: str) -> tuple[str, float]:
    """The system's base unit for a quantity, and that unit's size in SI."""
    return _US_DISPLAY.get(si_unit, (si_unit, 1.0)) if system == "us" else (si_unit, 1.0)


@dataclass(frozen=True)
class DisplayUnit:
    """A unit for display. Divide an SI value by ``size`` to express it in this unit."""

    name: str
    size: float

    def figure(self, value: float) -> str:
        """An SI value in this unit, to three significant digits and with no exponent."""
        return np.format_float_positional(float(f"{value / self.size:z.3g}"), trim="-").replace("-", "−")

    def text(self, value: float) -> str:
        return f"{self.figure(value)} {self.name}"


def length_unit(length: float, system: str) -> DisplayUnit:
    """The unit in which lengths of about this many metres read best."""
    if system == "us":
        if length < FOOT:
            return DisplayUnit("in", FOOT / 12)
        return DisplayUnit("ft", FOOT) if length < 10 * MILE else DisplayUnit("mi", MILE)
    if length < 1e-4:
        return DisplayUnit("µm", 1e-6)
    if length < 0.1:
        return DisplayUnit("mm", 1e-3)
    return DisplayUnit("m", 1.0) if length < 1e4 else DisplayUnit("km", 1e3)


def time_unit(time: float, seconds_from: float = 1.0, minutes_from: float = 1000.0) -> DisplayUnit:
    """The unit in which times of about this many seconds read best."""
    if time < minutes_from:
        return DisplayUnit("ms", 1e-3) if time < seconds_from else DisplayUnit("s", 1.0)
    if time < HOUR:
        return DisplayUnit("min", 60.0)
    return DisplayUnit("h", HOUR) if time < 40 * DAY else DisplayUnit("d", DAY)


def unit_for(value: float, si_unit: str, system: str) -> DisplayUnit:
    """The unit in which a value of this size reads best. Zero is shown in the system's base unit."""
    if value and si_unit == "m":
        return length_unit(abs(value), system)
    if value and si_unit == "s":
        # Wave periods of a fraction of a second are quoted in seconds.
        return time_unit(abs(value), seconds_from=0.1)
    return DisplayUnit(*display_unit(si_unit, system))


def rounded_down(value: float) -> float:
    """A positive value, rounded down to three significant digits."""
    scale = 10.0 ** (2 - math.floor(math.log10(value)))
    return math.floor(value * scale * (1 + 1e-12)) / scale


def shown_at_most(limit: float, si_unit: str, system: str) -> str:
    """An upper limit as text. It is rounded down in the unit shown, so that the printed value is within the limit."""
    unit = unit_for(limit, si_unit, system)
    return unit.text(rounded_down(limit / unit.size) * unit.size)


def shown(value: float, si_unit: str, system: str, digits: int = 4) -> str:
    """An SI value as text, to this many significant digits, in the unit of `unit_for`."""
    unit = unit_for(value, si_unit, system)
    number = value / unit.size
    text = f"{number:.0f}" if 10 ** (digits - 1) <= abs(number) < 1e9 else f"{number:.{digits}g}"
    return f"{text} {unit.name}".strip()
