"""The envelopes on the grid, and their fronts."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.analysis.fields.front import leading_edge
from sim.arrays import FloatArray
from sim.checks.kinematics import FAINT
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell.line import ROUTE, component_envelope, mean_envelope
from sim.checks.reference.swell.storms import TargetStorm, slowness
from sim.checks.surface import PLACES, spread
from sim.checks.swell_line.arrivals import LOOSEST, departure
from sim.results.findings import Check
from sim.results.result import Result

# A front is looked for at this many points of the grid, out to twice the loosest tolerance on either side.
FRONT_POINTS = 8


def measured_fronts(result: Result, storms: Sequence[TargetStorm], omegas: Sequence[float]) -> FloatArray:
    fronts = np.full((result.time.size, len(storms), len(omegas)), np.nan)
    for index, row in np.ndindex(fronts.shape[1:]) if result.has.grid else ():
        if amplitude := _amplitude(storms[index], omegas[row]):
            outline = result.dataset("period_envelope")[:, index, row]
            fronts[:, index, row] = leading_edge(result.x, outline, amplitude / 2)
    return fronts


def envelope_checks(result: Result, storms: Sequence[TargetStorm], omegas: Sequence[float], step: float) -> list[Check]:
    if not result.has.grid:
        return []
    time = result.time
    columns = spread(result.x.size, PLACES)
    x = result.x[columns]
    misfits = []
    fronts = []
    energy = np.zeros((time.size, x.size))
    for index, storm in enumerate(storms):
        components = {each.omega[0]: each for each in ([] if storm.spectrum else storm.bursts)}
        outlines = {omega: component_envelope(each, storm.water, time, step, x) for omega, each in components.items()}
        energy += mean_envelope(storm, time, x) ** 2 if storm.spectrum else sum(each**2 for each in outlines.values())
        for row, omega in enumerate(omegas):
            stored = result.dataset("period_envelope")[:, index, row]
            exact: FloatArray = np.zeros(energy.shape)
            if own := storm.components_at(omega):
                # Of trains that share a row, it holds the last.
                known = outlines.get(own[-1].omega[0])
                exact = component_envelope(own[-1], storm.water, time, step, x) if known is None else known
                check = _front_speed(result, storm, omega, step, stored)
                fronts.append(replace(check, subject=f"{2 * math.pi / omega:g} s from {storm.name}"))
            misfits.append(np.abs(stored[:, columns] - exact).max() / (_amplitude(storm, omega) or storm.amplitude))
    scale = max(energy.max(), (FAINT * max(storm.amplitude for storm in storms)) ** 2)
    # By energy, since the root of a random sea's last trace would magnify its rounding.
    total = np.abs(result.dataset("envelope")[:, columns] ** 2 - energy).max() / (2 * scale)
    return [
        *fronts,
        Check.misfit("envelope", total, SURFACE_TOLERANCE, note=f"against {ROUTE}"),
        Check.misfit("period_envelope", np.max(misfits), SURFACE_TOLERANCE, note=f"against {ROUTE}"),
    ]


def _amplitude(storm: TargetStorm, omega: float) -> float:
    return sum(float(abs(component.amplitudes[0])) for component in storm.components_at(omega))


def _front_speed(result: Result, storm: TargetStorm, omega: float, step: float, stored: FloatArray) -> Check:
    """Where the envelope is at half of its height, at the last time that this is well within the grid."""
    speed = 1 / float(slowness(Dispersion.of(storm.water), omega))
    x = result.x
    since = result.time - storm.start
    rows = np.flatnonzero((speed * since > x[0]) & (speed * since * (1 + 2 * LOOSEST) < x[-1]))
    if not rows.size:
        return Check.skipped(
            "front_speed", speed, "m/s", SURFACE_TOLERANCE, "the front is not on the grid at any stored time"
        )
    row = rows[-1]
    first, last = np.searchsorted(x, speed * since[row] * (1 + 2 * LOOSEST * np.array([-1, 1])))
    near = np.arange(max(first - 1, 0), last + 1)
    near = near[spread(near.size, FRONT_POINTS)]
    exact = component_envelope(storm.components_at(omega)[-1], storm.water, result.time[[row]], step, x[near])
    found, due = leading_edge(x[near], np.vstack([stored[row, near], exact]), _amplitude(storm, omega) / 2) / since[row]
    if (off := departure(due, speed)) > LOOSEST:
        reason = "the front is too wide for its distance, or the grid too coarse"
        return Check.skipped("front_speed", speed, "m/s", SURFACE_TOLERANCE, reason)
    return Check.compare("front_speed", found, speed, "m/s", off + SURFACE_TOLERANCE)
