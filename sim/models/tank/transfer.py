"""A wave-maker's measured transfer function, between its signal and the ideal paddle that makes the same waves."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy import fft
from numpy.typing import ArrayLike

from sim.arrays import FloatArray, fast_length
from sim.engine.tank.flume import Flume
from sim.scenario import TankScenario

# A gain beyond this factor from theory's is in per cent, or in volts.
MAX_GAIN = 10.0


@dataclass(frozen=True)
class Transfer:
    """Straight between its rows, and level beyond them. Below the first, the lag is a fixed delay."""

    omega: FloatArray
    gains: FloatArray
    lags: FloatArray
    """In radians."""

    @classmethod
    def of(cls, scenario: TankScenario, flume: Flume) -> Self | None:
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
        return cls(*np.array(sorted(rows)).T) if rows else None

    def gain(self, omega: ArrayLike) -> FloatArray:
        return np.asarray(np.interp(np.asarray(omega, dtype=float), self.omega, self.gains))

    def motion_from(self, signal: FloatArray, step: float) -> FloatArray:
        return self._filtered(signal, step, 1)

    def signal_for(self, motion: FloatArray, step: float) -> FloatArray:
        return self._filtered(motion, step, -1)

    def _filtered(self, values: FloatArray, step: float, power: int) -> FloatArray:
        """By its steps, which end at zero even where the paddle does not come back."""
        size = fast_length(2 * values.size)
        omega = 2 * np.pi * fft.rfftfreq(size, step)
        response = self.gain(omega) * np.exp(-1j * np.interp(omega, np.r_[0, self.omega], np.r_[0, self.lags]))
        steps = fft.irfft(fft.rfft(np.diff(values), size) * response**power, size)
        return np.asarray(np.r_[0.0, np.cumsum(steps[: values.size - 1])])
