"""The forcing of a tank, and the properties of the waves that it generates."""

from dataclasses import dataclass, field
from typing import Any

from sim.arrays import FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.tank.forcing import GaugeForcing, PaddleForcing
from sim.models.medium import Sea
from sim.scenario.sections import Gauge
from sim.theory import Spectrum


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
