"""Checks of the envelopes on the grid, and of the speed of their fronts."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.analysis.fields.front import leading_edge
from sim.arrays import FloatArray
from sim.checks.allowance import relative_departure
from sim.checks.kinematics import MIN_RELATIVE_SCALE
from sim.checks.measured import group_speed_symbol
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.line import ROUTE, component_envelope, mean_envelope
from sim.checks.reference.swell.storms import TargetStorm, slowness
from sim.checks.surface import GRID_POINTS_COMPARED, evenly_spaced_indices
from sim.checks.swell_line.arrivals import MAX_SPEED_DEPARTURE
from sim.results.findings import Check
from sim.results.result import Result

# Grid points at which a front is sought, within twice MAX_SPEED_DEPARTURE on each side of its predicted position.
FRONT_SEARCH_POINTS = 8


def measured_fronts(result: Result, storms: Sequence[TargetStorm], omegas: Sequence[float]) -> FloatArray:
    """The leading x, in m, at which each envelope has half of its amplitude. Shaped (time, storm, period)."""
    fronts = np.full((result.time.size, len(storms), len(omegas)), np.nan)
    if not result.has.grid:
        return fronts
    for storm_index, storm in enumerate(storms):
        for period_index, omega in enumerate(omegas):
            if amplitude := _amplitude(storm, omega):
                stored = result.dataset("period_envelope")[:, storm_index, period_index]
                fronts[:, storm_index, period_index] = leading_edge(result.x, stored, amplitude / 2)
    return fronts


def envelope_checks(result: Result, storms: Sequence[TargetStorm], omegas: Sequence[float], step: float) -> list[Check]:
    """``front_speed`` of each component, and the misfits ``envelope`` and ``period_envelope`` at a few grid points.

    The envelopes are compared with the independent solution, to the accuracy required of the surface.
    """
    if not result.has.grid:
        return []
    time = result.time
    columns = evenly_spaced_indices(result.x.size, GRID_POINTS_COMPARED)
    x = result.x[columns]
    period_misfits = []
    front_checks = []
    total_squared = np.zeros((time.size, x.size))
    for storm_index, storm in enumerate(storms):
        envelopes = {}
        if storm.spectrum:
            total_squared += mean_envelope(storm, time, x) ** 2
        else:
            envelopes = {each.omega[0]: component_envelope(each, storm.water, time, step, x) for each in storm.bursts}
            total_squared += sum(each**2 for each in envelopes.values())
        for period_index, omega in enumerate(omegas):
            stored = result.dataset("period_envelope")[:, storm_index, period_index]
            exact: FloatArray = np.zeros(total_squared.shape)
            if components := storm.components_at(omega):
                # If several components have this period, the result stores the last.
                last = components[-1]
                known = envelopes.get(last.omega[0])
                exact = component_envelope(last, storm.water, time, step, x) if known is None else known
                check = _front_speed(result, storm, omega, step, stored)
                front_checks.append(replace(check, subject=f"{2 * math.pi / omega:g} s from {storm.name}"))
            amplitude = _amplitude(storm, omega) or storm.amplitude
            period_misfits.append(np.abs(stored[:, columns] - exact).max() / amplitude)
    # Squares are compared, because a square root would magnify the rounding error where a random sea has almost gone.
    # The factor 2 converts the misfit of a square to the misfit of an amplitude.
    scale = max(total_squared.max(), (MIN_RELATIVE_SCALE * max(storm.amplitude for storm in storms)) ** 2)
    total_misfit = np.abs(result.dataset("envelope")[:, columns] ** 2 - total_squared).max() / (2 * scale)
    return [
        *front_checks,
        Check.misfit("envelope", total_misfit, SURFACE_TOLERANCE, note=f"against {ROUTE}"),
        Check.misfit("period_envelope", np.max(period_misfits), SURFACE_TOLERANCE, note=f"against {ROUTE}"),
    ]


def _amplitude(storm: TargetStorm, omega: float) -> float:
    return sum(float(abs(component.amplitudes[0])) for component in storm.components_at(omega))


def _front_speed(result: Result, storm: TargetStorm, omega: float, step: float, stored: FloatArray) -> Check:
    """``front_speed``: the distance of the half-amplitude point over the elapsed time, against cg.

    It is measured at the last time at which the front is well inside the grid. It must agree with the same
    reading of the independent solution.
    """
    cg = 1 / float(slowness(Dispersion.of(storm.water), omega))
    x = result.x
    elapsed = result.time - storm.start
    search_range = 2 * MAX_SPEED_DEPARTURE
    rows = np.flatnonzero((cg * elapsed > x[0]) & (cg * elapsed * (1 + search_range) < x[-1]))
    if not rows.size:
        reason = "the front is not on the grid at any stored time"
        return Check.skipped("front_speed", cg, "m/s", SURFACE_TOLERANCE, reason)
    row = rows[-1]
    first, last = np.searchsorted(x, cg * elapsed[row] * (1 + search_range * np.array([-1, 1])))
    columns = np.arange(max(first - 1, 0), last + 1)
    columns = columns[evenly_spaced_indices(columns.size, FRONT_SEARCH_POINTS)]
    exact = component_envelope(storm.components_at(omega)[-1], storm.water, result.time[[row]], step, x[columns])
    positions = leading_edge(x[columns], np.vstack([stored[row, columns], exact]), _amplitude(storm, omega) / 2)
    measured_speed, exact_speed = positions / elapsed[row]
    departure = relative_departure(exact_speed, cg)
    if departure > MAX_SPEED_DEPARTURE:
        reason = "the front is too wide compared with the distance travelled, or the grid is too coarse"
        return Check.skipped("front_speed", cg, "m/s", SURFACE_TOLERANCE, reason)
    formula = group_speed_symbol(Dispersion.of(storm.water).current)
    return Check.compare(
        "front_speed", measured_speed, cg, "m/s", SURFACE_TOLERANCE, exact=exact_speed, formula=formula
    )
