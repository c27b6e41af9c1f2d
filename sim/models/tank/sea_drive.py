"""A paddle that makes a random sea."""

import math
from dataclasses import replace

from sim.engine.tank.flume import Flume
from sim.models.layout import checked_clock
from sim.models.medium import Medium, Sea
from sim.models.random_sea import RandomSea
from sim.models.tank.drive import Drive
from sim.models.tank.ramped_paddle import ramp_of, ramped_paddle
from sim.scenario import TankScenario
from sim.scenario.froude import rounded
from sim.scenario.waves import TankSpectrum

USUAL_PERIODS = 100
FEWEST_PERIODS = 20


def filling_time(flume: Flume, sea: Sea, ramp: float) -> float:
    """Until the slowest wave that matters has crossed the tank, and come back if it is reflected."""
    return ramp + float(flume.travel_time(flume.slowest_of(sea.lowest_omega, sea.highest_omega), flume.longest_path))


def sea_drive(scenario: TankScenario, waves: TankSpectrum, flume: Flume) -> Drive:
    random = RandomSea(waves, Medium(scenario.water))
    time = scenario.time
    stop = scenario.wavemaker.stop
    sea = random.sea
    ramp = ramp_of(scenario, sea)
    filled = filling_time(flume, sea, ramp)
    if waves.repeat and waves.repeat < FEWEST_PERIODS * sea.period * (1 - 1e-9):
        shortest = f"{FEWEST_PERIODS} peak periods, {waves.full_scale(FEWEST_PERIODS * sea.period, 's'):.4g} s"
        scenario.refuse(("waves", "repeat"), f"is too short for a random sea. Give at least {shortest}.")
    usual = stop or filled + (waves.repeat or max(USUAL_PERIODS * sea.period, 2 * filled))
    runs = min((time.start or 0.0) + time.duration if time.duration else usual, stop or math.inf)
    checked_clock(scenario, 0.0, max(runs, sea.period), sea.shortest_period / 10)
    # One whole repeat holds exactly the asked variance, so every gauge is to see one after the start-up.
    repeat = waves.repeat or max(runs - filled if runs > 2.99 * filled else runs, FEWEST_PERIODS * sea.period)
    repeat = rounded(repeat) if waves.scale else repeat

    at_paddle = random.repeating(repeat)
    motion = replace(at_paddle, amplitude=1j * at_paddle.amplitude / flume.height_to_stroke(at_paddle.omega))
    forcing, warnings = ramped_paddle(flume, motion, ramp, stop, sea)
    return Drive(
        forcing,
        sea,
        lasts=ramp + (stop or 0.0),
        keys={
            "wavemaker": scenario.wavemaker.model_copy(update={"ramp": ramp}),
            "waves": random.waves.model_copy(update={"repeat": repeat}),
        },
        endless=motion,
        spectrum=random.spectrum,
        ramp=ramp,
        duration=stop + filled if stop else usual,
        warnings=warnings,
    )
