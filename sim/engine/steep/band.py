"""The frequencies that act on each other."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.engine.summation.roll_off import roll_off

# As multiples of the mean frequency: the band that is always taken, and the most that it grows to for asked waves.
USUAL = (0.4, 2.3)
WIDEST = (0.1, 6.0)
# Its edges fade out by these multiples of themselves.
FADED = (0.5, 1.25)
# The share of the variance that it need not grow for.
LEFT_OUT = 1e-5


@dataclass(frozen=True)
class Band:
    """In rad/s. Waves outside it stay linear: the expansion fails for long ones, and for ripples on high waves."""

    mean: float
    low: float
    high: float
    outside: float
    """The share of the variance that it leaves out."""

    @classmethod
    def of(cls, omega: FloatArray, variance: FloatArray, ceiling: float | None = None) -> "Band":
        """Given a ``ceiling``, it grows to hold all the waves below that. A record's noise must not widen it."""
        order = np.argsort(omega)
        omega = omega[order]
        variance = variance[order] / variance.sum()
        lowest, median, highest = omega[np.searchsorted(np.cumsum(variance), [LEFT_OUT, 0.5, 1 - LEFT_OUT])]
        near = (omega >= USUAL[0] * median) & (omega <= USUAL[1] * median) | (ceiling is not None)
        mean = float(np.average(omega[near], weights=variance[near]))
        low = USUAL[0] * mean
        high = USUAL[1] * mean
        if ceiling:
            low = float(np.clip(0.9 * lowest, WIDEST[0] * mean, low))
            high = float(np.clip(min(1.1 * highest, ceiling), high, WIDEST[1] * mean))
        return cls(mean, low, high, float(1 - variance @ cls(mean, low, high, 0.0).weight(omega)))

    @property
    def bottom(self) -> float:
        return FADED[0] * self.low

    @property
    def top(self) -> float:
        return FADED[1] * self.high

    def weight(self, omega: FloatArray) -> FloatArray:
        return roll_off(omega, self.high, self.top) * roll_off(-omega, -self.low, -self.bottom)
