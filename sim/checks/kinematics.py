"""Checks of the stored particles, velocities, accelerations and pressures against an independent solution.

Each misfit is the rms difference at a point divided by the rms of the exact value there, at the worst point.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from sim.analysis.records.interpolation import STENCIL, stencils
from sim.arrays import FloatArray
from sim.checks.reference.solution import ABRUPT_PADDLE_NOTE, MotionQuantity, Solution
from sim.checks.surface import evenly_spaced_indices, outside_solution
from sim.results.findings import Check
from sim.results.result import Result

# By order of the time derivative; empirical. Each derivative gives more weight to the shortest waves of the
# start-up, and both solutions omit some of these.
TOLERANCE_BY_DERIVATIVE = (
    0.005,  # Displacement and pressure.
    0.01,  # Velocity.
    0.03,  # Acceleration.
)
# A misfit is divided by at least this fraction of the scale of the waves, since a weaker signal is mostly error.
MIN_RELATIVE_SCALE = 0.05
# The pressure near a paddle jumps at the four corners of the ramps. Two samples may differ at each, and are left out.
SAMPLES_AT_RAMP_CORNERS = 8
MAX_POINTS = 12  # Limits the cost of the independent solution.
GRID_LEVELS_COMPARED = 4
MAX_ADVECTED_PARTICLES = 16  # Limits the cost too. Twice as many instants are compared.
MIN_PATH_SAMPLES_PER_PERIOD = 8  # Needed to differentiate a particle's path.
# Chebyshev nodes in z. Wheeler stretching moves a point by about one amplitude, over which the flow varies little.
STRETCHING_NODES = 5

# For each stored variable: the name of its check, the part of the solution, and the order of the time derivative.
_FLOW_VARIABLES: dict[str, tuple[str, MotionQuantity, int]] = {
    "u": ("velocity", "x", 1),
    "w": ("velocity", "z", 1),
    "ax": ("acceleration", "x", 2),
    "az": ("acceleration", "z", 2),
    "dynamic_pressure": ("pressure", "head", 0),
    "pressure": ("pressure", "head", 0),
}


@dataclass(frozen=True)
class _FlowPoints:
    """The gauges or grid points at which the stored flow is compared."""

    time: FloatArray
    rows: slice
    x: FloatArray
    z: FloatArray
    prefix: str
    """The start of the variables' paths in the result."""
    indices: list[tuple[Any, ...]]
    """The indices of each point in a variable, after the time index."""


def kinematics_checks(result: Result, solution: Solution, shortest_period: float) -> list[Check]:
    """``particles``, ``velocity``, ``acceleration`` and ``pressure``, as far as the result stores them."""
    checks = []
    if result.has.particles:
        if result.settings.particles.method == "advected":
            checks.append(_advected_particles(result, solution, shortest_period))
        else:
            checks.append(_orbits(result, solution))
    misfits_by_check: dict[tuple[str, int], list[float]] = {}
    for points in _flow_points(result, solution):
        for variable, (name, part, derivative) in _FLOW_VARIABLES.items():
            if points.prefix + variable not in result:
                continue
            misfits = misfits_by_check.setdefault((name, derivative), [])
            if points.time.size and points.x.size:
                misfits.append(_flow_misfit(result, solution, points, variable, part, derivative))
    for (name, derivative), misfits in misfits_by_check.items():
        tolerance = _tolerance(solution, derivative)
        if solution.is_abrupt:
            checks.append(Check.skipped(name, 0.0, "", tolerance, ABRUPT_PADDLE_NOTE))
        elif misfits:
            checks.append(Check.misfit(name, np.max(misfits), tolerance, note=f"against {solution.method_name}"))
        else:
            checks.append(Check.skipped(name, 0.0, "", tolerance, outside_solution("point")))
    return checks


def _tolerance(solution: Solution, derivative: int) -> float:
    """At least the accuracy of the solution, plus twice the amplitude of the short waves that it omits."""
    return max(TOLERANCE_BY_DERIVATIVE[derivative], solution.accuracy) + 2 * solution.truncated_fraction


