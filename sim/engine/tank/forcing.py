"""The two ways to drive a tank: by the paddle motion, or by the surface elevation at one gauge."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.summation.clock import Clock
from sim.engine.tank.flume import Flume


@dataclass(frozen=True)
class Signal:
    """A time series that is zero before the time ``begins``, with the limits of its frequency band in rad/s."""

    at: Callable[[Clock], FloatArray]
    begins: float
    passband_edge: float
    """Frequencies up to this one are kept at full amplitude."""
    stopband_edge: float
    """Frequencies above this one are removed."""
    highest_significant: float
    """Frequencies above this one are too weak to matter at the far end."""
    nyquist: float = 0.0
    """The highest frequency in a measured record. The signal is sampled finely enough not to alias it."""


class Forcing(Protocol):
    @property
    def signal(self) -> Signal: ...

    @property
    def origin(self) -> float:
        """The x in m at which the signal applies."""

    def launched(self, flume: Flume, omega: FloatArray) -> ComplexArray:
        """The complex amplitude of the wave that leaves the origin, per unit amplitude of the signal."""

    def feedback(self, flume: Flume, reflected: ComplexArray) -> ComplexArray:
        """The amplitude that a reflected wave at the origin adds to the outgoing wave."""


@dataclass(frozen=True)
class PaddleForcing:
    """The signal is the paddle displacement in m at still-water level, without the motion of active absorption."""

    signal: Signal
    origin: float = 0.0

    def launched(self, flume: Flume, omega: FloatArray) -> ComplexArray:
        return -1j * flume.height_to_stroke(omega)

    def feedback(self, flume: Flume, reflected: ComplexArray) -> ComplexArray:
        """The paddle re-reflects the fraction that it does not absorb, as a wall would."""
        return (1 - flume.absorption) * reflected


@dataclass(frozen=True)
class GaugeForcing:
    """The signal is the time integral of η at ``origin``, which keeps the water's displacement finite at ω = 0."""

    signal: Signal
    origin: float

    def launched(self, flume: Flume, omega: FloatArray) -> ComplexArray:
        return np.asarray(-1j * omega)

    def feedback(self, flume: Flume, reflected: ComplexArray) -> ComplexArray:
        """The record includes the reflected wave, so the outgoing wave is the record minus the reflected wave."""
        return -reflected
