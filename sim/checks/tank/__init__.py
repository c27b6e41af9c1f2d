"""The checks of a tank."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.checks.components import components_check
from sim.checks.drift import drift_check
from sim.checks.kinematics import kinematics_checks
from sim.checks.measured import COARSE_GRID, Measured, grid_skip_reason
from sim.checks.reference.solution import ABRUPT
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.excitation import excitation_of
from sim.checks.reference.tank.laplace import LaplaceSolution
from sim.checks.reference.tank.solution import TankSolution
from sim.checks.reference.tank.standing_modes import StandingModes
from sim.checks.surface import UNSOLVED, surface_checks
from sim.checks.tank.context import CheckContext
from sim.checks.tank.front import FrontChecks
from sim.checks.tank.laws import energy_balance, filling_rate, volume
from sim.checks.tank.seas import focus_checks, significant_height
from sim.checks.tank.stretches import StretchChecks
from sim.models.tank.model import TankModel
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario import TankScenario
from sim.scenario.waves import Focused, TankSpectrum

MAX_PADDLE_SAMPLES = 2**16
# With more of the amplitude than this in ripples that the solution lacks, to agree with it would prove little.
MAX_LEFT_OUT = 0.05


def solve_tank(scenario: TankScenario, inputs: Mapping[str, FloatArray]) -> TankSolution:
    """For a scenario with its defaults written in, and the record that it stores."""
    channel = Channel.of(scenario)
    end = (scenario.time.start or 0.0) + (scenario.time.duration or 0.0)
    excitation = excitation_of(scenario, channel, inputs)
    has_modes = channel.is_uniform and excitation.origin is None and not channel.absorption
    return (StandingModes if has_modes else LaplaceSolution)(
        channel, excitation, end, [gauge.x for gauge in scenario.gauges or ()]
    )


def measure(tank: TankModel, result: Result) -> Measured:
    context = CheckContext(result, solve_tank(tank.settings, tank.drive.stored), tank, grid_skip_reason(tank))
    checks, front = FrontChecks(context).run() if context.solution.excitation.components else ([], None)
    checks += _of_the_waves(context)
    checks += surface_checks(result, context.solution, tank.stores_eta and context.skip_reason != COARSE_GRID)
    checks += kinematics_checks(result, context.solution, tank.sea.shortest_period)
    if context.solution.left_out > MAX_LEFT_OUT:
        checks = [replace(check, measured=None, status="skipped", note=ABRUPT) for check in checks]
    if components := context.solution.excitation.components:
        checks.append(components_check(result, components))
    return Measured([*checks, _paddle(context)], front=front)


def _paddle(context: CheckContext) -> Check:
    solution = context.solution
    time = context.result.time
    played = solution.excitation.origin is None and not context.channel.absorption
    rows = slice(0, time.size if played else solution.rows(time).stop, math.ceil(time.size / MAX_PADDLE_SAMPLES))
    if solution.excitation.origin or not time[rows].size:
        reason = "the independent solution holds only from the record's gauge on" if time[rows].size else UNSOLVED
        return Check.skipped("paddle", 0.0, "", solution.accuracy, reason)
    stored = context.result["paddle/displacement"][rows]
    asked = solution.paddle(time[rows])
    size = max(np.abs(asked).max(), solution.amplitude / float(context.channel.height_to_stroke(solution.omega)))
    return Check.misfit(
        "paddle", np.abs(stored - asked).max() / size, solution.accuracy if played else solution.tolerance
    )


def _of_the_waves(context: CheckContext) -> Iterator[Check]:
    scenario = context.tank.scenario
    excitation = context.solution.excitation
    stretches = StretchChecks(context)
    if isinstance(scenario.waves, Focused):
        yield from focus_checks(context)
    yield from stretches.of_components() if excitation.components else [stretches.broadband_phase_speed()]
    if isinstance(scenario.waves, TankSpectrum):
        yield significant_height(context)
    yield from stretches.at_the_far_end()
    if filling := filling_rate(context):
        yield filling
    elif excitation.components or excitation.origin is not None or not context.channel.is_uniform:
        yield energy_balance(context)
        # An elevation is carried with no near field, which the volume needs.
        if not context.channel.is_uniform and excitation.origin is None:
            yield volume(context)
    if scenario.particles.method == "advected" and excitation.components and context.channel.is_uniform:
        yield _stokes_drift(context)


def _stokes_drift(context: CheckContext) -> Check:
    timing = context.timing
    clear = context.clear_of_paddle(0.002)
    steady = [
        (timing.ramp + timing.front_time(x, 3), min(timing.reflection_at(x), timing.stop_at(x)))
        if x > clear
        else (0.0, 0.0)
        for x in context.tank.layout.particles[:, 0]
    ]
    return drift_check(context.result, context.solution.excitation.components, steady)
