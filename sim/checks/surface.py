"""Checks of the stored surface and gauge records, against an independent solution and against each other.

Each misfit is max |stored − exact| divided by the largest elevation. Its tolerance is ``Solution.tolerance``: the
accuracy of the independent solution, plus a bound on any short waves that the solution omits.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sim.analysis.records.interpolation import stencils
from sim.arrays import FloatArray
from sim.checks.measured import COARSE_GRID
from sim.checks.reference.solution import SURFACE_TOLERANCE, Solution
from sim.display import shown
from sim.results.findings import Check
from sim.results.result import Result

# These counts limit the cost of the independent solution.
GRID_POINTS_COMPARED = 6
SNAPSHOTS_COMPARED = 6
MAX_GAUGES = 32
MAX_GAUGES_ON_GRID = 6
# Periods left out at the end of a run, where the envelope depends on waves that arrive after the run.
ENVELOPE_END_PERIODS = 4
VALUES_PER_READ = 2**21  # Limits the memory used to scan a grid.
LATE_START = "the run starts so long after the waves that an independent solution would take too long to compute"


def evenly_spaced_indices(size: int, max_count: int) -> NDArray[np.intp]:
    """Up to ``max_count`` indices from 0 to ``size`` − 1, both included."""
    return np.unique(np.linspace(0, size - 1, min(size, max_count)).astype(int))


def surface_checks(result: Result, solution: Solution, grid_resolves_waves: bool) -> list[Check]:
    """``surface``, ``gauges`` and ``gauges_on_grid``, as far as the result has a grid and gauges."""
    checks = []
    if result.has.grid:
        checks.append(_surface(result, solution))
    if result.has.gauges:
        checks.append(gauge_check(result, solution))
    if result.has.gauges and result.has.grid and not result.has.y_grid:
        checks.append(_gauges_on_grid(result, solution, grid_resolves_waves))
    return checks


def _compare_elevations(
    name: str,
    solution: Solution,
    time: FloatArray,
    run_time: FloatArray,
    stored: FloatArray,
    exact: FloatArray,
    note_suffix: str = "",
) -> Check:
    """Compare two arrays shaped (time, point). The note says so if ``time`` ends before ``run_time`` does."""
    # The two solutions oscillate differently around a jump of the paddle, so one period is left out there.
    excluded_phase = 2 * math.pi if solution.is_abrupt else 0.0
    compared = np.abs(time) * solution.omega > excluded_phase - 1e-9
    misfit = np.abs(stored - exact)[compared].max(initial=0.0) / max(np.abs(exact).max(), solution.amplitude)
    ends_early = time[-1] < run_time[0] + 0.99 * np.ptp(run_time)
    until = f", up to t = {shown(time[-1], 's', 'si')}" if ends_early else ""
    return Check.misfit(name, misfit, solution.tolerance, note=f"against {solution.method_name}{until}{note_suffix}")


def _surface(result: Result, solution: Solution) -> Check:
    """``surface``: η or its envelope at a few grid points, and η along the grid at a few times where that is cheap."""
    rows = solution.rows(result.time)
    covered = np.flatnonzero(solution.covers(result.x))
    time = result.time[rows]
    columns = covered[evenly_spaced_indices(covered.size, GRID_POINTS_COMPARED)]
    if not (time.size and columns.size):
        return Check.skipped("surface", 0.0, "", solution.tolerance, _uncovered_reason("grid point", time))
    if result.has.y_grid:
        # The points lie on a line oblique to both axes, with one more at the centre of the grid.
        across = np.linspace(0.15, 0.85, columns.size) * (result["y"].size - 1)
        lines = np.r_[across.astype(int)[::-1], result["y"].size // 2]
        columns = np.r_[columns, result.x.size // 2]
        points = zip(lines, columns, strict=True)
        stored = np.column_stack([result.dataset("eta")[rows, line, column] for line, column in points])
        exact = solution.surface(time, result.x[columns] + 1j * result["y"][lines])
    elif result.has.eta:
        stored = _read_columns(result, "eta", rows, columns)
        exact = solution.surface(time, result.x[columns])
    else:
        return _surface_envelope(result, solution, rows, columns)
    check = _compare_elevations("surface", solution, time, result.time, stored, exact)
    misfits = [math.nan if check.measured is None else check.measured]
    if not result.has.y_grid:
        for row in evenly_spaced_indices(result.time.size, SNAPSHOTS_COMPARED):
            snapshot = solution.snapshot(result.time[row], result.x)
            if snapshot is not None:
                scale = max(np.abs(snapshot).max(), solution.amplitude)
                misfits.append(np.abs(result.dataset("eta")[row] - snapshot).max() / scale)
    return _require_finite(result, "eta", np.max(misfits), check.tolerance, check.note)


def _surface_envelope(result: Result, solution: Solution, rows: slice, columns: NDArray[np.intp]) -> Check:
    """``surface`` for a grid that is too coarse for η, and stores only the envelope."""
    time = result.time[rows]
    stored = _read_columns(result, "envelope", rows, columns)
    exact = solution.envelope(time, result.x[columns])
    if solution.envelope_tolerance:
        last_time = time[-1] - ENVELOPE_END_PERIODS * 2 * math.pi / solution.omega
        count = max(1, int(np.searchsorted(time, last_time)))
        time = time[:count]
        stored = stored[:count]
        exact = exact[:count]
    check = _compare_elevations("surface", solution, time, time, stored, exact, ", using the envelope")
    tolerance = solution.tolerance + solution.envelope_tolerance
    return _require_finite(result, "envelope", check.measured, tolerance, check.note)


def _require_finite(result: Result, path: str, misfit: float | None, tolerance: float, note: str) -> Check:
    """The ``surface`` check with this misfit. It fails if any value on the grid is not finite."""
    stored = result.dataset(path)
    rows_per_read = len(stored)
    if stored.chunks:
        values_per_chunk_row = stored.chunks[0] * stored[0].size
        rows_per_read = stored.chunks[0] * max(1, VALUES_PER_READ // values_per_chunk_row)
    starts = range(0, len(stored), rows_per_read)
    is_finite = all(np.isfinite(stored[row : row + rows_per_read]).all() for row in starts)
    return Check.misfit("surface", misfit if is_finite and misfit is not None else math.nan, tolerance, note=note)


def gauge_check(result: Result, solution: Solution) -> Check:
    """``gauges``: η at the gauges against the independent solution, within that solution's tolerance."""
    run_time = result.times_of("gauges")
    x = result["gauges/x"]
    rows = solution.rows(run_time)
    covered = np.flatnonzero(solution.covers(x))
    time = run_time[rows]
    columns = covered[evenly_spaced_indices(covered.size, MAX_GAUGES)]
    if not (time.size and columns.size):
        return Check.skipped("gauges", 0.0, "", solution.tolerance, _uncovered_reason("gauge", time))
    positions = x + 1j * result["gauges/y"] if result.has.y_grid else x
    note_suffix = f", at {columns.size} of the {x.size} gauges" if columns.size < x.size else ""
    stored = _read_columns(result, "gauges/eta", rows, columns)
    exact = solution.surface(time, positions[columns])
    return _compare_elevations("gauges", solution, time, run_time, stored, exact, note_suffix)