def _rms_misfit(stored: FloatArray, exact: FloatArray, solution: Solution, derivative: int) -> float:
    """The relative rms difference at the worst point. Both arrays are shaped (time, point)."""
    min_scale = MIN_RELATIVE_SCALE * solution.amplitude * solution.omega**derivative
    scale = np.maximum(np.sqrt(np.mean(exact**2, axis=0)), min_scale)
    squares = np.sort((stored - exact) ** 2, axis=0)
    if np.isfinite(squares).all():
        # Drop the largest differences, but no more than a tenth of the samples.
        squares = squares[: max(len(squares) - SAMPLES_AT_RAMP_CORNERS, len(squares) * 9 // 10)]
    return float(np.max(np.sqrt(np.mean(squares, axis=0)) / scale))


def _orbits(result: Result, solution: Solution) -> Check:
    """``particles``: the displacement from the rest position, which drifts with the current, against the solution."""
    run_time = result.times_of("particles")
    rest_x = result["particles/rest_x"]
    rest_z = result["particles/rest_z"]
    rows = solution.rows(run_time)
    covered = np.flatnonzero(solution.covers(rest_x))
    time = run_time[rows]
    chosen = covered[evenly_spaced_indices(covered.size, MAX_POINTS)]
    tolerance = _tolerance(solution, 0)
    if not (time.size and chosen.size):
        return Check.skipped("particles", 0.0, "", tolerance, outside_solution("particle"))
    mean_x = rest_x[chosen] + result.settings.water.current * (time[:, None] - run_time[0])
    stored = [
        result.dataset("particles/x")[rows, chosen] - mean_x,
        result.dataset("particles/z")[rows, chosen] - rest_z[chosen],
    ]
    drifting = solution.in_current_frame(run_time[0])
    exact = [drifting.motion(part, 0, time, rest_x[chosen], rest_z[chosen]) for part in ("x", "z")]
    misfit = _rms_misfit(np.vstack(stored), np.vstack(exact), solution, 0)
    return Check.misfit("particles", misfit, tolerance, note=f"against {solution.method_name}")


def _advected_particles(result: Result, solution: Solution, shortest_period: float) -> Check:
    """``particles``: the velocity along the stored paths, against the water velocity at the particle's position."""
    step = float(result.time[1] - result.time[0])
    tolerance = _tolerance(solution, 1)
    time = result.time[solution.rows(result.time)]
    chosen = evenly_spaced_indices(result["particles/rest_x"].size, MAX_ADVECTED_PARTICLES)
    if step > shortest_period / MIN_PATH_SAMPLES_PER_PERIOD or time.size < 2 * STENCIL:
        return Check.skipped("particles", 0.0, "", tolerance, "the paths have too few samples; reduce time.step")

    # The instants are in the second half of the run, when the waves have arrived. The particles are used in turn.
    instants = np.linspace(time.size / 2, time.size - STENCIL, 2 * MAX_ADVECTED_PARTICLES).astype(int)
    rows = np.searchsorted(result.time, time[instants])
    particle_of_instant = np.searchsorted(chosen, np.resize(chosen, instants.size))
    neighbours, derivative_weights = stencils(rows.astype(float), result.time.size, 1)
    paths = np.array([result.dataset(f"particles/{axis}")[:, chosen] for axis in "xz"])
    paths = paths[..., particle_of_instant]  # Shaped (axis, time, instant).
    index = np.arange(instants.size)
    x, z = paths[:, rows, index]
    velocities = np.sum(paths[:, neighbours, index[:, None]] * derivative_weights, axis=2) / step

    # Linear theory does not define the flow above the still water level. NaN is kept, so that it fails the check.
    usable = ~(z > 0) & (solution.covers(x) | np.isnan(x))
    if not usable.any():
        return Check.skipped("particles", 0.0, "", tolerance, outside_solution("particle"))
    x = np.nan_to_num(x[usable])
    z = np.nan_to_num(z[usable])
    exact = np.array([np.diagonal(solution.motion(part, 1, time, x, z)[instants[usable]]) for part in ("x", "z")])
    stored = velocities[:, usable] - np.array([[result.settings.water.current], [0.0]])
    misfit = _rms_misfit(stored.reshape(-1, 1), exact.reshape(-1, 1), solution, 1)
    return Check.misfit("particles", misfit, tolerance, note=f"particle velocity, against {solution.method_name}")


def _flow_points(result: Result, solution: Solution) -> Iterator[_FlowPoints]:
    if result.has.flow_at_gauges:
        time = result.times_of("gauges")
        x = result["gauges/x"]
        z = result["gauges/z"]
        covered = np.flatnonzero(np.isfinite(z) & solution.covers(x))
        rows = solution.rows(time)
        chosen = covered[evenly_spaced_indices(covered.size, MAX_POINTS)]
        yield _FlowPoints(time[rows], rows, x[chosen], z[chosen], "gauges/", [(gauge,) for gauge in chosen])
    if result.settings.stores_flow:
        covered = np.flatnonzero(solution.covers(result.x))
        rows = solution.rows(result.time)
        some_levels = evenly_spaced_indices(result["z"].size, GRID_LEVELS_COMPARED)
        some_columns = covered[evenly_spaced_indices(covered.size, MAX_POINTS // GRID_LEVELS_COMPARED)]
        levels, columns = (each.ravel() for each in np.meshgrid(some_levels, some_columns))
        indices = list(zip(levels, columns, strict=True))
        yield _FlowPoints(result.time[rows], rows, result.x[columns], result["z"][levels], "", indices)


def _flow_misfit(
    result: Result, solution: Solution, points: _FlowPoints, variable: str, part: MotionQuantity, derivative: int
) -> float:
    """The misfit of one variable while the points are submerged. A pressure is compared as a dynamic head, in m."""
    water = result.settings.water
    time = points.time
    x = points.x
    z = points.z
    dataset = result.dataset(points.prefix + variable)
    stored = np.column_stack([dataset[points.rows, *index] for index in points.indices])
    if part == "head":
        stored = stored / (water.density * water.gravity)
    if variable == "pressure":
        stored = stored + z  # Removes the hydrostatic head, −z.
    if variable == "u":
        stored = stored - water.current
    depth = water.bed.depth_at(x)
    eta = solution.surface(time, x)
    if result.settings.output.stretching == "wheeler":
        stretched_z = np.clip((z - eta) / (1 + eta / depth), -depth, 0)
        exact = _motion_at_moving_levels(solution, part, derivative, time, x, stretched_z)
    else:
        exact = solution.motion(part, derivative, time, x, np.maximum(z, -depth))
    # While the surface passes a point, the two solutions may disagree on whether the point is submerged.
    surface_error = 2 * solution.tolerance * max(solution.amplitude, np.abs(eta).max())
    submerged = (z < eta - surface_error) & (z >= -depth * (1 + 1e-9))
    return _rms_misfit(np.where(submerged, stored, 0), np.where(submerged, exact, 0), solution, derivative)


def _motion_at_moving_levels(
    solution: Solution, part: MotionQuantity, derivative: int, time: FloatArray, x: FloatArray, z: FloatArray
) -> FloatArray:
    """The solution at levels ``z``, shaped (time, point), by Chebyshev interpolation between fixed levels."""
    nodes = chebyshev.chebpts1(STRETCHING_NODES)
    degree = STRETCHING_NODES - 1
    middle = (z.max(axis=0) + z.min(axis=0)) / 2
    half_range = np.ptp(z, axis=0) / 2 + 1e-12
    fixed_levels = (middle + half_range * nodes[:, None]).ravel()
    values = solution.motion(part, derivative, time, np.tile(x, STRETCHING_NODES), fixed_levels)
    values_to_coefficients = np.linalg.inv(chebyshev.chebvander(nodes, degree))
    weights = chebyshev.chebvander((z - middle) / half_range, degree) @ values_to_coefficients
    return np.asarray(np.einsum("tlp,tpl->tp", values.reshape(time.size, STRETCHING_NODES, x.size), weights))
