"""The times at which theory predicts that the incident and the reflected waves are steady at a gauge."""

import math
from collections.abc import Iterator

import numpy as np

from sim.diagnostics.statistics import beat_period, whole_cycles
from sim.diagnostics.tank.clean_window import last_repeat
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.tank.model import TankModel
from sim.scenario.waves import TankSpectrum

NEGLIGIBLE_REFLECTION = 0.004  # The change in the reflection coefficient that a later reflection may still cause.
MAX_ROUND_TRIPS = 20  # Between two fully reflecting ends, the reflections never decay.
SETTLING_TOLERANCE = 0.01  # The fraction of the amplitude that may remain as a transient late in a long run.
# The envelope oscillates behind a front. Measurement waits for the most front widths that leave enough waves.
FRONT_WIDTHS = (3.0, 2.0, 1.0)
MIN_STEADY_WAVES = 4


def repeat_time(tank: TankModel) -> float | None:
    """The repeat period of a random sea, or the longest beat period of several components, in s."""
    waves = tank.settings.waves
    if isinstance(waves, TankSpectrum):
        return waves.repeat
    return beat_period(tank.drive.components.omega) if tank.drive.components else None


def steady_rows(tank: TankModel, x: float) -> slice:
    """The time steps at x between the start-up and the first effect of the paddle's stop, in whole cycles."""
    if rows := last_repeat(tank):
        return rows
    timing = tank.timing
    sea = tank.sea
    clock = tank.layout.clock
    end = min(clock.end, timing.stop_arrival(x))
    waits = (0.0,) if sea.is_random else FRONT_WIDTHS
    start = math.inf
    for widths in waits:
        candidate = timing.ramp + timing.front_time(x, widths, timing.slowest_omega)
        if end - candidate >= MIN_STEADY_WAVES * sea.period:
            start = candidate
            break
    first, stop = np.searchsorted(clock.times(), [start, end], side="right")
    cycle = repeat_time(tank) or sea.period
    return whole_cycles(slice(int(first), int(stop)), cycle / clock.step)


def settling_time(tank: TankModel, x: float) -> float:
    """The time at which the last significant reflection has passed x, in s, after `MAX_ROUND_TRIPS` at most."""
    timing = tank.timing
    flume = tank.flume
    omega = tank.drive.components.omega if tank.drive.components else np.array([tank.sea.omega])
    first_reflection = float(np.abs(round_trip_reflection(flume, omega)).max())
    decay = (1 - flume.absorption) * first_reflection
    # Until a reflection has passed, the measured coefficient is wrong by the size of that reflection.
    round_trips = sum(first_reflection * decay**trip > NEGLIGIBLE_REFLECTION for trip in range(MAX_ROUND_TRIPS))
    distance = max(2 * round_trips * flume.length - x, x)
    return timing.ramp + timing.front_time(distance, 1.0, timing.slowest_omega)


def reflection_spans(tank: TankModel, x: float, end: float) -> Iterator[tuple[float, float]]:
    """The intervals in which reflection can be measured at x, best first, as start and end times in s.

    The best follow the last significant reflection. The others lie between the arrival of a reflection and its
    re-reflection from the paddle, latest first.
    """
    timing = tank.timing
    settled = settling_time(tank, x)
    # Late in a long run, the oscillations behind the front and the weaker reflections have also decayed.
    yield max(timing.steady_time(SETTLING_TOLERANCE), settled), end
    yield settled, end
    if tank.drive.components and tank.flume.far_end_reflects:
        round_trip = 2 * tank.flume.length
        for trips in range(int(end / timing.front_time(round_trip)) + 1, 0, -1):
            reflection_arrives = timing.ramp + timing.front_time(trips * round_trip - x, 0.5, timing.slowest_omega)
            re_reflection_arrives = timing.front_time(trips * round_trip + x) + timing.ramp / 2
            yield reflection_arrives, re_reflection_arrives
