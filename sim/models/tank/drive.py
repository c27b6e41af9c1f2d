"""The forcing of a tank, and the properties of the waves that it generates."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy import fft

from sim.arrays import FloatArray, fast_length
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.roll_off import roll_off
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import GaugeForcing, PaddleForcing
from sim.models.medium import Sea
from sim.scenario.sections import Gauge
from sim.theory import Spectrum
from sim.theory.nonlinear_error import SourceWaves


@dataclass(frozen=True)
class Drive:
    """Each wave type of a tank has a function that returns one of these. Times are in s."""

    forcing: PaddleForcing | GaugeForcing
    sea: Sea
    """The wave parameters at the paddle."""
    active_duration: float
    """The time from the start of the forcing until it has become steady or has ended."""
    keys: dict[str, Any]
    """The scenario's sections in which the drive has filled in defaults."""
    components: FreeWaves | None = None
    """The regular wave components after the ramp, if the waves consist of these."""
    steady_motion: FreeWaves | None = None
    """The components of the paddle's displacement between its ramps, if that motion can continue indefinitely."""
    spectrum: Spectrum | None = None
    """The target spectrum of a random sea."""
    ramp: float = 0.0
    step: float | None = None
    """A record's sampling interval, which is the default time step if it resolves the waves."""
    duration: float | None = None
    """The default duration of the run, if the drive determines it."""
    extra_gauges: tuple[Gauge, ...] = ()
    """Default gauges at points of special interest, such as a focus."""
    warnings: tuple[str, ...] = ()
    stored: dict[str, FloatArray] = field(default_factory=dict)
    """Input data to store in the result, by path."""

    def generated_waves(self, flume: Flume) -> SourceWaves:
        """The Fourier components of the waves that leave the origin."""
        if self.steady_motion:
            omega = self.steady_motion.omega
            return SourceWaves(omega, self.steady_motion.amplitude * flume.height_to_stroke(omega), is_transient=False)
        signal = self.forcing.signal
        step = self.step or self.sea.shortest_period / 8
        # The increments are transformed, because they end at zero even if the signal does not.
        increments = np.diff(signal.at(Clock.covering(signal.begins, self.active_duration, step)))
        size = fast_length(2 * increments.size)
        omega = 2 * np.pi * fft.rfftfreq(size, step)[1:]
        rate = 2 * fft.rfft(increments, size)[1:].conj() / (size * step)
        amplitude = 1j * rate / omega * self.forcing.launched(flume, omega)
        amplitude *= roll_off(omega, signal.passband_edge, signal.stopband_edge)
        return SourceWaves(omega, amplitude, is_transient=True)
