"""The start-up of any tank, by the Laplace transform of its steady waves.

At frequencies with an imaginary part, one transform holds the whole run from rest, with all of its echoes. So it needs
none of the engine's windows.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy import fft

from sim.analysis.records.interpolation import interpolated
from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.solution import SURFACE_TOLERANCE, Part
from sim.checks.reference.tank.channel import Channel, ChannelWaves
from sim.checks.reference.tank.excitation import Excitation
from sim.checks.reference.tank.solution import LEFT_OUT, MAX_TURN, TankSolution

# The engine's cells reflect a few parts in 10⁴ each, and these as much; many of them may do so in step.
SHAPED_ACCURACY = 0.005
# The weight falls by this many e-foldings over twice the run, which leaves 5e-5 to wrap around.
FADING = 10.0
# The band's edge is exp(−(ω/edge)^ORDER), which is analytic. It is 1 to 4e-4 below WHOLE, and 0 above GONE.
ORDER = 32
WHOLE = 0.78
GONE = 1.1
# The edge rings for this many radians, and a travelling wave alone starts this many √(h/g) early.
RINGING = 200.0
PRECURSOR = 10.0
# Cells times frequencies. A run that would take more is solved for its opening.
MAX_WORK = 1_000_000
MAX_FREQUENCIES = 40_000


class LaplaceSolution(TankSolution):
    def __init__(self, channel: Channel, excitation: Excitation, end: float, gauges: Sequence[float] = ()) -> None:
        super().__init__(channel, excitation, gauges)
        self.route = "the Laplace transform of " + (
            "the steady waves" if channel.bed.is_flat else "the mild-slope equation"
        )
        self.accuracy = SURFACE_TOLERANCE if channel.bed.is_flat else SHAPED_ACCURACY
        if excitation.origin is not None:
            # Before the gauge, the water moves sooner than the record does.
            self.nearest = excitation.origin
        most = min(MAX_WORK / channel.nodes(self.omega)[0].size, MAX_FREQUENCIES) * math.pi
        lasts = end - excitation.begins
        opening = min(lasts, self._opening)
        left_out = LEFT_OUT * self.accuracy / SURFACE_TOLERANCE
        self._edge = self._band(left_out, lambda omega: omega * GONE / WHOLE * opening < most) / WHOLE
        self.step = min(math.pi / (1.5 * self._edge), MAX_TURN / excitation.highest)
        self.horizon = excitation.begins + min(lasts, most / (GONE * self._edge)) * (1 + 1e-9)

        margin = RINGING / self._edge + PRECURSOR * math.sqrt(channel.bed.deepest / channel.gravity)
        self._start = excitation.begins - margin
        self._count = math.ceil((self.horizon + margin - self._start) / self.step)
        self._size = fast_length(2 * self._count)
        self._weight = np.exp(-FADING / self._size * np.arange(self._count))

    @cached_property
    def _transformed(self) -> tuple[ChannelWaves, ComplexArray]:
        signal = self.excitation.played(self._start, self.step, self._count)
        real = 2 * np.pi * fft.rfftfreq(self._size, self.step)
        omega = real[real < GONE * self._edge] + 1j * FADING / (self._size * self.step)
        spectrum = fft.rfft(signal * self._weight, self._size)[: omega.size].conj() * np.exp(
            -((omega / self._edge) ** ORDER)
        )
        rate = 1 if self.excitation.origin is None else -1j * omega
        return ChannelWaves(self.channel, omega, self.omega), spectrum * rate

    def _history(self, part: Part, until: float, x: FloatArray, z: FloatArray) -> tuple[float, FloatArray]:
        (waves, spectrum) = self._transformed
        origin = self.excitation.origin
        transfer = waves.from_paddle(part, x, z) if origin is None else waves.from_gauge(origin, part, x, z)
        return self._start, self._in_time(transfer * spectrum)

    def paddle(self, time: FloatArray) -> FloatArray:
        played = self.excitation.origin is None
        signal = super().paddle(time) if played else np.zeros(time.size)
        if played and not self.channel.absorption:
            return signal
        waves, spectrum = self._transformed
        history = self._in_time(((waves.absorbing_from_signal if played else waves.paddle_from_gauge) * spectrum)[None])
        return signal + interpolated(history, np.maximum(time - self._start, 0) / self.step)[:, 0]

    def _in_time(self, spectra: ComplexArray) -> FloatArray:
        return np.asarray((fft.irfft(spectra.conj(), self._size)[:, : self._count] / self._weight).T)
