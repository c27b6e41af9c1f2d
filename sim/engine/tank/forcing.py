"""The two ways to drive a tank: by the paddle's motion, or by the surface seen at one point."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.summation.clock import Clock
from sim.engine.tank.flume import Flume


@dataclass(frozen=True)
class Signal:
    """A history that is zero before ``begins``, with the band of it that matters, in rad/s."""

    at: Callable[[Clock], FloatArray]
    begins: float
    passband_edge: float
    """Frequencies up to this are kept whole."""
    stopband_edge: float
    """None above this is kept."""
    slowest: float
    """Those above this are too weak to be seen at the far end."""
    nyquist: float = 0.0
    """The highest that a record holds, which is sampled finely enough not to alias it."""


class Forcing(Protocol):
    @property
    def signal(self) -> Signal: ...

    @property
    def origin(self) -> float:
        """Where the signal applies."""

    def launched(self, flume: Flume, omega: FloatArray) -> ComplexArray:
        """The amplitude of the wave that leaves the origin, for a unit signal."""

    def feedback(self, flume: Flume, echo: ComplexArray) -> ComplexArray:
        """What an echo at the origin adds to the wave that leaves it."""


@dataclass(frozen=True)
class PaddleForcing:
    """The signal is the paddle's displacement at still-water level, without the motion that absorbs echoes."""

    signal: Signal
    origin: float = 0.0

    def launched(self, flume: Flume, omega: FloatArray) -> ComplexArray:
        return -1j * flume.height_to_stroke(omega)

    def feedback(self, flume: Flume, echo: ComplexArray) -> ComplexArray:
        """The paddle is a wall to what it does not absorb."""
        return (1 - flume.absorption) * echo


@dataclass(frozen=True)
class GaugeForcing:
    """The signal is the time integral of η at ``origin``, which keeps the water's displacement finite at ω = 0."""

    signal: Signal
    origin: float

    def launched(self, flume: Flume, omega: FloatArray) -> ComplexArray:
        return np.asarray(-1j * omega)

    def feedback(self, flume: Flume, echo: ComplexArray) -> ComplexArray:
        """The gauge saw the echo too, so the outgoing wave is what is left of its record."""
        return -echo
