"""Reflection analysis at two or more gauges, from a tank's result or from lab files."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from sim import display
from sim.analysis.reflection.harmonics import Harmonic
from sim.analysis.reflection.separation import Separation
from sim.display import DisplayUnit, unit_for
from sim.errors import InputError
from sim.files import require_not_input
from sim.parsing import units
from sim.readers.gauges.files import PerColumn, files_in
from sim.readers.registry import holds_result
from sim.results.result import PathLike, Result, open_result
from sim.workflows.measurements import LabFiles, LabOptions, QuantityInput, time_span
from sim.workflows.reflect.array import Analysis
from sim.workflows.reflect.measured import analyse_lab_files
from sim.workflows.reflect.simulated import analyse_result

EXCLUDED_ENERGY_WARNING = 0.02  # A warning is given if singular frequencies hold more than this fraction of the energy.
EXCLUDED_ENERGY_LIMIT = 0.9  # Above this fraction, the analysis is refused.
# Suggested distances from the first gauge, in peak wavelengths. At least one pair of gauges is then non-singular from
# 0.2 to 4.5 times the peak wavenumber.
SUGGESTED_SPACINGS = (0.1, 0.25)
MAX_PLAUSIBLE_PERIOD = 60.0  # s; few tanks make longer waves, so the time column is probably not in seconds.
PEAK_WEIGHT_POWER = 4  # The peak frequency is the mean frequency, weighted by this power of the spectrum.
BAND_MERGE_GAP = 0.02  # Singular frequencies that are closer than this fraction are reported as one band.


@dataclass(frozen=True)
class Reflection:
    """The result of a reflection analysis, in SI. Heights are H (rms); a random sea's Hm0 is √2 times H (rms)."""

    coefficient: float
    incident_height: float
    reflected_height: float
    peak_period: float
    start: float
    end: float
    gauges: dict[str, float]
    """The x of each gauge."""
    singular: tuple[tuple[float, float], ...]
    """The bands (Hz) that contain waves but were excluded, because the gauge spacing cannot separate them."""
    left_out: float
    """The fraction of the variance that is in the singular bands."""
    suggested_spacings: tuple[float, ...]
    """The suggested distances from the first gauge to a second and a third gauge."""
    warnings: tuple[str, ...]
    spectra: Separation = field(repr=False)
    regular: bool = False
    """Whether the waves are regular. If so, the coefficient and the heights refer to the fundamental."""
    harmonics: tuple[Harmonic, ...] = ()
    """The second and third harmonics of measured regular waves."""
    bound_share: float = 0.0
    """The fraction of a measured irregular sea's variance that is in bound waves, which were removed first."""
    display_units: str = field(default="si", repr=False)
    """The system of units in which the result's tables are shown."""

    @property
    def height_unit(self) -> DisplayUnit:
        """The unit of every height in the tables and the plot."""
        return unit_for(self.incident_height, "m", self.display_units)


