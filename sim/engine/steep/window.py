"""A time window that is treated as one period, so that FFTs can represent its waves."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.steep.band import Band
from sim.engine.summation.clock import Clock
from sim.engine.summation.roll_off import roll_off

# In mean periods. The deep-water return flow is not local: a change this far away still gives 1% of a bound wave.
MARGIN = 12
# The length of the taper beyond the margin, in mean periods.
TAPER = 12


@dataclass(frozen=True)
class Window:
    """A signal is kept from ``first`` to ``last``, tapered on both sides, and then zero for ``rest``. All are in s."""

    band: Band
    first: float
    last: float
    rest: float
    step: float
    """The time step of the run. The period is a whole number of steps, so that an FFT gives the times of the run."""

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
        """The number of frequency bins up to the top of the band. The sum frequencies need twice as many."""
        return math.ceil(self.band.top * self.period / (2 * math.pi)) + 1

    @cached_property
    def omega(self) -> FloatArray:
        return 2 * math.pi / self.period * np.arange(2 * self.bins, dtype=float)

    @cached_property
    def safe_omega(self) -> FloatArray:
        """``omega`` with a very low frequency in place of ω = 0, where the kernels are 0/0."""
        return np.asarray(np.maximum(self.omega, 1e-2 * self.omega[1]))

    def clock(self, highest: float = 0.0) -> Clock:
        """One period, sampled finely enough for the sum frequencies and for a signal up to ``highest`` rad/s."""
        count = fast_length(max(4 * self.bins, math.ceil(highest * self.period / math.pi)))
        return Clock(self.start, self.period / count, count)

    def taper(self, clock: Clock) -> FloatArray:
        beyond = np.maximum(self.first - clock.times(), clock.times() - self.last) / self._mean_period
        return roll_off(beyond, MARGIN, MARGIN + TAPER)

    def spectrum(self, history: FloatArray) -> ComplexArray:
        """The complex amplitudes A for which one period of a signal is Re Σ A exp(−iω(t − start))."""
        amplitudes: ComplexArray = 2 * fft.rfft(history, norm="forward")[: self.omega.size].conj()
        amplitudes[0] /= 2
        return amplitudes
