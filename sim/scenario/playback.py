"""The signal that a record prescribes, between its samples and after its end."""

import math
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import FloatArray
from sim.engine.summation.roll_off import RINGING, roll_off
from sim.scenario.waves import Record

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

# After the record ends, the motion decays over about this many samples.
BRAKING_SAMPLES = 3
# Frequencies below this fraction of the highest are kept whole.
PASSBAND = 0.8
# A spline's end magnifies noise a hundredfold in the braking, so above this fraction of the range a fit is used.
MAX_NOISE = 1e-4
FITTED_SAMPLES = 7
# A spline is fitted a block at a time. A sample's influence falls by 0.43 per sample, so to 1e-23 over the overlap.
DEGREE = 5
SAMPLES_AT_ONCE = 2**15
OVERLAP = 64


class Playback:
    """A paddle's displacement; or the time integral of an elevation, which keeps the water's motion finite at ω = 0."""

    def __init__(self, waves: Record, time: FloatArray, values: FloatArray) -> None:
        self.first, self.last = time[[0, -1]]
        self.step = float(self.last - self.first) / (time.size - 1)
        self.stopband_edge = min(2 * math.pi * (waves.max_frequency or math.inf), math.pi / self.step)
        self.passband_edge = PASSBAND * self.stopband_edge
        self.ringing = RINGING / (self.stopband_edge - self.passband_edge)
        curve = spline_through(time, values)
        self._history = curve if waves.of != "elevation" else curve.antiderivative()
        self._last_rates = [float(self._history(self.last, n)) for n in (1, 2, 3)]
        if waves.of != "elevation" and _ends_in_noise(values):
            fit = np.polynomial.Polynomial.fit(time[-FITTED_SAMPLES:], values[-FITTED_SAMPLES:], 2)
            self._last_rates = [float(fit.deriv(n)(self.last)) for n in (1, 2, 3)]

    def at(self, time: FloatArray) -> FloatArray:
        """After the record's end the paddle stays where it is, or the gauge reads still water."""
        # A dead stop would ring backwards through the band's edge, so the first three derivatives die out smoothly.
        braking = BRAKING_SAMPLES * self.step
        first, second, third = (rate * braking**n / math.factorial(n) for n, rate in enumerate(self._last_rates, 1))
        overshoot = np.polynomial.Polynomial([0, first, second, third + first, second])
        held = self._history(np.clip(time, self.first, self.last)) - self._history(self.first)
        after = np.clip((time - self.last) / braking, 0, 10)
        return np.asarray(held + overshoot(after) * np.exp(-(after**2)), dtype=float)

    def kept(self, omega: FloatArray) -> FloatArray:
        """The low-pass filter's gain at each angular frequency."""
        return roll_off(omega, self.passband_edge, self.stopband_edge)


def spline_through(time: FloatArray, values: FloatArray) -> "BSpline":
    """SciPy's interpolating spline, fitted in blocks. One fit would take twenty times the record's memory."""
    from scipy.interpolate import BSpline, make_interp_spline

    coefficients = np.empty(values.size)
    for first in range(0, values.size, SAMPLES_AT_ONCE):
        block = slice(max(first - OVERLAP, 0), first + SAMPLES_AT_ONCE + OVERLAP)
        fitted = make_interp_spline(time[block], values[block], k=DEGREE).c
        coefficients[first : first + SAMPLES_AT_ONCE] = fitted[first - block.start :][:SAMPLES_AT_ONCE]
    inner = time[(DEGREE + 1) // 2 : -(DEGREE + 1) // 2]
    return BSpline(np.r_[[time[0]] * (DEGREE + 1), inner, [time[-1]] * (DEGREE + 1)], coefficients, DEGREE)


def _ends_in_noise(values: FloatArray) -> bool:
    """Two more differences make white noise 3.7 times larger, and a wave of over four samples less than twice."""
    fifth, seventh = (math.sqrt(np.mean(np.diff(values[-3 * FITTED_SAMPLES :], n) ** 2)) for n in (5, 7))
    return bool(seventh > 2 * fifth and seventh / math.sqrt(math.comb(14, 7)) > MAX_NOISE * np.ptp(values))
