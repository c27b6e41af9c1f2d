"""A paddle that generates a random sea."""

import math
from dataclasses import replace

from sim.engine.tank.flume import Flume
from sim.models.layout import ROUNDING_MARGIN, checked_clock
from sim.models.medium import Medium, Sea
from sim.models.random_sea import RandomSea
from sim.models.tank.drive import Drive
from sim.models.tank.ramped_paddle import ramp_duration, ramped_paddle
from sim.scenario import TankScenario
from sim.scenario.froude import rounded
from sim.scenario.waves import TankSpectrum

DEFAULT_REPEAT_PERIODS = 100  # the default repeat period, in peak periods
MIN_REPEAT_PERIODS = 20  # a shorter repeat period has too few components to represent a spectrum


def filling_time(flume: Flume, sea: Sea, ramp: float) -> float:
    """The time in s until the slowest significant wave has crossed the tank, and has returned if it is reflected."""
    slowest_omega = flume.slowest_frequency(sea.lowest_omega, sea.highest_omega)
    return ramp + float(flume.travel_time(slowest_omega, flume.longest_path))


def sea_drive(scenario: TankScenario, waves: TankSpectrum, flume: Flume) -> Drive:
    random = RandomSea(waves, Medium(scenario.water))
    time = scenario.time
    stop = scenario.wavemaker.stop
    sea = random.sea
    ramp = ramp_duration(scenario, sea)
    start_up = filling_time(flume, sea, ramp)
    min_repeat = MIN_REPEAT_PERIODS * sea.period
    if waves.repeat and waves.repeat < min_repeat * (1 - ROUNDING_MARGIN):
        shortest = f"{MIN_REPEAT_PERIODS} peak periods, {waves.full_scale(min_repeat, 's'):.4g} s"
        scenario.refuse(("waves", "repeat"), f"is too short for a random sea. Give at least {shortest}.")
    default_end = stop or start_up + (waves.repeat or max(DEFAULT_REPEAT_PERIODS * sea.period, 2 * start_up))
    run_end = (time.start or 0.0) + time.duration if time.duration else default_end
    paddle_end = min(run_end, stop or math.inf)
    # A run that is too long is refused before its sea is drawn.
    checked_clock(scenario, 0.0, max(paddle_end, sea.period), sea.shortest_period / 10)
    # One repeat period has exactly the target variance. So in a run of at least three start-up times (less a margin
    # for rounding), every gauge records a whole repeat period after the start-up.
    available = paddle_end - start_up if paddle_end > 2.99 * start_up else paddle_end
    repeat = waves.repeat or max(available, min_repeat)
    if waves.scale:
        repeat = rounded(repeat)

    at_paddle = random.realisation(repeat)
    motion = replace(at_paddle, amplitude=1j * at_paddle.amplitude / flume.height_to_stroke(at_paddle.omega))
    forcing, warnings = ramped_paddle(flume, motion, ramp, stop, sea)
    return Drive(
        forcing,
        sea,
        active_duration=ramp + (stop or 0.0),
        keys={
            "wavemaker": scenario.wavemaker.model_copy(update={"ramp": ramp}),
            "waves": random.waves.model_copy(update={"repeat": repeat}),
        },
        steady_motion=motion,
        spectrum=random.spectrum,
        ramp=ramp,
        duration=stop + start_up if stop else default_end,
        warnings=warnings,
    )
