"""Checks of a run from rest: the water is still until waves can arrive, and their front arrives at the right time."""

import math
from dataclasses import replace

import numpy as np

from sim.analysis.fields.front import first_crossing
from sim.analysis.records.envelope import envelope
from sim.arrays import ComplexArray, FloatArray
from sim.checks.allowance import Allowance
from sim.checks.basin.context import NO_POINTS, Context, Samples
from sim.checks.basin.paths import scattered_paths, source_distance, unknown_path_reason
from sim.checks.reference.basin.ray import Ray
from sim.positions import position_format
from sim.results.findings import Check

# An error of 1% in the height moves the half-height point by 0.3% of the ramp.
FRONT = Allowance(tolerance=0.01, max_departure=0.05)
MIN_FRONT_DISTANCE = 2.0  # in wavelengths
RAY_POINTS = 101
# A run leaves out the frequencies that hold the last 0.3% of the wave, and 0.1% wraps round. A short ramp adds more.
STILLNESS_TOLERANCE = 0.01
MIN_RAMP_PERIODS = 1.0
HIGHEST_FREQUENCY_RATIO = 3.0  # No run includes frequencies above this multiple of its highest wave's.
ABRUPT = "the source starts so abruptly that the run leaves out a part of its waves; lengthen wavemaker.ramp"


def stillness_check(context: Context) -> Check:
    """The greatest |η| before the start and ahead of the fastest wave, over the greatest amplitude."""
    ramp_periods = context.ramp / context.period
    if ramp_periods < MIN_RAMP_PERIODS * (1 - 1e-9):
        return Check.skipped("stillness", 0.0, "", STILLNESS_TOLERANCE, ABRUPT)
    # The spectrum of a cosine ramp of n periods holds about 1 / (32π n²) of the wave beyond three times its frequency,
    # where a paddle's waves can be three times higher.
    tolerance = STILLNESS_TOLERANCE + 3 / (32 * math.pi * ramp_periods**2)
    deepest = context.model.basin.depth_range[1]
    ripples = context.target.group_speed(HIGHEST_FREQUENCY_RATIO * context.model.sea.highest_omega, deepest)
    fastest = max(math.sqrt(context.scenario.water.gravity * deepest), float(ripples))
    misfits = []
    for samples in context.samples:
        early = samples.eta[context.time[:, None] <= _least_distance(context, samples.points) / fastest]
        if early.size:
            misfits.append(2 * context.misfit(early, np.zeros(1), samples.height))
    if not misfits:
        reason = "the records start after the first waves can arrive" if context.samples else NO_POINTS
        return Check.skipped("stillness", 0.0, "", tolerance, reason)
    note = "η before the start, and ahead of the fastest wave"
    return Check.misfit("stillness", float(np.max(misfits)), tolerance, note=note)


def _least_distance(context: Context, points: ComplexArray) -> FloatArray:
    target = context.target
    if target.dippers:
        return np.asarray(np.abs(points[:, None] - target.dippers).min(axis=1))
    sides = [target.paddle_side] if target.paddle_side else [side for side, r in target.sides.items() if r is None]
    return np.asarray(np.maximum(np.min([target.distance_from(side, points) for side in sides], axis=0), 0))


def front_checks(context: Context) -> list[Check]:
    """At the farthest point of the grid, and the farthest gauge, that the front passes before any scattered wave."""
    if len(context.waves) != 1 or len(context.target.dippers) > 1:
        reason = "only one regular wave from one source has a single front"
    elif cause := unknown_path_reason(context):
        reason = f"{cause}, so the time of arrival is not known exactly"
    elif context.ramp < MIN_RAMP_PERIODS * context.period * (1 - 1e-9):
        reason = ABRUPT
    elif not (reason := context.step_skip_reason):
        if checks := [check for samples in context.samples if (check := _front_check(context, samples))]:
            return checks
        reason = "no stored point two wavelengths from the source sees the whole front pass before a scattered wave"
    return [Check.skipped("front_arrival", None, "s", FRONT.tolerance, reason)]


def _front_check(context: Context, samples: Samples) -> Check | None:
    (wave,) = context.waves
    distance = source_distance(context, wave.heading, samples.points)
    detour = scattered_paths(context, wave.heading, samples.points).min(axis=1, initial=math.inf) - distance
    is_on_shoal = context.model.basin.depth_at(samples.points) != context.target.depth_at(samples.points.real)
    for index in np.argsort(-distance, kind="stable"):
        point = samples.points[index]
        if distance[index] < MIN_FRONT_DISTANCE * context.wavelength:
            break
        start = point - distance[index] * wave.heading
        depths = context.target.depth_at(np.linspace(start.real, point.real, RAY_POINTS))
        if (
            is_on_shoal[index]
            or detour[index] < context.wavelength
            or depths.min() <= context.model.basin.breaker_depth
        ):
            continue
        ray = Ray(context.target, wave, float(distance[index]), depths)
        travel = ray.travel_time(wave.omega)
        # The front has passed this long after its half-height point, and starts this long before it.
        half_duration = context.ramp / 2 + max(ray.front_width, context.period)
        arrival = travel + context.ramp / 2
        delay = detour[index] / context.target.group_speed(wave.omega, depths).max()
        end = min(context.time[-1], (context.scenario.wavemaker.stop or math.inf) + travel)
        if (
            delay > half_duration
            and context.time[0] <= max(arrival - half_duration, 0)
            and arrival + half_duration <= end
        ):
            rows = context.time <= arrival + half_duration
            check = _timed(context, ray, context.time[rows], samples.eta[rows, index], arrival)
            basin = context.scenario.basin
            place = position_format(basin.x, basin.y, context.scenario.display_units).pair(point)
            return replace(check, subject=f"{samples.subject}, at {place}")
    return None


def _timed(context: Context, ray: Ray, time: FloatArray, eta: FloatArray, predicted: float) -> Check:
    def half_height_time(record: FloatArray) -> float:
        if not np.isfinite(record).all():
            return math.nan
        return float(first_crossing(time, envelope(record[:, None]), ray.amplitude / 2)[0])

    return FRONT.check(
        "front_arrival",
        half_height_time(eta),
        half_height_time(ray.record(time, context.ramp)),
        predicted,
        "s",
        cause="the front is wide compared with the distance that it has run",
        formula="∫ds/cg + ramp/2",
    )
