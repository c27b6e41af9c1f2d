"""A focused wave group: the paddle generates the slowest components first, so that all the crests coincide."""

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
from sim.models.tank.ramped_paddle import ramp_duration, ramped_paddle
from sim.models.tank.timing import front_width
from sim.scenario import TankScenario
from sim.scenario.sections import Gauge
from sim.scenario.waves import Focused

ARRIVAL_QUANTILE = 0.997  # the components up to this quantile of the spectrum must have time to reach the focus
GROUP_PERIODS = 6  # the group lasts about this many peak periods before and after its crest
MIN_RUN_PERIODS = 25  # the lower limit of the default duration, in peak periods


def focus_drive(scenario: TankScenario, waves: Focused, flume: Flume) -> Drive:
    """At the focus, η(t) = crest × Σ wₙ cos ωₙ(t − focus_time), where the weights wₙ follow the spectrum."""
    medium = Medium(scenario.water)
    spectrum = SeaSpectrum(waves, 1.0, medium)
    ramp = ramp_duration(scenario, spectrum.sea)
    period = spectrum.sea.period
    slowest_omega = flume.slowest_frequency(
        spectrum.quantile(1 - ARRIVAL_QUANTILE), spectrum.quantile(ARRIVAL_QUANTILE)
    )
    focus_time = _focus_time(scenario, waves, flume, slowest_omega, ramp)
    stop = scenario.wavemaker.stop or focus_time + GROUP_PERIODS * period
    if stop < focus_time:
        scenario.refuse(("wavemaker", "stop"), f"is before the focus at {focus_time:g} s. Remove it, or make it later.")

    omega, weights = spectrum.shares(stop + ramp)
    # The reflection from the far end is not compensated, because a real beach's reflection is too uncertain.
    transfer = paddle_transfer(replace(flume, reflection=0.0), omega, np.array([waves.focus_x]))[0]
    motion = medium.waves(omega, waves.crest * weights * np.exp(1j * omega * focus_time) / transfer)

    # The deepest trough of a group with a unit crest lies within one period of that crest.
    unit_group = sample(medium.waves(omega, weights + 0j), Clock(0.0, period / 50, 51), np.zeros(1))
    trough_ratio = -float(unit_group.min())
    crest_at_paddle = waves.crest / float(flume.gain(spectrum.peak, waves.focus_x))
    sea = replace(
        spectrum.sea,
        height=crest_at_paddle * (1 + trough_ratio),
        steepness=spectrum.sea.wavenumber * crest_at_paddle,
        is_random=False,
    )
    forcing, warnings = ramped_paddle(flume, motion, ramp, stop, sea)
    travel_after_focus = float(np.diff(flume.travel_time(sea.omega, [waves.focus_x, flume.longest_path]))[0])
    return Drive(
        forcing,
        sea,
        active_duration=stop + ramp,
        keys={
            "wavemaker": scenario.wavemaker.model_copy(update={"ramp": ramp, "stop": stop}),
            "waves": waves.model_copy(update={"focus_time": focus_time}),
        },
        ramp=ramp,
        duration=max(focus_time + travel_after_focus + 2 * GROUP_PERIODS * period, MIN_RUN_PERIODS * period),
        extra_gauges=(Gauge.model_construct(name="focus", x=waves.focus_x),),
        warnings=warnings,
    )


def _focus_time(scenario: TankScenario, waves: Focused, flume: Flume, slowest_omega: float, ramp: float) -> float:
    """The scenario's focus time, or by default the earliest at which the slowest component has fully arrived."""
    travel = float(flume.travel_time(slowest_omega, waves.focus_x))
    earliest = max(ramp, math.pi / slowest_omega) + travel + front_width(flume, slowest_omega, waves.focus_x)
    if waves.focus_time is not None and waves.focus_time < earliest:
        scenario.refuse(
            ("waves", "focus_time"),
            "is too early for the slowest component to reach focus_x after the ramp. "
            f"The earliest that works is {_round_up(waves.full_scale(earliest, 's')):g} s.",
        )
    return waves.focus_time or _round_up(earliest)


def _round_up(seconds: float) -> float:
    """Rounds up to three significant digits."""
    decimals = 2 - math.floor(math.log10(seconds))
    return float(math.ceil(seconds * 10**decimals) / 10**decimals)
