"""What moves the water in a tank."""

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
    forcing: PaddleForcing | GaugeForcing
    sea: Sea
    """As it is at the paddle."""
    lasts: float
    """The seconds after which nothing new happens at the source."""
    keys: dict[str, Any]
    """The scenario's sections, with the defaults that the drive chose."""
    components: FreeWaves | None = None
    """The steady waves that it leads to, if any."""
    endless: FreeWaves | None = None
    """The paddle's motion between its ramps, if that could go on for ever."""
    spectrum: Spectrum | None = None
    """Of a random sea, as asked."""
    ramp: float = 0.0
    step: float | None = None
    """A time step of its own, which suits the result too."""
    duration: float | None = None
    """Likewise a duration."""
    landmarks: tuple[Gauge, ...] = ()
    warnings: tuple[str, ...] = ()
    stored: dict[str, FloatArray] = field(default_factory=dict)
    """Input to keep in the result file."""
