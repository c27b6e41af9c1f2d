"""What goes on under the surface: the particles' orbits, and the pressure at a gauge."""

import numpy as np
from matplotlib.axes import Axes

from sim.display import length_unit
from sim.plots.panels.traces import TITLE_SIZE
from sim.plots.style import INK, SERIES, SURFACE, Units, brief, pressure_unit
from sim.plots.subject import is_standing, last_periods
from sim.results.result import Result

MAX_ORBITS = 5
DRIFT_PERIODS = 12
PRESSURE_PERIODS = 3


def orbits_panel(axes: Axes, result: Result) -> None:
    """Side by side, to one true scale: down one column, or for a standing wave along the top row."""
    unit = Units.of(result).z
    x = result["particles/rest_x"]
    z = result["particles/rest_z"]
    across = is_standing(result) and np.count_nonzero(z == z.max()) > 1
    name, places, among = ("x", x, z == z.max()) if across else ("z", z, x == x[0])
    chosen = sorted(np.flatnonzero(among), key=lambda index: abs(places[index]))[:MAX_ORBITS]
    rows = last_periods(result, DRIFT_PERIODS if result.settings.particles.method == "advected" else 1.1)
    carried = result.settings.water.current * result.time[rows]
    paths = [
        (result.dataset("particles/x")[rows, n] - carried, result.dataset("particles/z")[rows, n] - z[n])
        for n in chosen
    ]
    pitch = 1.25 * max(np.ptp(path, axis=1).max() for path in paths) / unit.size or 1.0
    for number, (along, up) in enumerate(paths):
        along = number * pitch + (along - (along.max() + along.min()) / 2) / unit.size
        axes.plot(along, up / unit.size, color=SURFACE, linewidth=1.5)
        axes.plot(along[-1], up[-1] / unit.size, "o", color=INK, markersize=5)
    rest = length_unit(float(np.abs(places[chosen]).max()) or 1.0, result.units)
    axes.set_xticks(pitch * np.arange(len(chosen)), [rest.figure(place) for place in places[chosen]])
    axes.set(xlabel=f"{name} at rest ({rest.name})", ylabel=f"rise ({unit.name})")
    axes.set_aspect("equal", "datalim")
    title = "Orbits in true shape" + ", without the current" * bool(result.settings.water.current)
    axes.set_title(title, loc="left", fontsize=TITLE_SIZE)


def sunken_gauges(result: Result) -> list[int]:
    return np.flatnonzero(result["gauges/z"] < 0).tolist() if result.has.flow_at_gauges else []


def pressure_panel(axes: Axes, result: Result, column: int) -> None:
    """Beside what the weight of the wave above it would give, over the periods around its highest crest."""
    units = Units.of(result)
    unit = pressure_unit(result)
    water = result.settings.water
    time = result.time
    eta = result.dataset("gauges/eta")[:, column]
    reach = PRESSURE_PERIODS * result.facts["period"]
    first = np.clip(time[np.argmax(eta)] - reach / 2, time[0], max(time[0], time[-1] - reach))
    rows = slice(*np.searchsorted(time, [first, first + reach]))
    weight = water.density * water.gravity * eta[rows]
    pressure = result.dataset("gauges/dynamic_pressure")[rows, column]
    axes.plot(time[rows] / units.time.size, weight / unit.size, "--", color=SURFACE, linewidth=1.5, label="ρgη")
    axes.plot(time[rows] / units.time.size, pressure / unit.size, color=SERIES[0], linewidth=2.5, label="at the gauge")
    top = max(np.abs(weight).max(initial=0), water.density * water.gravity * result.facts["height"] / 20) / unit.size
    axes.set(xlabel=f"time ({units.time.name})", ylabel=f"pressure ({unit.name})", ylim=(-1.1 * top, 1.8 * top))
    axes.margins(x=0)
    z = result["gauges/z"][column]
    title = f"Dynamic pressure: {brief(result['gauges/name'][column], 14)}, z = {length_unit(-z, result.units).text(z)}"
    axes.set_title(title, loc="left", fontsize=TITLE_SIZE)
    axes.legend(loc="upper right", ncols=2, fontsize=TITLE_SIZE, borderaxespad=0.1)
