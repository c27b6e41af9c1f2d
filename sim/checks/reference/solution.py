"""The interface that the checks use for every independent solution."""

from abc import ABC, abstractmethod
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, FloatArray

MotionQuantity = Literal["x", "z", "head"]
"""A quantity in m: the displacement of the water along x or z, or the dynamic pressure head p/ρg.

At z = 0 the displacement along z is the surface elevation η.
"""

# The accuracy of the surface elevation that the manual promises, as a fraction of the wave amplitude.
SURFACE_TOLERANCE = 1e-3
ABRUPT_PADDLE_NOTE = "the paddle moves too abruptly; lengthen wavemaker.ramp, or give a record a max_frequency"


class Solution(ABC):
    method_name: str
    """The name of the method, for the note of a check, such as "the sum over standing modes"."""
    amplitude: float
    """The typical wave amplitude, in m."""
    omega: float
    """The typical angular frequency, in rad/s."""
    accuracy: float = SURFACE_TOLERANCE
    envelope_tolerance: float = 0.0
    """The tolerance of an envelope, in addition to the tolerance of η."""
    truncated_fraction: float = 0.0
    """The fraction of the amplitude in waves that are too short for this solution, or 0 if that is negligible."""
    is_abrupt: bool = False
    """Whether the paddle motion has jumps or noise, for which linear theory gives an unbounded acceleration."""

    @property
    def tolerance(self) -> float:
        """The fraction of the amplitude by which a correct result may differ from this solution."""
        return self.accuracy + 2 * self.truncated_fraction

    @abstractmethod
    def motion(self, part: MotionQuantity, order: int, time: FloatArray, x: FloatArray, z: FloatArray) -> FloatArray:
        """The time derivative of this ``order`` of a quantity, at evenly spaced times and at the points (x, z).

        The result is shaped (time, point).
        """

    def surface(self, time: FloatArray, x: NDArray[Any]) -> FloatArray:
        """η in m, shaped (time, point)."""
        return self.motion("z", 0, time, x, np.zeros(x.size))

    def envelope(self, time: FloatArray, x: FloatArray) -> FloatArray:
        """The envelope of η, for a grid that is too coarse to resolve the waves."""
        raise NotImplementedError

    def snapshot(self, time: float, x: FloatArray) -> FloatArray | None:
        """η at one time on an evenly spaced grid, or None if the method has no cheap way to compute it."""
        return None

    def covers(self, x: FloatArray) -> BoolArray:
        """Whether the solution is valid at each x."""
        return np.full(x.shape, True)

    def rows(self, time: FloatArray) -> slice:
        """The rows of a run's times that the solution can give at a bounded cost."""
        return slice(0, time.size)

    def in_current_frame(self, start: float) -> Self:
        """The solution in a frame that moves with the current, and coincides with the fixed frame at time ``start``."""
        return self
