"""When theory expects a paddle's endless waves, and their echo, to be steady at a gauge."""

import math
from collections.abc import Iterator

import numpy as np

from sim.diagnostics.statistics import beat_time, whole_cycles
from sim.diagnostics.tank.clean_window import last_repeat
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.tank.model import TankModel
from sim.scenario.waves import TankSpectrum

# An echo that is still to come may change the coefficient of reflection by this much.
NEGLIGIBLE_ECHO = 0.004
MAX_LAPS = 20
# A front's ripples die away behind it. As many of its widths are let pass as still leave a few waves.
WIDTHS = (3.0, 2.0, 1.0)
FEW_WAVES = 4


def repeat_time(tank: TankModel) -> float | None:
    """That of a random sea, or the longest beat of several trains."""
    waves = tank.settings.waves
    if isinstance(waves, TankSpectrum):
        return waves.repeat
    return beat_time(tank.drive.components.omega) if tank.drive.components else None


def steady_rows(tank: TankModel, x: float) -> slice:
    """From when the waves are up at x until the first sign of the paddle's stop, in whole repeats or periods."""
    if rows := last_repeat(tank):
        return rows
    timing = tank.timing
    sea = tank.sea
    clock = tank.layout.clock
    end = min(clock.end, timing.stop_at(x))
    starts = (
        timing.ramp + timing.front_time(x, widths, timing.slowest) for widths in ((0.0,) if sea.is_random else WIDTHS)
    )
    start = next((each for each in starts if end - each >= FEW_WAVES * sea.period), math.inf)
    first, stop = np.searchsorted(clock.times(), [start, end], side="right")
    return whole_cycles(slice(int(first), int(stop)), (repeat_time(tank) or sea.period) / clock.step)


def settling_time(tank: TankModel, x: float) -> float:
    """When the last echo that matters has passed x. Between reflecting ends, that of the last of `MAX_LAPS`."""
    timing = tank.timing
    sea = tank.sea
    flume = tank.flume
    omega = tank.drive.components.omega if tank.drive.components else np.array([sea.omega])
    first = float(np.abs(round_trip_reflection(flume, omega)).max())
    gain = (1 - flume.absorption) * first
    # Each echo is the gain times the last, and the coefficient is off by that much until it has passed.
    laps = sum(first * gain**lap > NEGLIGIBLE_ECHO for lap in range(MAX_LAPS))
    return timing.ramp + timing.front_time(max(2 * laps * flume.length - x, x), 1.0, timing.slowest)


def reflection_spans(tank: TankModel, x: float, end: float) -> Iterator[tuple[float, float]]:
    """Once the echoes have settled; and then, latest first, between each echo and its return from the paddle."""
    timing = tank.timing
    lap = 2 * tank.flume.length
    # Of a long run the later part, when a front's ripples and the fainter echoes are gone too.
    yield from ((start, end) for start in (max(timing.settled(0.01), settling_time(tank, x)), settling_time(tank, x)))
    if tank.drive.components and tank.flume.echoes:
        for laps in range(int(end / timing.front_time(lap)) + 1, 0, -1):
            echoed = timing.ramp + timing.front_time(laps * lap - x, 0.5, timing.slowest)
            yield echoed, timing.front_time(laps * lap + x) + timing.ramp / 2
