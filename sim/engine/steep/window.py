"""A stretch of time that is treated as one period, so that FFTs can carry its waves."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.steep.band import Band
from sim.engine.summation.clock import Clock
from sim.engine.summation.roll_off import roll_off

# In mean periods. The return flow in deep water reaches far: a change this far off is felt as 1% of a bound wave.
MARGIN = 12
TAPER = 12


@dataclass(frozen=True)
class Window:
    """A history is kept whole from ``first`` to ``last``, fades out on both sides, and is then still for ``rest``."""

    band: Band
    first: float
    last: float
    rest: float
    step: float
    """The period holds a whole number of these, which lets an FFT give the run's times."""

    @property
    def _mean_period(self) -> float:
        return 2 * math.pi / self.band.mean

    @cached_property
    def start(self) -> float:
        return self.first - (MARGIN + TAPER) * self._mean_period

    @cached_property
    def period(self) -> float:
        needed = self.last + (self.first - self.start) + self.rest - self.start
        return self.step * fast_length(math.ceil(needed / self.step))

    @property
    def bins(self) -> int:
        """Those up to the band's top. Sums of two waves take twice as many."""
        return math.ceil(self.band.top * self.period / (2 * math.pi)) + 1

    @cached_property
    def omega(self) -> FloatArray:
        return 2 * math.pi / self.period * np.arange(2 * self.bins, dtype=float)

    @cached_property
    def safe_omega(self) -> FloatArray:
        """A very long wave stands in for ω = 0, where the kernels are 0/0."""
        return np.asarray(np.maximum(self.omega, 1e-2 * self.omega[1]))

    def clock(self, highest: float = 0.0) -> Clock:
        """One period, finely enough for the sums, and for a history that holds frequencies up to ``highest``."""
        count = fast_length(max(4 * self.bins, math.ceil(highest * self.period / math.pi)))
        return Clock(self.start, self.period / count, count)

    def taper(self, clock: Clock) -> FloatArray:
        beyond = np.maximum(self.first - clock.times(), clock.times() - self.last) / self._mean_period
        return roll_off(beyond, MARGIN, MARGIN + TAPER)

    def spectrum(self, history: FloatArray) -> ComplexArray:
        """The A for which one period of a history is Re Σ A exp(−iω(t − start))."""
        amplitudes: ComplexArray = 2 * fft.rfft(history, norm="forward")[: self.omega.size].conj()
        amplitudes[0] /= 2
        return amplitudes
