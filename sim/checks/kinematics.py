"""The stored particles, velocities, accelerations and pressures against an independent solution."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from sim.analysis.records.interpolation import STENCIL, stencils
from sim.arrays import FloatArray
from sim.checks.reference.solution import ABRUPT, Part, Solution
from sim.checks.surface import spread
from sim.results.findings import Check
from sim.results.result import Result

# The rms difference at a point, over the rms motion there. Each derivative in time weighs the start-up's shortest
# ripples more, and both solutions leave some of those out.
TOLERANCES = (0.005, 0.01, 0.03)
# Motion below this share of that at the surface is too faint to be held to its own size.
FAINT = 0.05
# The pressure near a paddle jumps at a ramp's four corners, where two samples each can differ. They are left out.
AT_CORNERS = 8
MAX_POINTS = 12
MOMENTS = 16
# Wheeler's stretching moves a point by about an amplitude, over which this many levels follow the motion.
LEVELS = 5
MIN_SAMPLES = 8

_STORED: dict[str, tuple[str, Part, int]] = {
    "u": ("velocity", "x", 1),
    "w": ("velocity", "z", 1),
    "ax": ("acceleration", "x", 2),
    "az": ("acceleration", "z", 2),
    "dynamic_pressure": ("pressure", "head", 0),
    "pressure": ("pressure", "head", 0),
}


@dataclass(frozen=True)
class _Points:
    """Where a result stores its flow."""

    time: FloatArray
    rows: slice
    x: FloatArray
    z: FloatArray
    prefix: str
    indices: list[tuple[Any, ...]]
    """Of each point in a variable, after time."""


def kinematics_checks(result: Result, solution: Solution, shortest_period: float) -> list[Check]:
    checks = []
    if result.has.particles:
        advected = result.settings.particles.method == "advected"
        checks.append(_advected(result, solution, shortest_period) if advected else _orbits(result, solution))
    misfits: dict[tuple[str, int], list[float]] = {}
    for points in _flow_points(result, solution):
        for name, (label, part, order) in _STORED.items():
            if points.prefix + name in result:
                found = misfits.setdefault((label, order), [])
                found += (
                    [_flow_misfit(result, solution, points, name, part, order)]
                    if points.time.size * points.x.size
                    else []
                )
    for (label, order), found in misfits.items():
        tolerance = _tolerance(solution, order)
        if solution.is_abrupt:
            checks.append(Check.skipped(label, 0.0, "", tolerance, ABRUPT))
        elif found:
            checks.append(Check.misfit(label, np.max(found), tolerance, note=f"against {solution.route}"))
        else:
            checks.append(Check.skipped(label, 0.0, "", tolerance, "no point is where the independent solution holds"))
    return checks


def _tolerance(solution: Solution, order: int) -> float:
    return max(TOLERANCES[order], solution.accuracy) + 2 * solution.left_out


def _misfit(stored: FloatArray, exact: FloatArray, solution: Solution, order: int) -> float:
    """At the point where it is worst. Both are shaped (time, point)."""
    size = np.maximum(np.sqrt(np.mean(exact**2, axis=0)), FAINT * solution.amplitude * solution.omega**order)
    squares = np.sort((stored - exact) ** 2, axis=0)
    kept = squares[: max(len(squares) - AT_CORNERS, len(squares) * 9 // 10)] if np.isfinite(squares).all() else squares
    return float(np.max(np.sqrt(np.mean(kept, axis=0)) / size))


def _orbits(result: Result, solution: Solution) -> Check:
    whole = result.times_of("particles")
    x = result["particles/rest_x"]
    z = result["particles/rest_z"]
    rows = solution.rows(whole)
    covered = np.flatnonzero(solution.covers(x))
    time = whole[rows]
    chosen = covered[spread(covered.size, MAX_POINTS)]
    tolerance = _tolerance(solution, 0)
    if not (time.size and chosen.size):
        return Check.skipped("particles", 0.0, "", tolerance, "no particle is where the independent solution holds")
    rest = x[chosen] + result.settings.water.current * (time[:, None] - whole[0]), z[chosen]
    stored = [result.dataset(f"particles/{axis}")[rows, chosen] - mean for axis, mean in zip("xz", rest, strict=True)]
    exact = [solution.afloat(whole[0]).motion(part, 0, time, x[chosen], z[chosen]) for part in ("x", "z")]
    return Check.misfit(
        "particles",
        _misfit(np.vstack(stored), np.vstack(exact), solution, 0),
        tolerance,
        note=f"against {solution.route}",
    )


def _advected(result: Result, solution: Solution, shortest_period: float) -> Check:
    """At some moments, the speed along each path against that of the water where the particle then is."""
    step = float(result.time[1] - result.time[0])
    tolerance = _tolerance(solution, 1)
    time = result.time[solution.rows(result.time)]
    chosen = spread(result["particles/rest_x"].size, MOMENTS)
    if step > shortest_period / MIN_SAMPLES or time.size < 2 * STENCIL:
        return Check.skipped("particles", 0.0, "", tolerance, "the paths have too few samples; lower time.step")
    # Late moments, when the waves are there, and a different particle at each.
    moments = np.linspace(time.size / 2, time.size - STENCIL, 2 * MOMENTS).astype(int)
    rows = np.searchsorted(result.time, time[moments])
    particles = np.resize(chosen, moments.size)
    around, slopes = stencils(rows.astype(float), result.time.size, 1)
    paths = np.array([result.dataset(f"particles/{axis}")[:, chosen] for axis in "xz"])[
        ..., np.searchsorted(chosen, particles)
    ]
    each = np.arange(moments.size)
    (x, z) = paths[:, rows, each]
    speeds = np.sum(paths[:, around, each[:, None]] * slopes, axis=2) / step
    # Above still water, linear theory has no one answer.
    wet = ~(z > 0) & (solution.covers(x) | np.isnan(x))
    if not wet.any():
        return Check.skipped("particles", 0.0, "", tolerance, "no particle is where the independent solution holds")
    x = np.nan_to_num(x[wet])
    z = np.nan_to_num(z[wet])
    exact = np.array([np.diagonal(solution.motion(part, 1, time, x, z)[moments[wet]]) for part in ("x", "z")])
    stored = speeds[:, wet] - np.array([[result.settings.water.current], [0.0]])
    found = _misfit(stored.reshape(-1, 1), exact.reshape(-1, 1), solution, 1)
    return Check.misfit("particles", found, tolerance, note=f"their speed, against {solution.route}")


def _flow_points(result: Result, solution: Solution) -> Iterator[_Points]:
    if result.has.flow_at_gauges:
        time = result.times_of("gauges")
        x = result["gauges/x"]
        z = result["gauges/z"]
        covered = np.flatnonzero(np.isfinite(z) & solution.covers(x))
        rows = solution.rows(time)
        chosen = covered[spread(covered.size, MAX_POINTS)]
        yield _Points(time[rows], rows, x[chosen], z[chosen], "gauges/", [(each,) for each in chosen])
    if result.settings.stores_flow:
        covered = np.flatnonzero(solution.covers(result.x))
        rows = solution.rows(result.time)
        pairs = np.meshgrid(spread(result["z"].size, 4), covered[spread(covered.size, MAX_POINTS // 4)])
        levels, columns = (each.ravel() for each in pairs)
        yield _Points(
            result.time[rows], rows, result.x[columns], result["z"][levels], "", list(zip(levels, columns, strict=True))
        )


def _flow_misfit(result: Result, solution: Solution, points: _Points, name: str, part: Part, order: int) -> float:
    water = result.settings.water
    time = points.time
    x = points.x
    z = points.z
    stored = np.column_stack([result.dataset(points.prefix + name)[points.rows, *index] for index in points.indices])
    if part == "head":
        stored = stored / (water.density * water.gravity) + (z if name == "pressure" else 0)
    stored = stored - (water.current if name == "u" else 0)
    depth = water.bed.depth_at(x)
    eta = solution.surface(time, x)
    if result.settings.output.stretching == "wheeler":
        exact = _at_moving_levels(solution, part, order, time, x, np.clip((z - eta) / (1 + eta / depth), -depth, 0))
    else:
        exact = solution.motion(part, order, time, x, np.maximum(z, -depth))
    # Where the surface is passing the point, the two may not agree on whether it is wet.
    doubt = 2 * solution.tolerance * max(solution.amplitude, np.abs(eta).max())
    wet = (z < eta - doubt) & (z >= -depth * (1 + 1e-9))
    return _misfit(np.where(wet, stored, 0), np.where(wet, exact, 0), solution, order)


def _at_moving_levels(
    solution: Solution, part: Part, order: int, time: FloatArray, x: FloatArray, z: FloatArray
) -> FloatArray:
    """``z`` is shaped (time, point)."""
    nodes = chebyshev.chebpts1(LEVELS)
    middle = (z.max(axis=0) + z.min(axis=0)) / 2
    half = np.ptp(z, axis=0) / 2 + 1e-12
    values = solution.motion(part, order, time, np.tile(x, LEVELS), (middle + half * nodes[:, None]).ravel())
    weights = chebyshev.chebvander((z - middle) / half, LEVELS - 1) @ np.linalg.inv(
        chebyshev.chebvander(nodes, LEVELS - 1)
    )
    return np.asarray(np.einsum("tlp,tpl->tp", values.reshape(time.size, LEVELS, x.size), weights))
