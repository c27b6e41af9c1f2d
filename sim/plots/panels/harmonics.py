"""The second harmonic of a steady train along the grid."""

import numpy as np
from matplotlib.axes import Axes

from sim.errors import InputError
from sim.plots.style import INK, SURFACE, Units
from sim.plots.subject import last_periods
from sim.results.result import Result

PERIODS = 4


def has_harmonics(result: Result) -> bool:
    return result.has.eta and "bound_harmonic" in result.facts


def harmonics_panel(axes: Axes, result: Result) -> None:
    """Measured in the last periods before the run ends or the paddle stops."""
    if not has_harmonics(result):
        raise InputError(f"{result.label} has no harmonics to draw. They take one steady train, a grid and order: 2.")
    units = Units.of(result)
    period = result.facts["period"]
    time = result.time
    wavemaker = getattr(result.settings, "wavemaker", None)
    rows = last_periods(result, PERIODS)
    window = np.blackman(time[rows].size + 2)[1:-1]
    phases = 2 * window * np.exp(4j * np.pi * time[rows] / period) / window.sum()
    amplitude = np.abs(phases @ result.dataset("eta")[rows])
    bound = result.facts["bound_harmonic"]
    name, size = ("mm", 1e-3) if units.z.name == "m" and bound < 0.1 else (units.z.name, units.z.size)
    axes.plot(result.x / units.x.size, amplitude / size, color=SURFACE, label="measured")
    alone = "bound alone" + ", as if corrected" * (wavemaker is not None)
    axes.axhline(bound / size, color=INK, linestyle="--", linewidth=1.2, label=alone)
    axes.set(xlabel=f"x ({units.x.name})", ylabel=f"2nd harmonic ({name})")
    axes.set(xlim=result.x[[0, -1]] / units.x.size, ylim=(0, 1.45 * max(amplitude.max(), bound) / size))
    axes.legend(loc="upper left", ncols=2, fontsize=12, borderaxespad=0.1, columnspacing=1, handlelength=1.5)
