"""The checks of a tank with a wavemaker."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.checks.components import components_check
from sim.checks.drift import drift_check
from sim.checks.kinematics import kinematics_checks
from sim.checks.measured import COARSE_GRID, Measured, grid_skip_reason
from sim.checks.reference.solution import ABRUPT_PADDLE_NOTE
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.excitation import excitation_of
from sim.checks.reference.tank.laplace import LaplaceSolution
from sim.checks.reference.tank.solution import TankSolution
from sim.checks.reference.tank.standing_modes import StandingModes
from sim.checks.surface import LATE_START, surface_checks
from sim.checks.tank.conservation import energy_balance, energy_growth, volume_balance
from sim.checks.tank.context import TankContext
from sim.checks.tank.flat_sections import FlatSectionChecks
from sim.checks.tank.front import FrontChecks
from sim.checks.tank.seas import focus_checks, significant_height
from sim.models.tank.model import TankModel
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario import TankScenario
from sim.scenario.waves import Focused, TankSpectrum

MAX_PADDLE_SAMPLES = 2**16  # Limits the cost of the paddle check.
# If the solution omits short waves of more than this fraction of the amplitude, agreement with it proves little.
MAX_OMITTED_AMPLITUDE = 0.05
DRIFT_NEAR_FIELD = 0.002  # The largest near field, relative to the wave amplitude, in which drift is measured.


def solve_tank(
    scenario: TankScenario, inputs: Mapping[str, FloatArray], *, incident_only: bool = False
) -> TankSolution:
    """The independent solution. ``scenario`` has its defaults filled in, and ``inputs`` holds any input record.

    ``incident_only`` solves the same tank with a perfect beach.
    """
    channel = Channel.of(scenario)
    if incident_only:
        channel = replace(channel, reflection=0.0, absorption=0.0)
    end = (scenario.time.start or 0.0) + (scenario.time.duration or 0.0)
    excitation = excitation_of(scenario, channel, inputs)
    gauge_positions = [gauge.x for gauge in scenario.gauges or ()]
    if channel.is_uniform and excitation.origin is None and not channel.absorption:
        return StandingModes(channel, excitation, end, gauge_positions)
    return LaplaceSolution(channel, excitation, end, gauge_positions)


def measure(tank: TankModel, result: Result) -> Measured:
    solution = solve_tank(tank.settings, tank.drive.stored)
    context = TankContext(result, solution, tank, grid_skip_reason(tank))
    components = solution.excitation.components
    checks: list[Check] = []
    front = None
    if components:
        checks, front = FrontChecks(context).run()
    checks += _wave_checks(context)
    checks += surface_checks(result, solution, tank.stores_eta and context.skip_reason != COARSE_GRID)
    checks += kinematics_checks(result, solution, tank.sea.shortest_period)
    if solution.truncated_fraction > MAX_OMITTED_AMPLITUDE:
        checks = [replace(check, measured=None, status="skipped", note=ABRUPT_PADDLE_NOTE) for check in checks]
    if components:
        checks.append(components_check(result, components))
    checks.append(_paddle(context))
    return Measured(checks, front=front)


def _paddle(context: TankContext) -> Check:
    """``paddle``: the largest error of the stored displacement, relative to the motion that makes the target waves.

    A prescribed motion must agree within the accuracy of the solution. A motion that depends on the waves (with
    absorption, or from an elevation record) has the tolerance of η.
    """
    solution = context.solution
    time = context.result.time
    is_prescribed = solution.excitation.origin is None and not context.channel.absorption
    row_count = time.size if is_prescribed else solution.rows(time).stop
    rows = slice(0, row_count, math.ceil(time.size / MAX_PADDLE_SAMPLES))
    if not time[rows].size:
        return Check.skipped("paddle", 0.0, "", solution.accuracy, LATE_START)
    if solution.excitation.origin:
        reason = "the independent solution is valid only beyond the gauge of the input record"
        return Check.skipped("paddle", 0.0, "", solution.accuracy, reason)
    stored = context.result["paddle/displacement"][rows]
    target = solution.paddle(time[rows])
    scale = max(np.abs(target).max(), solution.amplitude / float(context.channel.height_to_stroke(solution.omega)))
    tolerance = solution.accuracy if is_prescribed else solution.tolerance
    return Check.misfit("paddle", np.abs(stored - target).max() / scale, tolerance)


def _wave_checks(context: TankContext) -> Iterator[Check]:
    """The measured speeds, heights and conservation laws that apply to this type of waves."""
    scenario = context.tank.scenario
    excitation = context.solution.excitation
    sections = FlatSectionChecks(context)
    if isinstance(scenario.waves, Focused):
        yield from focus_checks(context)
    if excitation.components:
        yield from sections.component_checks()
    else:
        yield sections.broadband_phase_speed()
    if isinstance(scenario.waves, TankSpectrum):
        yield significant_height(context)
    yield from sections.far_end_checks()
    if growth := energy_growth(context):
        yield growth
    elif excitation.components or excitation.origin is not None or not context.channel.is_uniform:
        yield energy_balance(context)
        # The volume balance needs the near field, which is absent when an elevation record drives the tank.
        if not context.channel.is_uniform and excitation.origin is None:
            yield volume_balance(context)
    if scenario.particles.method == "advected" and excitation.components and context.channel.is_uniform:
        yield _stokes_drift(context)


def _stokes_drift(context: TankContext) -> Check:
    timing = context.timing
    near_field_end = context.near_field_end(DRIFT_NEAR_FIELD)

    def steady_interval(x: float) -> tuple[float, float]:
        if x <= near_field_end:
            return 0.0, 0.0
        return timing.ramp + timing.front_time(x, 3), min(timing.reflection_arrival(x), timing.stop_arrival(x))

    steady = [steady_interval(x) for x in context.tank.layout.particles[:, 0]]
    return drift_check(context.result, context.solution.excitation.components, steady)
