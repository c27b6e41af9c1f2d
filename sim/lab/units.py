"""The units of the sliders and the readout."""

import math
from dataclasses import dataclass

import numpy as np

from sim import display
from sim.parsing import units

# Each unit serves from this SI value up.
_TIMES = (("h", 7200), ("min", 300), ("s", 0))
_UNITS = {
    ("m", "si"): (("km", 1e4), ("m", 0.1), ("cm", 0.01), ("mm", 0)),
    ("m", "us"): (("mi", 1e4), ("ft", 0.15), ("in", 0)),
    ("s", "si"): _TIMES,
    ("s", "us"): _TIMES,
}


@dataclass(frozen=True)
class Unit:
    """Unlike an axis's, its text can be read back as a scenario's value."""

    name: str
    size: float

    @classmethod
    def suiting(cls, value: float, si_unit: str, system: str) -> "Unit":
        if (si_unit, system) not in _UNITS:
            return cls(*display.display_unit(si_unit, system))
        name = next(name for name, least in _UNITS[si_unit, system] if abs(value) >= least)
        return cls(name, (units.LENGTH if si_unit == "m" else units.TIME).size_of(name))

    def text(self, value: float, digits: int = 10) -> str:
        if math.isinf(value):
            return "deep"
        number = np.format_float_positional(value / self.size + 0.0, digits, fractional=False, trim="-")
        return f"{number} {self.name}".strip()