def reflect(
    source: Result | PathLike | Sequence[PathLike],
    gauges: Mapping[str, QuantityInput] | Sequence[str] = (),
    *,
    depth: QuantityInput = None,
    start: QuantityInput = None,
    end: QuantityInput = None,
    min_frequency: QuantityInput = None,
    max_frequency: QuantityInput = None,
    time_column: str | int | None = None,
    sample_rate: QuantityInput = None,
    unit: str | None = None,
    sheet: str | None = None,
    gain: PerColumn = None,
    offset: PerColumn = None,
    despike: bool = False,
    out: PathLike | None = None,
) -> Reflection:
    """Separates the incident waves, which travel towards +x, from the reflected waves.

    The method is that of Goda and Suzuki (1976) for two gauges, and of Mansard and Funke (1980) for more.
    Bound waves in lab records are excluded from the coefficient.

    Args:
        source: A tank's result, or one lab file, several, or a folder of them.
        gauges: For a result, the names of the gauges (default: all). For lab files, the x of each column in metres
            (default: the positions in the header).
        depth: The water depth in metres, which lab files need.
        start: The start of the window, in seconds. By default, the window is the interval in which the incident and
            reflected waves are both present and steady.
        end: The end of the window.
        min_frequency: The lowest frequency to use, in Hz.
        max_frequency: The highest frequency to use, in Hz.
        time_column: A lab file's time column, by name or by number from 1. Default: detected automatically.
        sample_rate: The sample rate in Hz, for a lab file with no time column.
        unit: The unit of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as in the file.
        sheet: The sheet of a workbook. Default: the sheet with the most numbers.
        gain: Metres per unit of a column, as ``0.021`` or ``"21 mm/V"``: one value for all columns, or a mapping.
        offset: A column's reading in still water, before the gain is applied. Default: estimated from the record.
        despike: Whether to interpolate across spikes. Spikes are always reported.
        out: A file to plot the two spectra in. Default: no plot.

    Returns:
        The reflection: its ``coefficient``, the ``incident_height`` and ``reflected_height`` (m), and the
        ``singular`` bands (Hz) that were left out. Measured regular waves have ``harmonics`` too.

    Examples:
        >>> round(sim.reflect(sim.simulate("tank-reflection", {"grid": "none"})).coefficient, 2)
        0.3
    """
    chosen = dict(gauges) if isinstance(gauges, Mapping) else dict.fromkeys(gauges)
    sources = [source] if isinstance(source, str) or not isinstance(source, Sequence) else list(source)
    low = 0.0 if min_frequency is None else units.FREQUENCY.option("min_frequency", min_frequency)
    high = math.inf if max_frequency is None else units.FREQUENCY.option("max_frequency", max_frequency)
    span = None if start is None and end is None else time_span(start, end)
    band = (math.tau * low, math.tau * high)
    first = sources[0]
    options = LabOptions(time_column, sample_rate, unit, sheet, gain, offset, despike)
    require_not_input(out, sources)
    if isinstance(first, Result) or holds_result(Path(first)):
        has_positions = any(x is not None for x in chosen.values())
        if len(sources) > 1 or options.are_given or depth is not None or has_positions:
            raise InputError(
                "A result stores its own depth, times, unit and positions. Give it alone, with gauge names."
            )
        analysis = analyse_result(open_result(first), list(chosen), span, band)
    else:
        paths = [each for each in sources if not isinstance(each, Result)]
        require_not_input(out, files_in(paths))
        analysis = analyse_lab_files(LabFiles.open(paths, options), chosen, depth, span, band)
    found = _summarise(analysis)
    if out is not None:
        from sim.plots.workflows.reflection import write_reflection

        write_reflection(found.spectra, found.singular, found.height_unit, Path(out))
    return found


def _summarise(analysis: Analysis) -> Reflection:
    window = analysis.window
    spectra = analysis.spectra
    warnings = list(analysis.warnings)
    peak_omega = np.average(spectra.omega, weights=(spectra.total / spectra.total.max()) ** PEAK_WEIGHT_POWER)
    peak_period = float(math.tau / peak_omega)
    wavelength = math.tau / float(window.wavenumber(np.array([peak_omega]))[0].real)
    spacings = tuple(float(f"{fraction * wavelength:.3g}") for fraction in SUGGESTED_SPACINGS)
    singular = _singular_bands(spectra)
    excluded = float(spectra.total[~spectra.usable].sum() / spectra.total.sum())

    bands = ", ".join(f"{low:.3g}–{high:.3g} Hz" for low, high in singular)
    distances = " and ".join(display.shown(spacing, "m", analysis.units, 3) for spacing in spacings)
    advice = (
        f"The spacing is singular at {bands}, with {excluded:.0%} of the energy: there the gauges are close to a whole "
        f"number of half wavelengths apart. Put gauges {distances} from the first."
    )
    if peak_period > MAX_PLAUSIBLE_PERIOD:
        advice += f" The period is {peak_period:.4g} s. If time is not in seconds, label its column as in 't [ms]'."
    if excluded > EXCLUDED_ENERGY_LIMIT:
        raise InputError(advice)
    if excluded > EXCLUDED_ENERGY_WARNING:
        warnings.append(f"{advice} The singular frequencies are left out.")
    return Reflection(
        coefficient=spectra.coefficient,
        incident_height=math.sqrt(8 * np.nansum(spectra.incident)),
        reflected_height=math.sqrt(8 * np.nansum(spectra.reflected)),
        peak_period=peak_period,
        start=float(window.time[0]),
        end=float(window.time[-1]),
        gauges=window.positions,
        singular=singular,
        left_out=excluded,
        suggested_spacings=spacings,
        warnings=tuple(warnings),
        spectra=spectra,
        regular=analysis.regular,
        harmonics=analysis.harmonics,
        bound_share=analysis.bound_share,
        display_units=analysis.units,
    )


def _singular_bands(spectra: Separation) -> tuple[tuple[float, float], ...]:
    """The singular frequencies, grouped into bands of neighbouring bins, in Hz."""
    omega = spectra.omega[~spectra.usable]
    half_bin = spectra.bin_width / 2
    starts_band = np.diff(omega) > np.maximum(3 * half_bin, BAND_MERGE_GAP * omega[1:])
    bands = np.split(omega, 1 + np.flatnonzero(starts_band))
    return tuple(
        (float(band[0] - half_bin) / math.tau, float(band[-1] + half_bin) / math.tau) for band in bands if band.size
    )
