"""Which seconds of each gauge's record hold the asked waves and nothing else.

The record is compared with two others: that of the same tank with a perfect beach, and the endless waves that the
paddle would make there if it had always been moving.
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

# As shares of the amplitude: together they keep the window within 5% of the endless waves.
START_UP = 0.03
ECHO = 0.02


def clean_windows(tank: TankModel, result: Result) -> tuple[CleanWindow, ...]:
    drive = tank.drive
    clock = tank.layout.clock
    flume = tank.timing.flume
    time = result.time
    beached = replace(flume, reflection=0.0)
    places = np.array([gauge.x for gauge in tank.layout.gauges])
    without_echo = DrivenWaves(beached, drive.forcing, clock) if flume.echoes and places.size else None
    transfer = paddle_transfer(beached, drive.endless.omega, places) if drive.endless and places.size else None

    def window(column: int, name: str, x: float) -> CleanWindow:
        record = np.asarray(result.dataset("gauges/eta")[:, column], dtype=float)
        direct = sample(without_echo, clock, np.array([x]))[:, 0] if without_echo else record
        if drive.endless and transfer is not None:
            endless = replace(drive.endless, amplitude=drive.endless.amplitude * transfer[column])
            amplitude = float(np.linalg.norm(endless.amplitude)) * (math.sqrt(2) if drive.spectrum else 1)
            good = np.abs(direct - sample(endless, clock, np.zeros(1))[:, 0]) <= START_UP * amplitude
            steady, end = _longest_run(time, good, drive.sea.period)
        else:
            amplitude = float(np.abs(direct).max())
            steady, end = _first_and_last(time, np.abs(direct) > START_UP * amplitude)
        echo = echo_front = None
        if flume.echoes:
            echo = _first_and_last(time, np.abs(record - direct) > min(ECHO, flume.reflection / 4) * amplitude)[0]
            echo_front = drive.ramp / 2 + tank.timing.front_time(2 * flume.length - x) if drive.endless else None
        if end is not None and echo is not None:
            end = min(end, echo)
        if steady is None or end is None or end <= steady:
            return CleanWindow(name, x, steady, echo, echo_front, None, 0)
        return CleanWindow(name, x, steady, echo, echo_front, end, int((end - steady) / drive.sea.period))

    return tuple(window(column, str(gauge.name), gauge.x) for column, gauge in enumerate(tank.layout.gauges))


def _first_and_last(time: FloatArray, chosen: BoolArray) -> tuple[float | None, float | None]:
    return (float(time[chosen][0]), float(time[chosen][-1])) if chosen.any() else (None, None)


def _longest_run(time: FloatArray, good: BoolArray, least: float) -> tuple[float | None, float | None]:
    starts, stops = runs_of(good).T
    lengths = time[stops - 1] - time[starts]
    if lengths.max(initial=0.0) < least:
        return None, None
    return float(time[starts[np.argmax(lengths)]]), float(time[stops[np.argmax(lengths)] - 1])


def last_repeat(tank: TankModel) -> slice | None:
    """The rows of the last whole repeat of a random sea, if that comes after the start-up."""
    waves = tank.settings.waves
    clock = tank.layout.clock
    timing = tank.timing
    if not (isinstance(waves, TankSpectrum) and waves.repeat):
        return None
    begins = min(clock.end, timing.stop) - waves.repeat
    filled = filling_time(timing.flume, timing.sea, timing.ramp)
    first = round((begins - clock.start) / clock.step)
    return slice(first, first + round(waves.repeat / clock.step)) if first >= 0 and begins > 0.9 * filled else None
