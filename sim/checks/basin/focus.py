"""Checks that a focused group has its greatest crest at the right time and place.

The run scales the waves to the target crest, so the height of the crest would prove nothing.
"""

import math

import numpy as np

from sim.analysis.fields.crest import highest_crest
from sim.analysis.records.interpolation import STENCIL, interpolated
from sim.arrays import FloatArray
from sim.checks.basin.context import Context
from sim.checks.reference.basin.target import INWARD
from sim.results.findings import Check
from sim.scenario.waves import BasinFocused

# In peak periods and peak wavelengths; empirical. A paddle is phased for its far field, and has a finite length.
FOCUS_TOLERANCE = 0.05
MIN_CLEARANCE = 1.0  # between the focus and a paddle or a wall, in peak wavelengths
LINE = np.linspace(-1.5, 1.5, 61)  # the points at which the crest is sought, in peak wavelengths from the focus


def focus_checks(context: Context) -> list[Check]:
    waves = context.scenario.waves
    assert isinstance(waves, BasinFocused)
    focus = complex(waves.focus_x, waves.focus_y)
    time = waves.focus_time or context.result.scenario["waves"]["focus_time"]
    if reason := _skip_reason(context, focus, time):
        return [_skipped(name, reason) for name in ("focus_time", "focus_place")]
    return [
        _time_check(context, focus, time),
        _place_check(context, focus, time, context.target.heading(waves.direction)),
    ]


def _skipped(name: str, reason: str) -> Check:
    return Check.skipped(name, 0.0, "", FOCUS_TOLERANCE, reason)


def _skip_reason(context: Context, focus: complex, time: float) -> str:
    target = context.target
    if context.scenario.structures or not target.is_level:
        return "the waves are aimed along straight paths, so the bed or a structure may move the focus"
    walls = [side for side in INWARD if target.sides[side] is not None]
    if any(target.distance_from(side, focus) < MIN_CLEARANCE * context.wavelength for side in walls):
        return "the focus is within a wavelength of the paddle or a reflecting side"
    if target.is_open_sea and walls:
        return "a side reflects or shelters the waves from the open sea, which may move the focus"
    if (context.scenario.wavemaker.stop or math.inf) < time:
        return "the source stops before the focus"
    if not context.time[0] + context.period <= time <= context.time[-1] - context.period:
        return "the records do not cover the time of the focus"
    return context.step_skip_reason


def _time_check(context: Context, focus: complex, time: float) -> Check:
    gauges = np.flatnonzero(np.abs(context.model.gauge_points - focus) < 1e-6 * context.wavelength)
    if gauges.size:
        record = context.result["gauges/eta"][:, gauges[0]]
    elif context.can_interpolate(np.array([focus]))[0]:
        record = context.interpolate(focus)
    else:
        return _skipped("focus_time", "neither a gauge nor the grid gives η at the focus")
    misfit = abs(_crest_position(context.time, record) - time) / context.period
    note = "the time of the highest crest at the focus less the target, in peak periods"
    return Check.misfit("focus_time", misfit, FOCUS_TOLERANCE, note=note)


def _place_check(context: Context, focus: complex, time: float, heading: complex) -> Check:
    """Along the direction of the waves. Across it, the crest is too long to have a sharp top."""
    points = focus + LINE * context.wavelength * heading
    usable = context.can_interpolate(points)
    if not usable[np.abs(LINE) <= 0.5].all():
        return _skipped("focus_place", "no grid resolves the waves for half a wavelength on each side of the focus")
    position = (time - context.time[0]) / context.model.layout.clock.step
    first = max(int(position) - STENCIL // 2, 0)
    records = np.column_stack(
        [context.interpolate(point, slice(first, first + STENCIL + 1)) for point in points[usable]]
    )
    surface = interpolated(records, np.array([position - first]))[0]
    note = "the distance of the highest crest from the focus at the target time, along the waves, in peak wavelengths"
    return Check.misfit("focus_place", abs(_crest_position(LINE[usable], surface)), FOCUS_TOLERANCE, note=note)


def _crest_position(coordinate: FloatArray, eta: FloatArray) -> float:
    position = highest_crest(coordinate, eta)[1] if np.isfinite(eta).all() else None
    return math.nan if position is None else position
