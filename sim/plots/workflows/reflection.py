"""The spectra of incident and reflected waves."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sim.analysis.reflection.separation import Separation
from sim.display import display_unit
from sim.plots.style import SERIES, SOLID, drawing, save

MAX_BANDS = 50


def write_reflection(spectra: Separation, singular: Sequence[tuple[float, float]], units: str, path: Path) -> None:
    # Bands of several bins, since a random sea's own bins are too ragged to read.
    width = spectra.bin_width * np.ceil((np.ptp(spectra.omega) / spectra.bin_width + 1) / MAX_BANDS)
    edges = np.arange(spectra.omega[0] - spectra.bin_width / 2, spectra.omega[-1] + width, width)
    unit, size = display_unit("m", units)
    with drawing(1000, 560) as figure:
        axes = figure.subplots()
        for label, variance, colour in zip(
            ("incident", "reflected"), (spectra.incident, spectra.reflected), SERIES, strict=False
        ):
            summed = np.histogram(spectra.omega, edges, weights=np.nan_to_num(variance) / size**2)[0]
            axes.stairs(
                summed * 2 * np.pi / width, edges / (2 * np.pi), color=colour, fill=True, alpha=0.75, label=label
            )
        for index, band in enumerate(singular):
            axes.axvspan(*band, color=SOLID, alpha=0.25, linewidth=0, label="" if index else "singular, left out")
        axes.set(
            xlim=(0, 1.25 * edges[-1] / (2 * np.pi)), xlabel="frequency (Hz)", ylabel=f"variance density ({unit}²/Hz)"
        )
        axes.set_title(f"Reflection coefficient {spectra.coefficient:.3f}")
        figure.legend(loc="outside lower center", ncols=3)
        save(figure, path)
