"""Under the surface: the particles' orbits, and the dynamic pressure at a gauge."""

import numpy as np
from matplotlib.axes import Axes

from sim.display import length_unit
from sim.plots.style import INK, PANEL_TITLE_FONT, SERIES, SURFACE, Units, pressure_unit, short_name
from sim.plots.subject import is_standing, last_periods
from sim.results.result import Result

MAX_ORBITS = 5
CLOSED_ORBIT_PERIODS = 1.1  # slightly more than one, so that the line closes
DRIFT_PERIODS = 12
PRESSURE_PERIODS = 3


def orbits_panel(axes: Axes, result: Result) -> None:
    """Draws orbits side by side at true scale: down one column, or along the top row for a standing wave."""
    unit = Units.of(result).z
    x = result["particles/rest_x"]
    z = result["particles/rest_z"]
    top_row = np.flatnonzero(z == z.max())
    if is_standing(result) and top_row.size > 1:
        axis_name = "x"
        positions = x
        candidates = top_row
    else:
        axis_name = "z"
        positions = z
        candidates = np.flatnonzero(x == x[0])
    chosen = sorted(candidates, key=lambda index: abs(positions[index]))[:MAX_ORBITS]
    rows = last_periods(
        result, DRIFT_PERIODS if result.settings.particles.method == "advected" else CLOSED_ORBIT_PERIODS
    )
    by_current = result.settings.water.current * result.time[rows]
    paths = [
        (result.dataset("particles/x")[rows, n] - by_current, result.dataset("particles/z")[rows, n] - z[n])
        for n in chosen
    ]
    spacing = 1.25 * max(np.ptp(path, axis=1).max() for path in paths) / unit.size or 1.0
    for number, (path_x, path_z) in enumerate(paths):
        centre = (path_x.max() + path_x.min()) / 2
        drawn_x = number * spacing + (path_x - centre) / unit.size
        axes.plot(drawn_x, path_z / unit.size, color=SURFACE, linewidth=1.5)
        axes.plot(drawn_x[-1], path_z[-1] / unit.size, "o", color=INK, markersize=5)
    rest = length_unit(float(np.abs(positions[chosen]).max()) or 1.0, result.units)
    axes.set_xticks(spacing * np.arange(len(chosen)), [rest.figure(position) for position in positions[chosen]])
    axes.set(xlabel=f"{axis_name} at rest ({rest.name})", ylabel=f"displacement ({unit.name})")
    axes.set_aspect("equal", "datalim")
    title = "Orbits in true shape"
    if result.settings.water.current:
        title += ", without the current"
    axes.set_title(title, loc="left", fontsize=PANEL_TITLE_FONT)


def submerged_gauges(result: Result) -> list[int]:
    return np.flatnonzero(result["gauges/z"] < 0).tolist() if result.has.flow_at_gauges else []


def pressure_panel(axes: Axes, result: Result, column: int) -> None:
    """Draws the dynamic pressure and the hydrostatic value ρgη, over a few periods around the highest crest."""
    units = Units.of(result)
    unit = pressure_unit(result)
    water = result.settings.water
    time = result.time
    eta = result.dataset("gauges/eta")[:, column]
    duration = PRESSURE_PERIODS * result.facts["period"]
    first = np.clip(time[np.argmax(eta)] - duration / 2, time[0], max(time[0], time[-1] - duration))
    rows = slice(*np.searchsorted(time, [first, first + duration]))
    hydrostatic = water.density * water.gravity * eta[rows]
    pressure = result.dataset("gauges/dynamic_pressure")[rows, column]
    drawn_time = time[rows] / units.time.size
    axes.plot(drawn_time, hydrostatic / unit.size, "--", color=SURFACE, linewidth=1.5, label="ρgη")
    axes.plot(drawn_time, pressure / unit.size, color=SERIES[0], linewidth=2.5, label="at the gauge")
    # A gauge at a node still gets an axis of a sensible size.
    min_range = water.density * water.gravity * result.facts["height"] / 20
    top = max(np.abs(hydrostatic).max(initial=0), min_range) / unit.size
    axes.set(xlabel=f"time ({units.time.name})", ylabel=f"pressure ({unit.name})", ylim=(-1.1 * top, 1.8 * top))
    axes.margins(x=0)
    z = result["gauges/z"][column]
    name = short_name(result["gauges/name"][column], 14)
    title = f"Dynamic pressure: {name}, z = {length_unit(-z, result.units).text(z)}"
    axes.set_title(title, loc="left", fontsize=PANEL_TITLE_FONT)
    axes.legend(loc="upper right", ncols=2, fontsize=PANEL_TITLE_FONT, borderaxespad=0.1)
