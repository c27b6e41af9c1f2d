"""A wave-maker's measured transfer function, from its control signal to the motion of an equivalent ideal paddle."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy import fft
from numpy.typing import ArrayLike

from sim.arrays import FloatArray, fast_length
from sim.engine.tank.flume import Flume
from sim.scenario import TankScenario

MAX_GAIN = 10.0  # a gain that differs from theory by more than this factor was probably given in per cent or in volts


@dataclass(frozen=True)
class Transfer:
    """The gain and the phase lag are linear in ω between the table's rows, and constant outside them.

    The exception is the lag below the first row, which falls linearly to zero, as for a fixed time delay.
    """

    omega: FloatArray
    gains: FloatArray
    lags: FloatArray
    """The phase lags, in radians."""

    @classmethod
    def of(cls, scenario: TankScenario, flume: Flume) -> Self | None:
        """The scenario's ``wavemaker.transfer``, or None if it has none."""
        rows = []
        for index, row in enumerate(scenario.wavemaker.transfer):
            omega = 2 * math.pi * row.hertz
            gain = row.gain or (row.height_to_stroke or 0.0) / float(flume.height_to_stroke(omega))
            if not 1 / MAX_GAIN <= gain <= MAX_GAIN:
                scenario.refuse(
                    ("wavemaker", "transfer", index),
                    f"makes waves {gain:.3g} times as high as theory does. Give a plain ratio, which is within a "
                    f"factor of {MAX_GAIN:g} of theory's.",
                )
            rows.append((omega, gain, math.radians(row.lag)))
        if not rows:
            return None
        omegas, gains, lags = np.array(sorted(rows)).T
        return cls(omegas, gains, lags)

    def gain(self, omega: ArrayLike) -> FloatArray:
        return np.asarray(np.interp(np.asarray(omega, dtype=float), self.omega, self.gains))

    def lag(self, omega: FloatArray) -> FloatArray:
        return np.asarray(np.interp(omega, np.r_[0, self.omega], np.r_[0, self.lags]))

    def motion_from(self, signal: FloatArray, step: float) -> FloatArray:
        return self._filtered(signal, step, 1)

    def signal_for(self, motion: FloatArray, step: float) -> FloatArray:
        return self._filtered(motion, step, -1)

    def _filtered(self, values: FloatArray, step: float, power: int) -> FloatArray:
        """Applies the transfer function (``power`` 1) or its inverse (−1).

        The increments are filtered, because they end at zero even if the paddle does not return to its start.
        """
        size = fast_length(2 * values.size)
        omega = 2 * np.pi * fft.rfftfreq(size, step)
        response = self.gain(omega) * np.exp(-1j * self.lag(omega))
        increments = fft.irfft(fft.rfft(np.diff(values), size) * response**power, size)
        return np.asarray(np.r_[0.0, np.cumsum(increments[: values.size - 1])])
