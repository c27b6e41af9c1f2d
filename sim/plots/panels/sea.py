"""The spectrum of a random sea, and the distribution of its wave heights."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.records.statistics import periodogram, zero_crossing_waves
from sim.arrays import FloatArray
from sim.plots.style import INK, PANEL_TITLE_FONT, SERIES, SURFACE, WATER, Units, short_name
from sim.plots.subject import is_random_sea, waves_of
from sim.results.result import Result
from sim.scenario.spectra import uncut_spectrum
from sim.scenario.waves import Spectrum

MAX_GAUGES = 3
MAX_RELATIVE_FREQUENCY = 3.0  # f / fp at the right edge of the spectrum
RELATIVE_BANDWIDTH = 0.06  # Δf / fp over which the periodogram is averaged


def has_sea_records(result: Result) -> bool:
    return is_random_sea(result) and next(_records(result), None) is not None


def _records(result: Result) -> Iterator[tuple[str, FloatArray]]:
    """The name of each gauge, and its η over the interval for which its statistics were computed."""
    names = list(result["gauges/name"]) if result.has.gauges else []
    time = result.time
    for row in result.findings.statistics[1 : 1 + MAX_GAUGES]:
        first, last = np.searchsorted(time, [row.start or time[0], row.end or time[-1]])
        yield row.name, np.asarray(result.dataset("gauges/eta")[first : last + 1, names.index(row.name)], dtype=float)


def _band_means(values: FloatArray, bins_per_band: int) -> FloatArray:
    whole_bands = values[: values.size // bins_per_band * bins_per_band]
    return np.asarray(whole_bands.reshape(-1, bins_per_band).mean(axis=1))


def spectrum_panel(axes: Axes, result: Result) -> None:
    """Draws the measured spectra of the first gauges, and the target spectrum."""
    unit = Units.of(result).z
    waves = waves_of(result)
    peak = 1 / result.facts["period"]
    assert isinstance(waves, Spectrum)
    for (name, eta), colour in zip(_records(result), SERIES, strict=False):
        raw = periodogram(eta - eta.mean(), float(result.time[1] - result.time[0]))
        bins_per_band = min(max(1, round(RELATIVE_BANDWIDTH * peak / raw.frequency[1])), raw.frequency.size)
        frequency = _band_means(raw.frequency, bins_per_band)
        density = _band_means(raw.density, bins_per_band)
        axes.plot(frequency, density / unit.size**2, color=colour, linewidth=1.5, label=short_name(name, 14))
    target = uncut_spectrum(waves, waves.significant_height, result.settings.water)
    axes.plot(target.frequency, target.density / unit.size**2, "--", color=INK, linewidth=2, label="target")
    axes.set(
        xlim=(0, MAX_RELATIVE_FREQUENCY * peak),
        ylim=(0, None),
        xlabel="frequency (Hz)",
        ylabel=f"density ({unit.name}²/Hz)",
    )
    axes.set_title("Variance density spectrum", loc="left", fontsize=PANEL_TITLE_FONT)
    axes.legend(loc="upper right", fontsize=PANEL_TITLE_FONT)


def heights_panel(axes: Axes, result: Result) -> None:
    """Draws a histogram of zero-crossing wave heights at the first gauge.

    It is compared with the Rayleigh distribution for that record's Hm0: p(H) = (4H / Hm0²) exp(−2H² / Hm0²).
    """
    unit = Units.of(result).z
    name, eta = next(_records(result))
    heights = zero_crossing_waves(eta / unit.size, 1.0, result.settings.output.zero_crossing)[0]
    hm0 = 4 * eta.std() / unit.size
    top = max(2 * hm0, heights.max(initial=0))
    bin_count = int(np.clip(np.sqrt(2 * heights.size), 6, 30))
    counts, edges = np.histogram(heights, bin_count, (0, top))
    axes.stairs(counts, edges, fill=True, facecolor=WATER, edgecolor=SURFACE, linewidth=1.5, label="measured")
    height = np.linspace(0, top, 200)
    expected = heights.size * edges[1] * 4 * height / hm0**2 * np.exp(-2 * (height / hm0) ** 2)
    axes.plot(height, expected, "--", color=INK, linewidth=2, label="Rayleigh")
    axes.set(xlim=(0, top), xlabel=f"wave height ({unit.name})", ylabel="number of waves")
    axes.set_title(
        f"The heights of {heights.size} waves at {short_name(name, 14)}", loc="left", fontsize=PANEL_TITLE_FONT
    )
    axes.legend(loc="upper right", fontsize=PANEL_TITLE_FONT)
