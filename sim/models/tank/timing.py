"""Theoretical arrival times of wave fronts and reflections in a tank, and the extent of the paddle's near field.

These set the default duration, and the part of each record that the checks measure.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim.engine.tank.flume import Flume
from sim.engine.tank.near_field import near_field_extent
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.medium import Sea

# The tank is steady when the reflections that have yet to arrive are below this fraction of the wave amplitude.
# The check of the energy flux needs this to meet its tolerance.
STEADY_REFLECTION_LEVEL = 1e-3
STEADY_PERIODS = 8  # a default run records this many periods of steady waves
PRECURSOR_FREQUENCY_RATIO = 3.0  # with surface tension, ripples up to this multiple of ω run ahead of a front
LEADING_EDGE_WIDTHS = 1.5  # a front is first noticeable this many of its widths before its centre
MAX_ROUND_TRIP_GAIN = 0.99  # if a round trip keeps more of the amplitude than this, the tank never becomes steady
_FREQUENCY_FACTORS = (0.99, 1.0, 1.01)  # multiples of ω for a central difference


def front_width(flume: Flume, omega: float, x: float) -> float:
    """The time in s over which dispersion has spread an initially sharp front when it reaches x.

    This is √(π |D|), where D = ∫ d²k/dω² dx. For long waves D vanishes, and the width is 2 |dD/dω|^(1/3).
    """
    below, dispersion, above = (float(flume.delay_dispersion(factor * omega, x)) for factor in _FREQUENCY_FACTORS)
    third_order = abs(above - below) / (omega * (_FREQUENCY_FACTORS[2] - _FREQUENCY_FACTORS[0]))
    return float(max(math.sqrt(math.pi * abs(dispersion)), 2 * third_order ** (1 / 3)))


@dataclass(frozen=True)
class Timing:
    """Times are in s from the paddle's start. In every method, ``omega`` defaults to the dominant frequency."""

    flume: Flume
    sea: Sea
    ramp: float
    stop: float
    """The time at which the paddle starts to ramp down, or inf if it never does."""

    @property
    def slowest_omega(self) -> float:
        """The angular frequency of the significant wave component with the lowest group speed."""
        return self.flume.slowest_frequency(self.sea.lowest_omega, self.sea.highest_omega)

    def width(self, x: float, omega: float | None = None) -> float:
        return front_width(self.flume, omega or self.sea.omega, x)

    def front_time(self, x: float, widths: float = 0.0, omega: float | None = None) -> float:
        """The time at which a sharp front that left the paddle at t = 0 has passed x by this many front widths."""
        omega = omega or self.sea.omega
        at_group_speed = float(self.flume.travel_time(omega, x)) + widths * self.width(x, omega)
        # No part of the front can arrive before the fastest wave.
        fastest_omega = self.flume.fastest_frequency(0.0, PRECURSOR_FREQUENCY_RATIO * omega)
        at_highest_speed = float(self.flume.travel_time(fastest_omega, x)) + widths * self.sea.period / 20
        return max(at_group_speed, at_highest_speed)

    def reflection_arrival(self, x: float, omega: float | None = None) -> float:
        """The time at which the leading edge of the reflection from the far end reaches x, or inf if there is none."""
        if not self.flume.far_end_reflects:
            return math.inf
        return self.front_time(2 * self.flume.length - x, -LEADING_EDGE_WIDTHS, omega)

    def stop_arrival(self, x: float, omega: float | None = None) -> float:
        """The time at which the paddle's stop first affects the waves at x."""
        return self.stop + self.front_time(x, -LEADING_EDGE_WIDTHS, omega)

    def near_field_end(self, level: float, omega: float | None = None) -> float:
        """The x in m beyond which the evanescent modes are below this fraction of the wave amplitude."""
        omega = omega or self.sea.omega
        return near_field_extent(self.flume, omega, level * float(self.flume.height_to_stroke(omega)))

    @property
    def bed_reflection(self) -> float:
        """The reflection coefficient of the bed alone, for the dominant wave."""
        return self._reflection_coefficient(replace(self.flume, reflection=0.0))

    def steady_time(self, level: float) -> float:
        """The time after which all further reflections are below this fraction of the wave amplitude, or inf."""
        flume = self.flume
        reflection = self._reflection_coefficient(flume)
        round_trip_gain = (1 - flume.absorption) * reflection
        if round_trip_gain > MAX_ROUND_TRIP_GAIN:
            return math.inf
        round_trips = 0.0
        if round_trip_gain > level:
            round_trips = float(math.floor(math.log(level) / math.log(round_trip_gain)))
        if reflection * round_trip_gain**round_trips > level:
            # The last significant wave is reflected once more, and ends at an absorbing paddle.
            round_trips += 0.5
        # Waves turn back at the far end if it reflects, and otherwise where the bed's last slope ends.
        last_flat_starts = [start for start, end in flume.bed.flat_stretches() if end == flume.length]
        turning_x = flume.length if flume.far_end_reflects or not last_flat_starts else last_flat_starts[0]
        omega = self.slowest_omega
        one_way_time = float(flume.travel_time(omega, turning_x))
        # The front's width grows as the square root of the distance that it has travelled.
        widths = 3 * math.sqrt(1 + 2 * round_trips)
        return self.ramp + 2 * round_trips * one_way_time + self.front_time(flume.length, widths, omega)

    def _reflection_coefficient(self, flume: Flume) -> float:
        return float(np.abs(round_trip_reflection(flume, np.array([self.sea.omega])))[0])
