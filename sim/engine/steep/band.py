"""The band of frequencies that take part in the nonlinear interactions."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.engine.summation.roll_off import roll_off

# The limits of the band, as multiples of the mean frequency: by default, and when widened to hold the target waves.
DEFAULT_LOW = 0.4
DEFAULT_HIGH = 2.3
WIDEST_LOW = 0.1
WIDEST_HIGH = 6.0
# The weight falls to zero at these multiples of the lower limit and the upper limit.
TAPER_LOW = 0.5
TAPER_HIGH = 1.25
# The band is not widened for this fraction of the variance at each end of the spectrum.
NEGLIGIBLE_VARIANCE = 1e-5


@dataclass(frozen=True)
class Band:
    """Frequencies in rad/s, with full weight from ``low`` to ``high`` and none beyond ``bottom`` and ``top``.

    Waves outside the band stay linear, because the expansion fails for long waves and for short waves on high ones.
    """

    mean: float
    low: float
    high: float
    outside: float
    """The fraction of the variance that lies outside the band."""

    @classmethod
    def of(cls, omega: FloatArray, variance: FloatArray, ceiling: float | None = None) -> "Band":
        """The band for components with these frequencies and variances.

        With a ``ceiling`` in rad/s, the band widens to hold all components below it. Give none for a measured record,
        whose noise must not widen the band.
        """
        order = np.argsort(omega)
        omega = omega[order]
        variance = variance[order] / variance.sum()
        quantiles = [NEGLIGIBLE_VARIANCE, 0.5, 1 - NEGLIGIBLE_VARIANCE]
        lowest, median, highest = omega[np.searchsorted(np.cumsum(variance), quantiles)]
        if ceiling is None:
            near = (omega >= DEFAULT_LOW * median) & (omega <= DEFAULT_HIGH * median)
            mean = float(np.average(omega[near], weights=variance[near]))
        else:
            mean = float(np.average(omega, weights=variance))
        low = DEFAULT_LOW * mean
        high = DEFAULT_HIGH * mean
        if ceiling:
            low = float(np.clip(0.9 * lowest, WIDEST_LOW * mean, low))
            high = float(np.clip(min(1.1 * highest, ceiling), high, WIDEST_HIGH * mean))
        inside = variance @ cls(mean, low, high, 0.0).weight(omega)
        return cls(mean, low, high, float(1 - inside))

    @property
    def bottom(self) -> float:
        return TAPER_LOW * self.low

    @property
    def top(self) -> float:
        return TAPER_HIGH * self.high

    def weight(self, omega: FloatArray) -> FloatArray:
        return roll_off(omega, self.high, self.top) * roll_off(-omega, -self.low, -self.bottom)
