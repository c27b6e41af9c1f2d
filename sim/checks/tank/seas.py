"""Checks of the significant height of a random sea, and of the crest of a focused wave group."""

import math
from dataclasses import replace

import numpy as np

from sim.analysis.fields.crest import highest_crest
from sim.analysis.records.interpolation import stencils
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.measured import COARSE_STEP, HEIGHT_TOLERANCE, MIN_SAMPLES_TO_MEASURE
from sim.checks.reference.tank.excitation import RampedComponents
from sim.checks.tank.context import TankContext
from sim.checks.tank.flat_sections import HEIGHT_ALLOWANCE
from sim.diagnostics.tank.clean_window import last_repeat
from sim.results.findings import Check
from sim.scenario.waves import Focused

CREST_ALLOWANCE = Allowance(tolerance=0.005, max_departure=0.25)  # Empirical.
# A stronger reflection can change Hm0 by the whole tolerance, where it is in phase with a narrow-band sea.
NEGLIGIBLE_REFLECTION = 0.01
SEA_NEAR_FIELD = 0.005  # The largest near field, relative to the wave amplitude, in which Hm0 is measured.
ROWS_PER_READ = 2**15  # Limits the memory used.
NO_MEASURING_POINT = "no grid point or gauge is at a suitable position"


def focus_checks(context: TankContext) -> list[Check]:
    """``focus_crest`` and ``focus_time``: the highest crest at the focus, against its target height and time.

    The time must be right within one time step. Both are compared with the same readings of the independent
    solution, which a reflection moves away from the target.
    """
    waves = context.tank.settings.waves
    timing = context.timing
    clock = context.tank.layout.clock
    assert isinstance(waves, Focused)
    assert waves.focus_time
    period = timing.sea.period
    eta = _surface_at(context, waves.focus_x)
    one_step = clock.step / waves.focus_time
    time_allowance = Allowance(tolerance=one_step, max_departure=period / 2 / waves.focus_time)
    reason = ""
    if not context.start + period < waves.focus_time < context.end - period:
        reason = "the run does not include the focus time"
    elif clock.step > timing.sea.shortest_period / MIN_SAMPLES_TO_MEASURE:
        reason = COARSE_STEP
    if reason or eta is None:
        reason = reason or NO_MEASURING_POINT
        return [
            Check.skipped("focus_crest", waves.crest, "m", CREST_ALLOWANCE.tolerance, reason),
            Check.skipped("focus_time", waves.focus_time, "s", time_allowance.tolerance, reason),
        ]
    search_end = math.inf
    if context.channel.reflection:
        # Search only until the group reaches the far end, so that its reflection is not taken for the crest.
        travel_times = context.channel.travel_time(timing.sea.omega, [waves.focus_x, context.channel.length])
        search_end = waves.focus_time + max(float(np.diff(travel_times)[0]), period)
    rows = context.rows(context.start, search_end)
    time = context.result.time[rows]
    crest, crest_time = highest_crest(time, eta[rows])
    exact_crest, exact_time = highest_crest(time, context.solution.surface(time, np.array([waves.focus_x]))[:, 0])
    cause = "the reflection from the far end overlaps the group at the focus"
    return [
        CREST_ALLOWANCE.check("focus_crest", crest, exact_crest, waves.crest, "m", cause=cause),
        time_allowance.check("focus_time", crest_time, exact_time, waves.focus_time, "s", cause=cause),
    ]


def significant_height(context: TankContext) -> Check:
    """``wave_height``: Hm0 = 4 × the standard deviation of η just outside the near field, against the target Hm0.

    Over one repeat period of an undisturbed sea, the height tolerance applies directly. With reflections, shoaling,
    damping or a shorter record, Hm0 is compared with the same reading of the independent solution.
    """
    timing = context.timing
    solution = context.solution
    layout = context.tank.layout
    predicted = 2 * solution.amplitude
    rows = last_repeat(context.tank)
    frequencies = (timing.sea.omega, timing.sea.highest_omega)
    near_field_end = max(timing.near_field_end(SEA_NEAR_FIELD, omega) for omega in frequencies)
    positions = np.sort([gauge.x for gauge in layout.gauges]) if context.skip_reason else layout.x
    positions = positions[solution.covers(positions)]
    x = math.nan
    if positions.size:
        x = float(positions[min(int(np.searchsorted(positions, near_field_end)), positions.size - 1)])
    eta = _surface_at(context, x)
    if eta is None:
        return Check.skipped("wave_height", predicted, "m", HEIGHT_ALLOWANCE.tolerance, NO_MEASURING_POINT)
    is_unchanged = (
        x >= near_field_end and abs(timing.flume.gain(timing.sea.omega, x) - 1) < HEIGHT_ALLOWANCE.tolerance / 2
    )
    if rows and is_unchanged and max(context.channel.reflection, timing.bed_reflection) <= NEGLIGIBLE_REFLECTION:
        measured = 4 * float(eta[rows].std())
        return Check.compare("wave_height", measured, predicted, "m", HEIGHT_TOLERANCE, note="Hm0")

    cause = "the sea includes reflections, or has changed along the tank; wavefield reflect gives the incident waves"
    if not rows or context.result.time[rows.start] > (context.start + context.end) / 2:
        rows = context.rows(timing.ramp + timing.front_time(x, 1, timing.slowest_omega), timing.stop)
        cause = "the run does not include a whole repeat period of the sea after the start-up"
    rows = slice(rows.start, min(rows.stop, solution.rows(context.result.time).stop))
    if rows.stop - rows.start < 2:
        return Check.skipped("wave_height", predicted, "m", HEIGHT_ALLOWANCE.tolerance, cause)
    # The solution shares its random components with the model. It is rescaled to the target Hm0, so that an error in
    # their amplitudes is not expected of the field.
    assert isinstance(solution.excitation, RampedComponents)
    components_hm0 = math.sqrt(8) * float(np.linalg.norm(solution.excitation.heights))
    exact = 4 * float(solution.surface(context.result.time[rows], np.array([x])).std()) * predicted / components_hm0
    allowance = replace(HEIGHT_ALLOWANCE, tolerance=HEIGHT_ALLOWANCE.tolerance + 2 * solution.truncated_fraction)
    return allowance.check("wave_height", 4 * float(eta[rows].std()), exact, predicted, "m", cause=cause, note="Hm0")


def _surface_at(context: TankContext, x: float) -> FloatArray | None:
    """The record of η at x, interpolated from the grid or else taken from a gauge at x. None if there is neither."""
    result = context.result
    grid = context.tank.layout.x
    if not context.skip_reason and grid[0] <= x <= grid[-1]:
        (neighbours,), (weights,) = stencils(np.array([(x - grid[0]) / (grid[1] - grid[0])]), grid.size)
        columns = slice(neighbours[0], neighbours[-1] + 1)
        surface = result.dataset("eta")
        starts = range(0, result.time.size, ROWS_PER_READ)
        return np.concatenate([surface[row : row + ROWS_PER_READ, columns] @ weights for row in starts])
    for column, gauge in enumerate(context.tank.layout.gauges):
        if math.isclose(gauge.x, x):
            return np.asarray(result.dataset("gauges/eta")[:, column], dtype=float)
    return None
