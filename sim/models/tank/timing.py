"""When and where theory expects things in a tank: fronts, echoes and the near field.

It sets the default duration, and tells the checks which stretch of the record to measure.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim.engine.tank.flume import Flume
from sim.engine.tank.near_field import near_field_extent
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.medium import NEIGHBOURS, Sea, smeared_width

# Echoes that are still to come must be this weak, for a flux to be good to its tolerance.
SETTLED = 1e-3
STEADY_PERIODS = 8
# With surface tension, a front's forerunners matter up to this many times its frequency.
FORERUNNERS = 3.0


def front_width(flume: Flume, omega: float, x: float) -> float:
    """The seconds over which dispersion has smeared a sharp front on its way to x."""
    return smeared_width(omega, *(float(flume.delay_dispersion(share * omega, x)) for share in NEIGHBOURS))


@dataclass(frozen=True)
class Timing:
    """``omega``, wherever it is left out, is that of the main wave."""

    flume: Flume
    sea: Sea
    ramp: float
    stop: float
    """When the paddle starts to ramp down; inf for never."""

    @property
    def slowest(self) -> float:
        """The frequency of the slowest wave that matters."""
        return self.flume.slowest_of(self.sea.lowest_omega, self.sea.highest_omega)

    def width(self, x: float, omega: float | None = None) -> float:
        return front_width(self.flume, omega or self.sea.omega, x)

    def front_time(self, x: float, widths: float = 0.0, omega: float | None = None) -> float:
        """When a sharp front that left at t = 0 is so many of its widths past x."""
        passes = float(self.flume.travel_time(omega or self.sea.omega, x)) + widths * self.width(x, omega)
        fastest = self.flume.fastest_of(0.0, FORERUNNERS * (omega or self.sea.omega))
        return max(passes, float(self.flume.travel_time(fastest, x)) + widths * self.sea.period / 20)

    def reflection_at(self, x: float, omega: float | None = None) -> float:
        """When the first forerunners of the far end's echo that matter get back to x."""
        return self.front_time(2 * self.flume.length - x, -1.5, omega) if self.flume.echoes else math.inf

    def stop_at(self, x: float, omega: float | None = None) -> float:
        """When the first sign of the paddle's stop gets to x."""
        return self.stop + self.front_time(x, -1.5, omega)

    def clear_of_paddle(self, level: float, omega: float | None = None) -> float:
        """The x beyond which the near field is below this share of the wave."""
        omega = omega or self.sea.omega
        return near_field_extent(self.flume, omega, level * float(self.flume.height_to_stroke(omega)))

    @property
    def bed_reflection(self) -> float:
        """The share of the main wave's amplitude that the bed alone sends back."""
        return float(np.abs(round_trip_reflection(replace(self.flume, reflection=0.0), np.array([self.sea.omega])))[0])

    def settled(self, level: float) -> float:
        """When the echoes that are still to come are below this share of the wave, everywhere; inf for never."""
        flume = self.flume
        echo = float(np.abs(round_trip_reflection(self.flume, np.array([self.sea.omega])))[0])
        if (gain := (1 - flume.absorption) * echo) > 0.99:
            return math.inf
        trips = float(math.floor(math.log(level) / math.log(gain))) if gain > level else 0.0
        # The last wave that matters may come back once more, to end at an absorbing paddle.
        trips += 0.5 if echo * gain**trips > level else 0.0
        last_flat = [start for start, end in flume.bed.flat_stretches() if end == flume.length]
        turns = flume.length if flume.echoes or not last_flat else last_flat[0]
        omega = self.slowest
        lap = float(flume.travel_time(omega, turns))
        return self.ramp + 2 * trips * lap + self.front_time(flume.length, 3 * math.sqrt(1 + 2 * trips), omega)
