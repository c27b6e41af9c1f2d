"""The clean window of each gauge: the interval in which its record contains only the target waves.

The record is compared with two others. The first comes from the same tank with a fully absorbing far end, and shows
when the reflection arrives. The second is the steady state of that tank, and shows when the start-up transient ends.

With a ``time.start`` above 0, an event that happened earlier is given at the start, and printed as "by 150.00 s".
"""

import math
from dataclasses import replace

import numpy as np

from sim.arrays import BoolArray, FloatArray, runs_of
from sim.engine.summation.stepper import sample
from sim.engine.tank.driven_waves import DrivenWaves
from sim.engine.tank.steady_state import paddle_transfer
from sim.models.tank.model import TankModel
from sim.models.tank.sea_drive import filling_time
from sim.results.findings import CleanWindow
from sim.results.result import Result
from sim.scenario.waves import TankSpectrum

# Fractions of the amplitude. Together they keep the window within 5% of the steady state.
TRANSIENT_TOLERANCE = 0.03
REFLECTION_TOLERANCE = 0.02
MIN_FILLED_FRACTION = 0.9  # The start-up of a random sea is over after this fraction of the time to fill the tank.


def clean_windows(tank: TankModel, result: Result) -> tuple[CleanWindow, ...]:
    gauges = tank.layout.gauges
    if not gauges:
        return ()
    drive = tank.drive
    clock = tank.layout.clock
    flume = tank.timing.flume
    time = result.time
    absorbing_flume = replace(flume, reflection=0.0)
    incident_field = DrivenWaves(absorbing_flume, drive.forcing, clock) if flume.far_end_reflects else None
    transfer = None
    if drive.steady_motion:
        transfer = paddle_transfer(absorbing_flume, drive.steady_motion.omega, np.array([gauge.x for gauge in gauges]))

    def window(column: int, name: str, x: float) -> CleanWindow:
        record = np.asarray(result.dataset("gauges/eta")[:, column], dtype=float)
        incident = sample(incident_field, clock, np.array([x]))[:, 0] if incident_field else record
        if drive.steady_motion and transfer is not None:
            steady_state = replace(drive.steady_motion, amplitude=drive.steady_motion.amplitude * transfer[column])
            amplitude = float(np.linalg.norm(steady_state.amplitude))
            if drive.spectrum:
                # The significant amplitude, Hm0 / 2.
                amplitude *= math.sqrt(2)
            transient = incident - sample(steady_state, clock, np.zeros(1))[:, 0]
            is_steady = np.abs(transient) <= TRANSIENT_TOLERANCE * amplitude
            start, end = _longest_interval(time, is_steady, drive.sea.period)
        else:
            amplitude = float(np.abs(incident).max())
            start, end = _first_and_last(time, np.abs(incident) > TRANSIENT_TOLERANCE * amplitude)

        reflection_start = None
        reflection_front = None
        if flume.far_end_reflects:
            # The threshold is lower for a weak reflection, which would otherwise never be detected.
            threshold = min(REFLECTION_TOLERANCE, flume.reflection / 4) * amplitude
            reflection_start, _ = _first_and_last(time, np.abs(record - incident) > threshold)
            if drive.steady_motion:
                reflection_front = drive.ramp / 2 + tank.timing.front_time(2 * flume.length - x)
        if end is not None and reflection_start is not None:
            end = min(end, reflection_start)
        if start is None or end is None or end <= start:
            return CleanWindow(name, x, start, reflection_start, reflection_front, None, 0)
        wave_count = int((end - start) / drive.sea.period)
        return CleanWindow(name, x, start, reflection_start, reflection_front, end, wave_count)

    return tuple(window(column, str(gauge.name), gauge.x) for column, gauge in enumerate(gauges))


def _first_and_last(time: FloatArray, mask: BoolArray) -> tuple[float | None, float | None]:
    if not mask.any():
        return None, None
    return float(time[mask][0]), float(time[mask][-1])


def _longest_interval(time: FloatArray, mask: BoolArray, min_duration: float) -> tuple[float | None, float | None]:
    """The start and end of the longest interval in which ``mask`` is true, if it lasts at least ``min_duration``."""
    starts, stops = runs_of(mask).T
    durations = time[stops - 1] - time[starts]
    if durations.max(initial=0.0) < min_duration:
        return None, None
    longest = np.argmax(durations)
    return float(time[starts[longest]]), float(time[stops[longest] - 1])


def last_repeat(tank: TankModel) -> slice | None:
    """The time steps of the last whole repeat period of a random sea, or None if it overlaps the start-up."""
    waves = tank.settings.waves
    clock = tank.layout.clock
    timing = tank.timing
    if not (isinstance(waves, TankSpectrum) and waves.repeat):
        return None
    start = min(clock.end, timing.stop) - waves.repeat
    start_up = MIN_FILLED_FRACTION * filling_time(timing.flume, timing.sea, timing.ramp)
    first_row = round((start - clock.start) / clock.step)
    if first_row < 0 or start <= start_up:
        return None
    return slice(first_row, first_row + round(waves.repeat / clock.step))
