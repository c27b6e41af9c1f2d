"""A regular wave that starts from rest and travels along a straight ray, with nothing in its way."""

from dataclasses import dataclass

import numpy as np
from numpy import fft
from scipy.special import hankel1

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.basin.target import Target, TargetWave

# The frequencies that are summed, as multiples of the wave's own.
BAND = (0.05, 3.0)
SAMPLES_PER_PERIOD = 32


@dataclass(frozen=True)
class Ray:
    target: Target
    wave: TargetWave
    length: float
    depths: FloatArray
    """At evenly spaced points, from the source to the end."""

    def travel_time(self, omega: float) -> float:
        """∫ds/cg."""
        return float(self._integral(1 / self.target.group_speed(omega, self.depths)))

    @property
    def front_width(self) -> float:
        """√(π |∫ d²k/dω² ds|) in s, over which dispersion spreads a sudden front."""
        omega = self.wave.omega
        rate = (self.travel_time(1.01 * omega) - self.travel_time(0.99 * omega)) / (0.02 * omega)
        return float(np.sqrt(np.pi * abs(rate)))

    @property
    def amplitude(self) -> float:
        """That of the steady wave at the end."""
        return float(np.abs(self._signal * self._response(np.array([self.wave.omega])))[0])

    def record(self, time: FloatArray, ramp: float) -> FloatArray:
        """η at the end, as the sum over the frequencies of the source's signal."""
        omega = self.wave.omega
        step = 2 * np.pi / omega / SAMPLES_PER_PERIOD
        rise = max(ramp, step)
        # The source stops gently after the last time, and the slowest waves pass before the series repeats.
        stop = time[-1] + 20 * np.pi / omega
        count = fast_length(int((3 * stop + 2 * self.travel_time(BAND[1] * omega)) / step))
        t = step * np.arange(count)
        factor = (np.sin(np.pi / 2 * np.clip(t / rise, 0, 1)) * np.cos(np.pi / 2 * np.clip(t / stop - 1, 0, 1))) ** 2
        spectrum = 2 * fft.ifft((self._signal * factor * np.exp(-1j * omega * t)).real)
        frequencies = 2 * np.pi * fft.fftfreq(count, step)
        kept = (frequencies > BAND[0] * omega) & (frequencies < BAND[1] * omega)
        amplitudes = spectrum[kept] * self._response(frequencies[kept])
        return np.asarray((np.exp(-1j * np.outer(time, frequencies[kept])) @ amplitudes).real)

    @property
    def _signal(self) -> complex:
        """The complex amplitude of the source's signal."""
        wave, target = self.wave, self.target
        if target.dippers:
            return complex(wave.amplitude * np.exp(1j * np.radians(target.scenario.dippers[0].phase)))
        start = min((corner * wave.heading.conjugate()).real for corner in target.corners)
        signal = wave.amplitude * np.exp(1j * target.wavenumber(wave.omega, self.depths[0]) * start)
        if not target.paddle_side:
            return complex(signal)
        return complex(1j * signal / (1 if wave.is_stroke else target.height_to_stroke(wave.omega, self.depths[0])))

    def _response(self, omega: FloatArray) -> ComplexArray:
        """η at the end for a unit signal."""
        target = self.target
        phase = self._integral(target.wavenumber(omega[:, None], self.depths))
        if target.dippers:
            return np.asarray(hankel1(0, phase) / hankel1(0, 2 * np.pi))
        made = -1j * target.height_to_stroke(omega, self.depths[0]) if target.paddle_side else 1
        shoaling = np.sqrt(target.flux_factor(omega, self.depths[0]) / target.flux_factor(omega, self.depths[-1]))
        return np.asarray(made * shoaling * np.exp(1j * phase))

    def _integral(self, values: FloatArray) -> FloatArray:
        return np.asarray(self.length * np.mean(values[..., 1:] + values[..., :-1], axis=-1) / 2)
