"""What swell loses after it has left the ring."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray, SingleArray
from sim.engine.spectral.bins import AREA, FREQUENCY
from sim.theory.constants import AIR_TO_WATER

FRICTION = 0.007


@dataclass(frozen=True)
class Losses:
    """The energy falls by exp(−rate × way): to turbulence in the air (Ardhuin, Chapron and Collard 2009), or else
    over the scenario's own ``length``."""

    ring: float
    length: float | None
    group_speed: FloatArray
    gravity: float

    def rate(self, density: SingleArray) -> FloatArray:
        """In 1/m, by frequency, for spectra on the ring that are shaped (point, direction, frequency)."""
        if self.length:
            return np.full((len(density), FREQUENCY.size), 1 / self.length)
        omega = 2 * np.pi * FREQUENCY
        orbital = 2 * np.sqrt(density.sum(axis=1) @ (AREA * omega**2))
        return np.outer(orbital, 16 * FRICTION * AIR_TO_WATER * omega**2 / (self.gravity * self.group_speed))

    def way(self, distance: FloatArray) -> FloatArray:
        """For this distance from the ring. The orbital velocity falls as the root of the distance from the eye."""
        return distance if self.length else 2 * self.ring * (np.sqrt(1 + distance / self.ring) - 1)
