"""The second harmonic of a regular wave along the grid."""

import numpy as np
from matplotlib.axes import Axes

from sim.display import length_unit
from sim.errors import InputError
from sim.plots.style import INK, SURFACE, Units
from sim.plots.subject import last_periods
from sim.results.result import Result

ANALYSIS_PERIODS = 4  # enough for the Blackman window to separate the second harmonic from the first


def has_harmonics(result: Result) -> bool:
    return result.has.eta and "bound_harmonic" in result.facts


def harmonics_panel(axes: Axes, result: Result) -> None:
    """Draws the amplitude at 2ω against x, measured over the last periods before the run ends or the paddle stops."""
    if not has_harmonics(result):
        raise InputError(f"{result.label} has no harmonics to draw. They need a regular wave, a grid and order: 2.")
    units = Units.of(result)
    period = result.facts["period"]
    time = result.time
    rows = last_periods(result, ANALYSIS_PERIODS)
    window = np.blackman(time[rows].size + 2)[1:-1]
    fourier_weights = 2 * window * np.exp(4j * np.pi * time[rows] / period) / window.sum()
    amplitude = np.abs(fourier_weights @ result.dataset("eta")[rows])
    bound = result.facts["bound_harmonic"]
    # A harmonic of waves that are shown in metres may itself be only millimetres high.
    unit = length_unit(bound, result.units) if units.z.name == "m" else units.z
    axes.plot(result.x / units.x.size, amplitude / unit.size, color=SURFACE, label="measured")
    label = "bound only, as if corrected" if result.has.wavemaker else "bound only"
    axes.axhline(bound / unit.size, color=INK, linestyle="--", linewidth=1.2, label=label)
    axes.set(xlabel=f"x ({units.x.name})", ylabel=f"2nd harmonic ({unit.name})")
    axes.set(xlim=result.x[[0, -1]] / units.x.size, ylim=(0, 1.45 * max(amplitude.max(), bound) / unit.size))
    axes.legend(loc="upper left", ncols=2, fontsize=12, borderaxespad=0.1, columnspacing=1, handlelength=1.5)
