"""The check of the calm region that spreads from a released hump.

With surface tension the group speed has a minimum, so no wave energy remains within min(cg) × t of the centre.
"""

import numpy as np

from sim.analysis.fields.front import inner_edge
from sim.analysis.records.envelope import envelope
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.measured import group_speed_symbol
from sim.checks.reference.open_water.free_waves import WaveSum
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.waves import Hump

# The edge of the calm region is about one wavelength wide, so its speed only approaches min(cg); empirical.
CALM_EDGE_ALLOWANCE = Allowance(tolerance=0.01, max_departure=0.2)
MIN_GRID_TO_CALM_RATIO = 1.3  # The grid must extend beyond the edge, to include the first waves; empirical.
MIN_CALM_WIDTHS = 4  # The smallest radius of the calm region that is measured, in hump widths; empirical.
CALM_FRAMES = 8  # Stored times at which the edge is located; limits the cost.


def calm_centre(result: Result, hump: Hump, solution: WaveSum, max_wavenumber: float, skip_reason: str) -> Check:
    """``calm_centre``: the speed of the edge of the calm region towards +x, against the minimum group speed.

    The speed is distance over time, averaged over the second half of the time for which the edge is on the grid. It
    must agree with the same reading of the independent solution.
    """
    min_speed = solution.water.min_group_speed(100 * max(max_wavenumber, solution.water.capillary_area**-0.5))

    def skipped(reason: str) -> Check:
        return Check.skipped("calm_centre", min_speed, "m/s", CALM_EDGE_ALLOWANCE.tolerance, reason)

    if skip_reason:
        return skipped(skip_reason)
    if solution.water.min_group_speed(max_wavenumber) > 1.01 * min_speed:
        return skipped("the hump is too wide to generate the waves of minimum group speed")
    columns = slice(int(np.searchsorted(result.x, hump.x)), None)
    positions = result.x[columns]
    if result.has.y_grid:
        centre_line = int(np.argmin(np.abs(result["y"] - hump.y)))
        positions = positions + 1j * result["y"][centre_line]
    distance = np.abs(positions - complex(hump.x, hump.y))
    end = min(result.time[-1], distance.max(initial=0.0) / (MIN_GRID_TO_CALM_RATIO * min_speed))
    usable = np.flatnonzero((result.time > end / 2) & (result.time <= end))
    if usable.size < 2 or min_speed * end < MIN_CALM_WIDTHS * max(hump.width, distance[0]):
        return skipped(
            f"the run and the grid must cover the calm region from its centre to {MIN_CALM_WIDTHS} hump widths"
        )

    rows = slice(usable[0], usable[-1] + 1, max(1, usable.size // CALM_FRAMES))
    time = result.time[rows]
    surface = result.dataset("eta")
    stored = surface[rows, centre_line, columns] if result.has.y_grid else surface[rows, columns]
    # The amplitude of ring waves falls as 1/√r, which is removed.
    spreading = np.sqrt(distance) if result.has.y_grid else 1.0

    def edge_speed(eta: FloatArray) -> float:
        return float(np.mean(inner_edge(distance, envelope((spreading * eta).T)) / time))

    return CALM_EDGE_ALLOWANCE.check(
        "calm_centre",
        edge_speed(np.asarray(stored, dtype=float)),
        edge_speed(solution.surface(time, positions)),
        min_speed,
        "m/s",
        cause="the edge is still about one wavelength wide",
        note="the speed of the edge of the calm region, against the minimum group speed",
        formula=f"the minimum {group_speed_symbol(solution.water.current)}",
    )
