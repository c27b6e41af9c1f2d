"""The calm that spreads from where a hump was. With surface tension, no energy is slow enough to stay in it."""

import numpy as np

from sim.analysis.fields.front import inner_edge
from sim.analysis.records.envelope import envelope
from sim.checks.allowance import Allowance
from sim.checks.reference.open_water.free_waves import WaveSum
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.waves import Hump

EDGE = Allowance(0.02, 0.01, 0.2)
# The grid must reach this many times as far as the calm, and the calm this many of the hump's widths.
ROOM = 1.3
MIN_WIDTHS = 4
MOMENTS = 8


def calm_centre(result: Result, waves: Hump, solution: WaveSum, shortest: float, skip_reason: str) -> Check:
    """The speed of its edge towards +x, over the later half of the time for which the grid shows that."""
    least = solution.water.least_group_speed(100 * max(shortest, solution.water.area**-0.5))
    reason = skip_reason
    if not reason and solution.water.least_group_speed(shortest) > 1.01 * least:
        reason = "the hump is too wide to make the slowest waves"
    if reason:
        return Check.skipped("calm_centre", least, "m/s", EDGE.least, reason)
    columns = slice(int(np.searchsorted(result.x, waves.x)), None)
    line = []
    places = result.x[columns]
    if result.has.y_grid:
        line = [int(np.argmin(np.abs(result["y"] - waves.y)))]
        places = places + 1j * result["y"][line[0]]
    distance = np.abs(places - complex(waves.x, waves.y))
    until = min(result.time[-1], distance.max(initial=0.0) / (ROOM * least))
    rows = np.flatnonzero((result.time > until / 2) & (result.time <= until))
    if rows.size < 2 or least * until < MIN_WIDTHS * max(waves.width, distance[0]):
        reason = f"the run and the grid do not show the calm from its centre to {MIN_WIDTHS} widths"
        return Check.skipped("calm_centre", least, "m/s", EDGE.least, reason)
    some = slice(rows[0], rows[-1] + 1, max(1, rows.size // MOMENTS))
    time = result.time[some]
    stored = np.asarray(result.dataset("eta")[some, *line, columns], dtype=float)
    # Rings also fall as they spread.
    spreading = np.sqrt(distance) if result.has.y_grid else 1.0
    outlines = (envelope((spreading * eta).T) for eta in (stored, solution.surface(time, places)))
    found, exact = (np.mean(inner_edge(distance, outline) / time) for outline in outlines)
    return EDGE.check(
        "calm_centre",
        float(found),
        float(exact),
        least,
        "m/s",
        why="the edge is still about a wave wide",
        note="the speed of its edge, against the least cg",
    )
