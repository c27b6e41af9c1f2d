"""What the checks ask of an independent solution."""

from abc import ABC, abstractmethod
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, FloatArray

Part = Literal["x", "z", "head"]
"""The water's displacement along x or z, or the dynamic pressure over ρg. At z = 0, that along z is η."""

# The share of the amplitude within which a surface is promised.
SURFACE_TOLERANCE = 1e-3
ABRUPT = "the paddle moves too abruptly; lengthen wavemaker.ramp, or give a record a max_frequency"


class Solution(ABC):
    route: str
    """How it is found, for a note: "the sum over standing modes"."""
    amplitude: float
    omega: float
    """These two give the scale of the waves."""
    accuracy: float = SURFACE_TOLERANCE
    envelope_tolerance: float = 0.0
    """What an envelope may differ by, on top of η's own tolerance."""
    left_out: float = 0.0
    """The share of the amplitude in ripples that are too short for it, where that is not slight."""
    is_abrupt: bool = False
    """The paddle jumps or jitters, so that linear theory puts no bound on the water's acceleration."""

    @property
    def tolerance(self) -> float:
        """The share of the amplitude by which a right field may differ from it."""
        return self.accuracy + 2 * self.left_out

    @abstractmethod
    def motion(self, part: Part, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        """A derivative in time, at evenly spaced times and at pairs of x and z. Shaped (time, point)."""

    def surface(self, time: FloatArray, x: NDArray[Any]) -> FloatArray:
        return self.motion("z", 0, time, x, np.zeros(x.size))

    def envelope(self, time: FloatArray, x: FloatArray) -> FloatArray:
        """Of the surface, for a grid that cannot resolve it."""
        raise NotImplementedError

    def snapshot(self, time: float, x: FloatArray) -> FloatArray | None:
        """The surface all along an even grid, where that is cheap."""
        return None

    def covers(self, x: FloatArray) -> BoolArray:
        return np.full(x.shape, True)

    def rows(self, time: FloatArray) -> slice:
        """Those of a run's times that it gives at a bounded cost."""
        return slice(0, time.size)

    def afloat(self, start: float) -> Self:
        """As seen from water that drifts with the current from this time on."""
        return self
