"""The stored surface and gauges against an independent solution, and against each other."""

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

PLACES = 6
SNAPSHOTS = 6
ENVELOPE_PERIODS = 4
VALUES_AT_ONCE = 2**21
MAX_GAUGES = 32
MAX_GAUGES_ON_GRID = 6
UNSOLVED = "the run starts too long after the waves for an independent solution to be affordable"


def spread(count: int, most: int) -> NDArray[np.intp]:
    """Up to ``most`` indices, evenly from the first to the last."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).astype(int))


def surface_checks(result: Result, solution: Solution, resolves: bool) -> list[Check]:
    """``resolves`` is whether the grid is fine enough to read the waves between its points."""
    checks = [_surface(result, solution)] if result.has.grid else []
    if result.has.gauges:
        checks.append(gauge_check(result, solution))
    if result.has.gauges and result.has.grid and not result.has.y_grid:
        checks.append(_gauges_on_grid(result, solution, resolves))
    return checks


def _against(
    name: str,
    solution: Solution,
    time: FloatArray,
    whole: FloatArray,
    stored: FloatArray,
    exact: FloatArray,
    more: str = "",
) -> Check:
    """The greatest difference, over the greatest elevation."""
    # Both solutions ring around a jump of the paddle, each in its own way.
    clear = np.abs(time) * solution.omega > solution.is_abrupt * 2 * math.pi - 1e-9
    share = np.abs(stored - exact)[clear].max(initial=0.0) / max(np.abs(exact).max(), solution.amplitude)
    cut = time[-1] < whole[0] + 0.99 * np.ptp(whole)
    until = f", up to t = {shown(time[-1], 's', 'si')}" if cut else ""
    return Check.misfit(name, share, solution.tolerance, note=f"against {solution.route}{until}{more}")


def _surface(result: Result, solution: Solution) -> Check:
    rows = solution.rows(result.time)
    covered = np.flatnonzero(solution.covers(result.x))
    time = result.time[rows]
    columns = covered[spread(covered.size, PLACES)]
    if not (time.size and columns.size):
        return Check.skipped("surface", 0.0, "", solution.tolerance, _uncovered("no point of the grid", time))
    x = result.x[columns]
    if result.has.y_grid:
        # Along a line that is askew to both axes, and through the middle.
        across = np.linspace(0.15, 0.85, columns.size) * (result["y"].size - 1)
        lines = np.r_[across.astype(int)[::-1], result["y"].size // 2]
        columns = np.r_[columns, result.x.size // 2]
        stored = np.column_stack([result.dataset("eta")[rows, *at] for at in zip(lines, columns, strict=True)])
        exact = solution.surface(time, result.x[columns] + 1j * result["y"][lines])
    elif result.has.eta:
        stored = _columns(result, "eta", rows, columns)
        exact = solution.surface(time, x)
    else:
        stored = _columns(result, "envelope", rows, columns)
        exact = solution.envelope(time, x)
        # Near its end, an envelope depends on waves that come after the run.
        known = slice(
            max(1, int(np.searchsorted(time, time[-1] - ENVELOPE_PERIODS * 2 * math.pi / solution.omega)))
            if solution.envelope_tolerance
            else None
        )
        check = _against(
            "surface", solution, time[known], time[known], stored[known], exact[known], ", by its envelope"
        )
        return _whole(result, "envelope", check.measured, solution.tolerance + solution.envelope_tolerance, check.note)
    check = _against("surface", solution, time, result.time, stored, exact)
    shares = [math.nan if check.measured is None else check.measured]
    for row in () if result.has.y_grid else spread(result.time.size, SNAPSHOTS):
        if (whole := solution.snapshot(result.time[row], result.x)) is not None:
            shares.append(
                np.abs(result.dataset("eta")[row] - whole).max() / max(np.abs(whole).max(), solution.amplitude)
            )
    return _whole(result, "eta", np.max(shares), check.tolerance, check.note)


def _whole(result: Result, path: str, share: float | None, tolerance: float, note: str) -> Check:
    """The misfit of some places stands for a grid only if all of that is finite."""
    stored = result.dataset(path)
    rows = (
        stored.chunks[0] * max(1, VALUES_AT_ONCE // (stored.chunks[0] * stored[0].size))
        if stored.chunks
        else len(stored)
    )
    finite = all(np.isfinite(stored[row : row + rows]).all() for row in range(0, len(stored), rows))
    return Check.misfit("surface", share if finite and share is not None else math.nan, tolerance, note=note)


def gauge_check(result: Result, solution: Solution) -> Check:
    whole = result.times_of("gauges")
    x = result["gauges/x"]
    rows = solution.rows(whole)
    covered = np.flatnonzero(solution.covers(x))
    time = whole[rows]
    columns = covered[spread(covered.size, MAX_GAUGES)]
    if not (time.size and columns.size):
        return Check.skipped("gauges", 0.0, "", solution.tolerance, _uncovered("no gauge", time))
    places = x + 1j * result["gauges/y"] if result.has.y_grid else x
    some = f", at {columns.size} of the {x.size} gauges" if columns.size < x.size else ""
    stored = _columns(result, "gauges/eta", rows, columns)
    exact = solution.surface(time, places[columns])
    return _against("gauges", solution, time, whole, stored, exact, some)


def _gauges_on_grid(result: Result, solution: Solution, resolves: bool) -> Check:
    """Reading between the grid's points misses the shortest ripples: by as much as it does in the exact solution."""
    grid = result.x
    x = result["gauges/x"]
    rows = solution.rows(result.time)
    around, weights = stencils((x - grid[0]) / (grid[1] - grid[0]), grid.size)
    usable = np.flatnonzero((x >= grid[0]) & (x <= grid[-1]) & solution.covers(grid[around[:, 0]]))
    time = result.time[rows]
    chosen = usable[spread(usable.size, MAX_GAUGES_ON_GRID)]
    if not (resolves and time.size and chosen.size):
        reason = _uncovered("no gauge on the grid", time) if resolves else COARSE_GRID
        return Check.skipped("gauges_on_grid", 0.0, "", SURFACE_TOLERANCE, reason)
    columns = around[chosen].ravel()
    weights = weights[chosen]
    exact = solution.surface(time, np.r_[grid[columns], x[chosen]])

    def difference(on_grid: FloatArray, gauges: FloatArray) -> float:
        read = np.sum(on_grid.reshape(time.size, *weights.shape) * weights, axis=2)
        return float(np.abs(read - gauges).max() / max(np.abs(exact).max(), solution.amplitude))

    found = difference(_columns(result, "eta", rows, columns), _columns(result, "gauges/eta", rows, chosen))
    missed = difference(*np.split(exact, [columns.size], axis=1))
    return Check.misfit("gauges_on_grid", found, solution.tolerance + missed)


def _columns(result: Result, path: str, rows: slice, columns: NDArray[np.intp]) -> FloatArray:
    distinct, index = np.unique(columns, return_inverse=True)
    # HDF5 reads a range far sooner than a list.
    ranges = np.split(distinct, np.flatnonzero(np.diff(distinct) > 1) + 1)
    return np.hstack([result.dataset(path)[rows, each[0] : each[-1] + 1] for each in ranges], dtype=float)[:, index]


def _uncovered(what: str, time: FloatArray) -> str:
    return f"{what} is where the independent solution holds" if time.size else UNSOLVED
