"""A paddle that sends its slowest waves first, so that all their crests meet."""

import math
from dataclasses import replace

import numpy as np

from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.tank.flume import Flume
from sim.engine.tank.steady_state import paddle_transfer
from sim.models.medium import Medium
from sim.models.random_sea import SeaSpectrum
from sim.models.tank.drive import Drive
from sim.models.tank.ramped_paddle import ramp_of, ramped_paddle
from sim.models.tank.timing import front_width
from sim.scenario import TankScenario
from sim.scenario.sections import Gauge
from sim.scenario.waves import Focused

# The waves that make this share of the crest must have had time to reach the focus.
IN_TIME = 0.997
# The group lasts about this many peak periods to either side of its crest.
GROUP_PERIODS = 6


def focus_drive(scenario: TankScenario, waves: Focused, flume: Flume) -> Drive:
    medium = Medium(scenario.water)
    spectrum = SeaSpectrum(waves, 1.0, medium)
    ramp = ramp_of(scenario, spectrum.sea)
    period = spectrum.sea.period
    slowest = flume.slowest_of(spectrum.quantile(1 - IN_TIME), spectrum.quantile(IN_TIME))
    focus_time = _focus_time(scenario, waves, flume, slowest, ramp)
    stop = scenario.wavemaker.stop or focus_time + GROUP_PERIODS * period
    if stop < focus_time:
        scenario.refuse(("wavemaker", "stop"), f"is before the focus at {focus_time:g} s. Remove it, or make it later.")

    omega, share = spectrum.shares(stop + ramp)
    # The far end's echo is not cancelled: a real beach's is not known well enough for that.
    transfer = paddle_transfer(replace(flume, reflection=0.0), omega, np.array([waves.focus_x]))[0]
    motion = medium.waves(omega, waves.crest * share * np.exp(1j * omega * focus_time) / transfer)

    trough = -float(sample(medium.waves(omega, share + 0j), Clock(0.0, period / 50, 51), np.zeros(1)).min())
    crest = waves.crest / float(flume.gain(spectrum.peak, waves.focus_x))
    sea = replace(spectrum.sea, height=crest * (1 + trough), steepness=spectrum.sea.wavenumber * crest, is_random=False)
    forcing, warnings = ramped_paddle(flume, motion, ramp, stop, sea)
    onward = float(np.diff(flume.travel_time(sea.omega, [waves.focus_x, flume.longest_path]))[0])
    return Drive(
        forcing,
        sea,
        lasts=stop + ramp,
        keys={
            "wavemaker": scenario.wavemaker.model_copy(update={"ramp": ramp, "stop": stop}),
            "waves": waves.model_copy(update={"focus_time": focus_time}),
        },
        ramp=ramp,
        duration=max(focus_time + onward + 2 * GROUP_PERIODS * period, 25 * period),
        landmarks=(Gauge.model_construct(name="focus", x=waves.focus_x),),
        warnings=warnings,
    )


def _focus_time(scenario: TankScenario, waves: Focused, flume: Flume, slowest: float, ramp: float) -> float:
    travel = float(flume.travel_time(slowest, waves.focus_x))
    needed = max(ramp, math.pi / slowest) + travel + front_width(flume, slowest, waves.focus_x)
    if waves.focus_time is not None and waves.focus_time < needed:
        scenario.refuse(
            ("waves", "focus_time"),
            "is too early for the slowest component to reach focus_x after the ramp. "
            f"The earliest that works is {_rounded_up(waves.full_scale(needed, 's')):g} s.",
        )
    return waves.focus_time or _rounded_up(needed)


def _rounded_up(seconds: float) -> float:
    digits = 2 - math.floor(math.log10(seconds))
    return float(math.ceil(seconds * 10**digits) / 10**digits)