def _gauges_on_grid(result: Result, solution: Solution, grid_resolves_waves: bool) -> Check:
    """``gauges_on_grid``: η at the gauges against η interpolated from the grid.

    Interpolation loses the shortest waves. The same loss is found in the independent solution, and is subtracted.
    """
    grid = result.x
    x = result["gauges/x"]
    rows = solution.rows(result.time)
    neighbours, weights = stencils((x - grid[0]) / (grid[1] - grid[0]), grid.size)
    usable = np.flatnonzero((x >= grid[0]) & (x <= grid[-1]) & solution.covers(grid[neighbours[:, 0]]))
    time = result.time[rows]
    chosen = usable[evenly_spaced_indices(usable.size, MAX_GAUGES_ON_GRID)]
    if not (grid_resolves_waves and time.size and chosen.size):
        reason = _uncovered_reason("gauge on the grid", time) if grid_resolves_waves else COARSE_GRID
        return Check.skipped("gauges_on_grid", 0.0, "", SURFACE_TOLERANCE, reason)
    columns = neighbours[chosen].ravel()
    weights = weights[chosen]
    exact = solution.surface(time, np.r_[grid[columns], x[chosen]])

    def difference(on_grid: FloatArray, at_gauges: FloatArray) -> FloatArray:
        return np.asarray(np.sum(on_grid.reshape(time.size, *weights.shape) * weights, axis=2) - at_gauges)

    stored = difference(_read_columns(result, "eta", rows, columns), _read_columns(result, "gauges/eta", rows, chosen))
    interpolation_error = difference(exact[:, : columns.size], exact[:, columns.size :])
    misfit = np.abs(stored - interpolation_error).max() / max(np.abs(exact).max(), solution.amplitude)
    return Check.misfit("gauges_on_grid", float(misfit), solution.tolerance)


def _read_columns(result: Result, path: str, rows: slice, columns: NDArray[np.intp]) -> FloatArray:
    distinct, order = np.unique(columns, return_inverse=True)
    # HDF5 reads a range much faster than a list of indices.
    ranges = np.split(distinct, np.flatnonzero(np.diff(distinct) > 1) + 1)
    blocks = [result.dataset(path)[rows, each[0] : each[-1] + 1] for each in ranges]
    return np.hstack(blocks, dtype=float)[:, order]


def outside_solution(what: str) -> str:
    """The skip reason for gauges, particles or points that the independent solution does not cover."""
    return f"no {what} lies where the independent solution is valid"


def _uncovered_reason(what: str, time: FloatArray) -> str:
    return outside_solution(what) if time.size else LATE_START
