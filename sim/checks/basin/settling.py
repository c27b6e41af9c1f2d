"""Checks that the stored η has the stored steady height, wherever it has had time to settle."""

import math

import numpy as np

from sim.analysis.fields.plan import harmonic_amplitudes, harmonic_basis
from sim.arrays import ComplexArray, FloatArray
from sim.checks.basin.context import NO_POINTS, Context
from sim.checks.basin.paths import reflecting_sides, scattered_paths, source_distance, unknown_path_reason
from sim.checks.measured import HEIGHT_TOLERANCE
from sim.results.findings import Check
from sim.scenario.basin import Cylinder, Wall

STEADY_TOLERANCE = 0.001  # With time: steady, η and the height come from one solution.
FITTED_PERIODS = 2
MAX_CONDITION = 100  # of the fit, beyond which the record does not separate the components
# A ramp of duration τ spreads a frequency by this many times 2π/τ, up to the first zero of its spectrum.
RAMP_BANDWIDTH = 1.5


def settling_check(context: Context) -> Check:
    is_steady = context.scenario.time.steady
    tolerance = STEADY_TOLERANCE if is_steady else HEIGHT_TOLERANCE

    def skipped(reason: str) -> Check:
        return Check.skipped("steady_height", 0.0, "", tolerance, reason)

    if not context.waves:
        return skipped("only regular waves settle to a steady height")
    if not context.samples:
        return skipped(NO_POINTS)
    if not is_steady and (cause := unknown_path_reason(context)):
        return skipped(f"{cause}, so the time to settle is not known")
    if not is_steady and _can_ring(context):
        return skipped("waves can be scattered more than once here, so the time to settle is not known")
    omega = context.frequencies
    end = min(context.time[-1], context.scenario.wavemaker.stop or math.inf)
    span = 2 * math.pi / np.min(np.r_[omega[0] / FITTED_PERIODS, np.diff(omega)])
    rows = (context.time <= end) & (is_steady | (context.time >= end - span))
    time = context.time[rows]
    if time.size <= 2 * omega.size or np.linalg.cond(harmonic_basis(time, omega)) > MAX_CONDITION:
        return skipped(context.step_skip_reason or "the run is too short to separate the components")
    misfits = []
    count = 0
    for samples in context.samples:
        settled = (
            np.full(samples.points.size, True) if is_steady else _settling_time(context, samples.points) <= time[0]
        )
        if settled.any():
            height = 2 * np.abs(harmonic_amplitudes(time, samples.eta[rows][:, settled], omega)).sum(axis=0)
            misfits.append(context.misfit(height, samples.height[settled], samples.height))
            count += int(settled.sum())
    if not misfits:
        return skipped("the waves have not had time to settle at any stored point")
    note = f"the height of η against the stored steady height, at {count} points"
    return Check.misfit("steady_height", float(np.max(misfits)), tolerance, note=note)


def _can_ring(context: Context) -> bool:
    """Whether a wave can be scattered more than once. One cylinder, straight wall or side scatters it only once."""
    target = context.target
    structures = context.scenario.structures
    if not all(isinstance(each, Cylinder) or (isinstance(each, Wall) and len(each.points) == 2) for each in structures):
        return True
    if not (structures or any(reflecting_sides(context, wave.heading) for wave in context.waves)):
        return False
    reflectors = len(structures) + sum(reflection is not None for reflection in target.sides.values())
    return reflectors > 1 or not target.is_level


def _settling_time(context: Context, points: ComplexArray) -> FloatArray:
    """When the slowest waves of the ramp have arrived at each point by the longest path."""
    if not context.ramp:
        return np.full(points.size, math.inf)
    basin = context.model.basin
    depths = np.array([max(basin.depth_range[0], basin.breaker_depth), basin.depth_range[1]])
    time = np.zeros(points.size)
    for wave in context.waves:
        direct = source_distance(context, wave.heading, points)
        path = np.maximum(direct, scattered_paths(context, wave.heading, points).max(axis=1, initial=0.0))
        path += max((abs(each - context.target.dippers[0]) for each in context.target.dippers), default=0.0)
        band = np.array([[wave.omega], [wave.omega + RAMP_BANDWIDTH * 2 * math.pi / context.ramp]])
        time = np.maximum(time, path / context.target.group_speed(band, depths).min())
    return context.ramp + context.period + time
