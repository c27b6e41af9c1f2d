"""The spectra and the records of incident and reflected waves, and the coefficient against frequency."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sim.analysis.reflection.separation import Separation
from sim.arrays import FloatArray
from sim.display import DisplayUnit
from sim.plots.style import INK, SERIES, SOLID, drawing, save

MAX_BANDS = 50


def write_reflection(
    spectra: Separation,
    singular: Sequence[tuple[float, float]],
    coefficients: Sequence[tuple[float, float]],
    records: tuple[FloatArray, FloatArray, FloatArray],
    unit: DisplayUnit,
    path: Path,
) -> None:
    """``singular`` gives the frequency bands, in Hz, in which the gauge spacing cannot separate the two waves.

    ``coefficients`` are pairs of a frequency and its coefficient. ``records`` are the times and the two elevations.
    """
    # Several bins form a band, because the single bins of a random sea are too noisy to read. These are in rad/s.
    band_width = spectra.bin_width * np.ceil((np.ptp(spectra.omega) / spectra.bin_width + 1) / MAX_BANDS)
    edges = np.arange(spectra.omega[0] - spectra.bin_width / 2, spectra.omega[-1] + band_width, band_width)
    frequency_edges = edges / (2 * np.pi)
    variances = {"incident": spectra.incident, "reflected": spectra.reflected}
    with drawing(1200, 760) as figure:
        panels = figure.subplot_mosaic([["spectra", "coefficient"], ["records", "records"]], height_ratios=[3, 2])
        axes = panels["spectra"]
        for (label, variance), colour in zip(variances.items(), SERIES, strict=False):
            band_variance = np.histogram(spectra.omega, edges, weights=np.nan_to_num(variance) / unit.size**2)[0]
            density = band_variance * 2 * np.pi / band_width
            axes.stairs(density, frequency_edges, color=colour, fill=True, alpha=0.75, label=label)
        for index, band in enumerate(singular):
            axes.axvspan(*band, color=SOLID, alpha=0.25, linewidth=0, label="singular, left out" if index == 0 else "")
        axes.set(xlim=(0, 1.25 * frequency_edges[-1]), xlabel="frequency (Hz)")
        axes.set_ylabel(f"variance density ({unit.name}²/Hz)")
        axes.set_title(f"Reflection coefficient {spectra.coefficient:.3f}")
        panels["coefficient"].plot(*zip(*coefficients, strict=True), "o", color=INK)
        panels["coefficient"].sharex(axes)
        highest = max(1.0, *(coefficient for _, coefficient in coefficients))
        panels["coefficient"].set(xlabel="frequency (Hz)", ylabel="reflection coefficient", ylim=(0, 1.05 * highest))
        time, *elevations = records
        for eta, colour in zip(elevations, SERIES, strict=False):
            panels["records"].plot(time, eta / unit.size, color=colour, lw=0.9)
        panels["records"].set(xlabel="time (s)", ylabel=f"η at the first gauge ({unit.name})", xlim=time[[0, -1]])
        figure.legend(loc="outside lower center", ncols=3)
        save(figure, path)
