"""The start-up of any tank from rest, by a numerical Laplace transform.

The signal is multiplied by exp(−γt) and Fourier transformed. Each term is multiplied by the steady response of the tank
at the complex frequency ω + iγ, and the inverse transform is multiplied by exp(γt). One transform then holds the whole
run with all of its reflections, so the method needs none of the engine's time windows.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy import fft

from sim.analysis.records.interpolation import interpolated
from sim.arrays import BoolArray, ComplexArray, FloatArray, fast_length
from sim.checks.reference.solution import SURFACE_TOLERANCE, MotionQuantity
from sim.checks.reference.tank.channel import Channel, ChannelWaves
from sim.checks.reference.tank.excitation import Excitation
from sim.checks.reference.tank.solution import MAX_PHASE_STEP, TRUNCATION_ERROR, TankSolution

# A fraction of the amplitude. Each cell of the bed reflects a few parts in 10⁴, here and in the engine, and the
# reflections of many cells may add in phase.
SHAPED_BED_ACCURACY = 0.005
# γ times the length of the transform, which is twice the run. A fraction exp(−10) = 5e-5 wraps around.
WINDOW_DECAY = 10.0
# The low-pass filter is exp(−(ω/cutoff)^FILTER_ORDER), which is analytic and so is valid at complex ω.
FILTER_ORDER = 32
# Below this multiple of the cut-off, the filter is within 4e-4 of 1.
PASSBAND_END = 0.78
# Above this multiple of the cut-off, the filter is negligible.
STOPBAND_START = 1.1
# The duration of the filter's impulse response, in units of 1/cutoff.
FILTER_RINGING = 200.0
# Without its evanescent modes, a progressive wave starts this long before the paddle does, in units of √(h/g).
PRECURSOR_TIME = 10.0
# Limits of the cost: cells times frequencies, and frequencies. Only the first part of a longer run is solved.
MAX_WORK = 1_000_000
MAX_FREQUENCIES = 40_000


class LaplaceSolution(TankSolution):
    def __init__(self, channel: Channel, excitation: Excitation, end: float, gauges: Sequence[float] = ()) -> None:
        super().__init__(channel, excitation, gauges)
        if channel.bed.is_flat:
            self.method_name = "the Laplace transform of the steady waves"
            self.accuracy = SURFACE_TOLERANCE
        else:
            self.method_name = "the Laplace transform of the mild-slope equation"
            self.accuracy = SHAPED_BED_ACCURACY
        if excitation.origin is not None:
            # Between the paddle and the gauge, the water moves before the record starts.
            self.nearest = excitation.origin
        # The number of frequencies is (highest ω) · duration / π, so the limits of the cost bound that product.
        max_phase = min(MAX_WORK / channel.nodes(self.omega)[0].size, MAX_FREQUENCIES) * math.pi
        duration = end - excitation.begins
        start_up = min(duration, self._start_up_time)
        allowed_error = TRUNCATION_ERROR * self.accuracy / SURFACE_TOLERANCE

        def affordable(omega: FloatArray) -> BoolArray:
            return omega * STOPBAND_START / PASSBAND_END * start_up < max_phase

        self._cutoff = self._choose_cutoff(allowed_error, affordable) / PASSBAND_END
        self.step = min(math.pi / (1.5 * self._cutoff), MAX_PHASE_STEP / excitation.highest)
        self.horizon = excitation.begins + min(duration, max_phase / (STOPBAND_START * self._cutoff)) * (1 + 1e-9)

        margin = FILTER_RINGING / self._cutoff + PRECURSOR_TIME * math.sqrt(channel.bed.deepest / channel.gravity)
        self._start = excitation.begins - margin
        self._count = math.ceil((self.horizon + margin - self._start) / self.step)
        self._size = fast_length(2 * self._count)
        self._weight = np.exp(-WINDOW_DECAY / self._size * np.arange(self._count))

    @cached_property
    def _transformed(self) -> tuple[ChannelWaves, ComplexArray]:
        """The steady waves at each complex frequency, and the filtered transform of the excitation."""
        signal = self.excitation.band_limited_signal(self._start, self.step, self._count)
        real_omega = 2 * np.pi * fft.rfftfreq(self._size, self.step)
        gamma = WINDOW_DECAY / (self._size * self.step)
        omega = real_omega[real_omega < STOPBAND_START * self._cutoff] + 1j * gamma
        low_pass = np.exp(-((omega / self._cutoff) ** FILTER_ORDER))
        spectrum = fft.rfft(signal * self._weight, self._size)[: omega.size].conj() * low_pass
        # The signal of a gauge is the time integral of η, so it is differentiated.
        derivative = 1 if self.excitation.origin is None else -1j * omega
        return ChannelWaves(self.channel, omega, self.omega), spectrum * derivative

    def _history(self, part: MotionQuantity, until: float, x: FloatArray, z: FloatArray) -> tuple[float, FloatArray]:
        waves, spectrum = self._transformed
        origin = self.excitation.origin
        transfer = waves.from_paddle(part, x, z) if origin is None else waves.from_gauge(origin, part, x, z)
        return self._start, self._inverse_transform(transfer * spectrum)

    def paddle(self, time: FloatArray) -> FloatArray:
        is_paddle_signal = self.excitation.origin is None
        signal = super().paddle(time) if is_paddle_signal else np.zeros(time.size)
        if is_paddle_signal and not self.channel.absorption:
            return signal
        waves, spectrum = self._transformed
        transfer = waves.absorption_correction if is_paddle_signal else waves.paddle_from_gauge
        history = self._inverse_transform((transfer * spectrum)[None])
        return signal + interpolated(history, np.maximum(time - self._start, 0) / self.step)[:, 0]

    def _inverse_transform(self, spectra: ComplexArray) -> FloatArray:
        """From spectra shaped (point, frequency) to histories shaped (time, point)."""
        return np.asarray((fft.irfft(spectra.conj(), self._size)[:, : self._count] / self._weight).T)
