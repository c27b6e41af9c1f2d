"""Positions in a plan as text. The unit and the digits suit the plan's extent, however far it is from the origin."""

import math
from dataclasses import dataclass

import numpy as np

from sim.display import DisplayUnit, length_unit

RESOLUTION = 1e-3  # The last digit is at most this fraction of the extent.


@dataclass(frozen=True)
class PositionFormat:
    extent: float
    """The longer side of the plan, in metres."""
    system: str

    @property
    def unit(self) -> DisplayUnit:
        # A bench-top tank takes the unit of one tick interval, so that 0.3 m is shown in millimetres.
        return length_unit(self.extent / 5 if self.extent < 1 else self.extent, self.system)

    def figure(self, coordinate: float) -> str:
        decimals = max(0, math.ceil(-math.log10(RESOLUTION * self.extent / self.unit.size)))
        # Adding zero removes the sign of −0.
        return np.format_float_positional(round(float(coordinate) / self.unit.size, decimals) + 0.0, trim="-")

    def text(self, coordinate: float) -> str:
        return f"{self.figure(coordinate)} {self.unit.name}"

    def pair(self, point: complex) -> str:
        return f"({self.figure(point.real)}, {self.figure(point.imag)}) {self.unit.name}"


def position_format(x: tuple[float, float], y: tuple[float, float], system: str) -> PositionFormat:
    """For a plan between these limits, in metres."""
    return PositionFormat(max(x[1] - x[0], y[1] - y[0]), system)
