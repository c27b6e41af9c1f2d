"""Checks that the stored records are whole, and that the gauges and the grid hold the same waves."""

import numpy as np

from sim.checks.basin.context import NO_GRID, Context
from sim.checks.surface import evenly_spaced_indices
from sim.results.findings import Check

# Interpolation from four points to a wave errs by 2% along each axis, and only the weakest waves are that short.
INTERPOLATION_TOLERANCE = 0.02
MAX_GAUGES = 12


def gauges_on_grid_check(context: Context) -> Check:
    name = "gauges_on_grid"
    points = context.model.gauge_points
    usable = np.flatnonzero(context.can_interpolate(points))
    if not usable.size:
        reason = "no gauge is in open water among points of the grid that resolve the waves"
        return Check.skipped(name, 0.0, "", INTERPOLATION_TOLERANCE, reason if context.has_grid else NO_GRID)
    usable = usable[evenly_spaced_indices(usable.size, MAX_GAUGES)]
    on_grid = np.column_stack([context.interpolate(point) for point in points[usable]])
    misfit = 2 * context.misfit(context.result["gauges/eta"][:, usable], on_grid, 2 * np.abs(on_grid))
    return Check.misfit(name, misfit, INTERPOLATION_TOLERANCE, note=f"at {usable.size} of {points.size} gauges")


def finite_check(context: Context) -> Check:
    """The fraction of the stored points in the water at which η or the height is ever not finite."""
    result = context.result
    is_finite = []
    if context.has_grid:
        on_grid = np.isfinite(result["basin/height"])
        for block in context.surface_blocks():
            on_grid &= np.isfinite(block).all(axis=0)
        is_finite.append(on_grid[context.model.basin.is_wet(context.model.grid_points)])
    if context.model.layout.gauges:
        is_finite.append(np.isfinite(result["gauges/eta"]).all(axis=0) & np.isfinite(result["gauges/height"]))
    if not sum(each.size for each in is_finite):
        return Check.skipped("finite", 0.0, "", 0.0, "no stored point is in the water")
    return Check.misfit("finite", float(np.mean(~np.concatenate(is_finite))), 0.0)
