"""What sums up a random sea: its spectrum, and the heights of its waves."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.records.statistics import periodogram, zero_crossing_waves
from sim.arrays import FloatArray
from sim.plots.panels.traces import TITLE_SIZE
from sim.plots.style import INK, SERIES, SURFACE, WATER, Units, brief
from sim.plots.subject import is_sea, waves_of
from sim.results.result import Result
from sim.scenario.spectra import uncut_spectrum
from sim.scenario.waves import Spectrum

MAX_GAUGES = 3
# As multiples of the peak frequency: the highest that is drawn, and the width of a band.
HIGHEST = 3.0
BAND = 0.06


def has_sea(result: Result) -> bool:
    return is_sea(result) and any(True for _ in _records(result))


def _records(result: Result) -> Iterator[tuple[str, FloatArray]]:
    """The stretch of each gauge's record that its statistics are of."""
    names = list(result["gauges/name"]) if result.has.gauges else []
    time = result.time
    for row in result.findings.statistics[1 : 1 + MAX_GAUGES]:
        first, last = np.searchsorted(time, [row.start or time[0], row.end or time[-1]])
        yield row.name, np.asarray(result.dataset("gauges/eta")[first : last + 1, names.index(row.name)], dtype=float)


def spectrum_panel(axes: Axes, result: Result) -> None:
    unit = Units.of(result).z
    waves = waves_of(result)
    peak = 1 / result.facts["period"]
    assert isinstance(waves, Spectrum)
    for (name, eta), colour in zip(_records(result), SERIES, strict=False):
        raw = periodogram(eta - eta.mean(), float(result.time[1] - result.time[0]))
        lines = min(max(1, round(BAND * peak / raw.frequency[1])), raw.frequency.size)
        frequency, density = (
            values[: values.size // lines * lines].reshape(-1, lines).mean(axis=1)
            for values in (raw.frequency, raw.density)
        )
        axes.plot(frequency, density / unit.size**2, color=colour, linewidth=1.5, label=brief(name, 14))
    asked = uncut_spectrum(waves, waves.significant_height, result.settings.water)
    axes.plot(asked.frequency, asked.density / unit.size**2, "--", color=INK, linewidth=2, label="asked")
    axes.set(xlim=(0, HIGHEST * peak), ylim=(0, None), xlabel="frequency (Hz)", ylabel=f"density ({unit.name}²/Hz)")
    axes.set_title("The spectrum", loc="left", fontsize=TITLE_SIZE)
    axes.legend(loc="upper right", fontsize=TITLE_SIZE)


def heights_panel(axes: Axes, result: Result) -> None:
    """Beside Rayleigh's distribution for the record's own Hm0: p = (4H / Hm0²) exp(−2H² / Hm0²)."""
    unit = Units.of(result).z
    (name, eta) = next(_records(result))
    heights = zero_crossing_waves(eta / unit.size, 1.0, result.settings.output.zero_crossing)[0]
    hm0 = 4 * eta.std() / unit.size
    top = max(2 * hm0, heights.max(initial=0))
    counts, edges = np.histogram(heights, int(np.clip(np.sqrt(2 * heights.size), 6, 30)), (0, top))
    axes.stairs(counts, edges, fill=True, facecolor=WATER, edgecolor=SURFACE, linewidth=1.5, label="measured")
    height = np.linspace(0, top, 200)
    expected = heights.size * edges[1] * 4 * height / hm0**2 * np.exp(-2 * (height / hm0) ** 2)
    axes.plot(height, expected, "--", color=INK, linewidth=2, label="Rayleigh")
    axes.set(xlim=(0, top), xlabel=f"wave height ({unit.name})", ylabel="waves")
    axes.set_title(f"The heights of {heights.size} waves at {brief(name, 14)}", loc="left", fontsize=TITLE_SIZE)
    axes.legend(loc="upper right", fontsize=TITLE_SIZE)
