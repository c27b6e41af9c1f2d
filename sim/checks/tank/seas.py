"""The checks of a random sea's height, and of a focused group's crest."""

import math
from dataclasses import replace

import numpy as np

from sim.analysis.fields.crest import highest_crest
from sim.analysis.records.interpolation import stencils
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.reference.tank.excitation import RampedTones
from sim.checks.tank.context import CheckContext
from sim.checks.tank.stretches import HEIGHT
from sim.diagnostics.tank.clean_window import last_repeat
from sim.results.findings import Check
from sim.scenario.waves import Focused

CREST = Allowance(0.01, 0.005, 0.25)
# A stronger echo can change Hm0 by the whole tolerance, where it is in step with a narrow sea.
WEAK_ECHO = 0.01
ROWS_AT_ONCE = 2**15
UNSEEN = "neither the grid nor a gauge shows a place for it"


def focus_checks(context: CheckContext) -> list[Check]:
    waves = context.tank.settings.waves
    timing = context.timing
    clock = context.tank.layout.clock
    assert isinstance(waves, Focused)
    assert waves.focus_time
    period = timing.sea.period
    eta = _surface_at(context, waves.focus_x)
    crest = (waves.crest, "m")
    moment = (waves.focus_time, "s")
    reason = "the step is too coarse; lower time.step" if clock.step > timing.sea.shortest_period / 4 else ""
    if not context.start + period < waves.focus_time < context.end - period:
        reason = "the run does not cover the focus"
    within_a_step = Allowance(
        clock.step / waves.focus_time, clock.step / waves.focus_time, period / 2 / waves.focus_time
    )
    if reason or eta is None:
        reason = reason or UNSEEN
        return [
            Check.skipped("focus_crest", *crest, CREST.least, reason),
            Check.skipped("focus_time", *moment, within_a_step.least, reason),
        ]
    # Until the far end's echo of the group is halfway back.
    lag = 2 * float(np.diff(context.channel.travel_time(timing.sea.omega, [waves.focus_x, context.channel.length]))[0])
    rows = context.rows(
        context.start, waves.focus_time + (max(lag / 2, period) if context.channel.reflection else math.inf)
    )
    time = context.result.time[rows]
    why = "the far end's echo reaches the focus with the group"
    found, exact = (
        highest_crest(time, each)
        for each in (eta[rows], context.solution.surface(time, np.array([waves.focus_x]))[:, 0])
    )
    return [
        CREST.check("focus_crest", found[0], exact[0], *crest, why=why),
        within_a_step.check("focus_time", found[1], exact[1], *moment, why=why),
    ]


def significant_height(context: CheckContext) -> Check:
    """Over one whole repeat of the sea, just clear of the paddle."""
    timing = context.timing
    solution = context.solution
    layout = context.tank.layout
    predicted = 2 * solution.amplitude
    rows = last_repeat(context.tank)
    clear = max(timing.clear_of_paddle(0.005, omega) for omega in (timing.sea.omega, timing.sea.highest_omega))
    places = np.sort([gauge.x for gauge in layout.gauges]) if context.skip_reason else layout.x
    places = places[solution.covers(places)]
    x = float(places[min(int(np.searchsorted(places, clear)), places.size - 1)]) if places.size else math.nan
    if (eta := _surface_at(context, x)) is None:
        return Check.skipped("wave_height", predicted, "m", HEIGHT.least, UNSEEN)
    unchanged = x >= clear and abs(timing.flume.gain(timing.sea.omega, x) - 1) < HEIGHT.margin / 2
    if rows and unchanged and max(context.channel.reflection, timing.bed_reflection) <= WEAK_ECHO:
        return Check.compare("wave_height", 4 * float(eta[rows].std()), predicted, "m", HEIGHT.least, note="Hm0")
    why = "echoes add to the sea, or it has changed on its way; wavefield reflect gives the incident part"
    if not rows or context.result.time[rows.start] > (context.start + context.end) / 2:
        rows = context.rows(timing.ramp + timing.front_time(x, 1, timing.slowest), timing.stop)
        why = "the run does not hold a whole repeat of the sea after the start-up"
    rows = slice(rows.start, min(rows.stop, solution.rows(context.result.time).stop))
    if rows.stop - rows.start < 2:
        return Check.skipped("wave_height", predicted, "m", HEIGHT.least, why)
    # Against the height that the drawn waves add up to, so that a fault in drawing them is not allowed for.
    assert isinstance(solution.excitation, RampedTones)
    drawn = math.sqrt(8) * float(np.linalg.norm(solution.excitation.heights))
    exact = 4 * float(solution.surface(context.result.time[rows], np.array([x])).std()) * predicted / drawn
    return replace(HEIGHT, margin=HEIGHT.margin + 2 * solution.left_out).check(
        "wave_height", 4 * float(eta[rows].std()), exact, predicted, "m", why=why, note="Hm0"
    )


def _surface_at(context: CheckContext, x: float) -> FloatArray | None:
    """η from the grid, or else from a gauge that stands there."""
    result = context.result
    grid = context.tank.layout.x
    if not context.skip_reason and grid[0] <= x <= grid[-1]:
        (around,), (weights,) = stencils(np.array([(x - grid[0]) / (grid[1] - grid[0])]), grid.size)
        surface = result.dataset("eta")
        starts = range(0, result.time.size, ROWS_AT_ONCE)
        return np.concatenate(
            [surface[row : row + ROWS_AT_ONCE, around[0] : around[-1] + 1] @ weights for row in starts]
        )
    for column, gauge in enumerate(context.tank.layout.gauges):
        if math.isclose(gauge.x, x):
            return np.asarray(result.dataset("gauges/eta")[:, column], dtype=float)
    return None
