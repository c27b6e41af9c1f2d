"""Reflection analysis at two or more gauges, from a tank's result or from lab files."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field
from pathlib import Path

import numpy as np

from sim import display
from sim.analysis.records.statistics import WaveStatistics
from sim.analysis.reflection.harmonics import Harmonic
from sim.analysis.reflection.separation import Separation
from sim.display import DisplayUnit, unit_for
from sim.errors import InputError
from sim.files import require_not_input
from sim.readers.gauges.files import PerColumn, files_in
from sim.readers.registry import holds_result
from sim.results.csv_table import NumberRows, write_csv
from sim.results.result import PathLike, Result, open_result
from sim.workflows.measurements import LabFiles, LabOptions, QuantityInput, frequency_limits, table_path, time_span
from sim.workflows.reflect.array import Analysis
from sim.workflows.reflect.measured import analyse_lab_files
from sim.workflows.reflect.series import ReflectionBand, SeparatedSeries, coefficient_by_frequency, separated_series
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
    band: tuple[float, float] | None = None
    """The frequencies that were analysed, in Hz. For measured regular waves, those of the fundamental."""
    by_frequency: tuple[ReflectionBand, ...] = ()
    """The coefficient and the heights in each narrow band that has waves."""
    series: SeparatedSeries | None = field(default=None, repr=False, compare=False)
    """The ``time`` and the ``incident`` and ``reflected`` elevations at the first gauge."""
    incident: WaveStatistics | None = None
    """The statistics of the incident series."""
    reflected: WaveStatistics | None = None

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
    time_zone: str | None = None,
    sample_rate: QuantityInput = None,
    unit: str | None = None,
    sheet: str | None = None,
    gain: PerColumn = None,
    offset: PerColumn = None,
    despike: bool = False,
    sensor_height: PerColumn = None,
    density: QuantityInput = None,
    out: PathLike | None = None,
    series: PathLike | None = None,
    table: PathLike | None = None,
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
        min_frequency: The lower edge of the band that is analysed, in Hz. Default: above any seiche or drift.
        max_frequency: The upper edge, in Hz. Default: where the sensor's noise begins.
        time_column: A lab file's time column, by name or by number from 1. Default: detected automatically.
        time_zone: The zone of times that state none, such as ``Europe/Oslo`` or ``UTC+10``. Default: UTC.
        sample_rate: The sample rate in Hz, for a lab file with no time column.
        unit: The unit of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as in the file.
        sheet: The sheet of a workbook. Default: the sheet with the most numbers.
        gain: Metres per unit of a column, as ``0.021`` or ``"21 mm/V"``: one value for all columns, or a mapping.
        offset: A column's reading in still water, before the gain is applied. Default: estimated from the record.
        despike: Whether to interpolate across spikes. Spikes are always reported.
        sensor_height: A pressure sensor's height above the bed in metres, to convert its record to elevation: one
            value for all pressure columns, or a mapping.
        density: The density of the water at the pressure sensors, in kg/m³. Default: 1000.
        out: A file to plot the spectra, the coefficient and the two time series in. Default: no plot.
        series: A CSV file to write the incident and the reflected time series to.
        table: A CSV file to write the coefficient against frequency to.

    Returns:
        The reflection: its ``coefficient``, the ``incident_height`` and ``reflected_height`` (m), and the
        ``singular`` bands (Hz) that were left out. It has the coefficient ``by_frequency``, the separated ``series``,
        and their statistics, ``incident`` and ``reflected``. Measured regular waves have ``harmonics`` too.

    Examples:
        >>> round(sim.reflect(sim.simulate("tank-reflection", {"grid": "none"})).coefficient, 2)
        0.3
    """
    chosen = dict(gauges) if isinstance(gauges, Mapping) else dict.fromkeys(gauges)
    sources = [source] if isinstance(source, str) or not isinstance(source, Sequence) else list(source)
    limits = frequency_limits(min_frequency, max_frequency)
    span = None if start is None and end is None else time_span(start, end)
    first = sources[0]
    options = LabOptions(
        time_zone, time_column, sample_rate, unit, sheet, gain, offset, despike, sensor_height, depth, density
    )
    paths = [each for each in sources if not isinstance(each, Result)]
    is_result = isinstance(first, Result) or holds_result(Path(first))
    inputs = [*paths, *([] if is_result else files_in(paths))]
    require_not_input(out, inputs)
    series_file = table_path(series, inputs)
    table_file = table_path(table, inputs)
    if series_file and series_file == table_file:
        raise InputError(f"series and table are both {series_file}. Give each its own file.")
    if is_result:
        has_positions = any(x is not None for x in chosen.values())
        if len(sources) > 1 or options.are_given or has_positions:
            raise InputError(
                "A result stores its own depth, times, unit and positions. Give it alone, with gauge names."
            )
        band = (math.tau * (limits.low or 0.0), math.tau * (limits.high or math.inf))
        analysis = analyse_result(open_result(first), list(chosen), span, band)
    else:
        analysis = analyse_lab_files(LabFiles.open(paths, options), chosen, depth, span, limits)
    waves = separated_series(analysis)
    found = _summarise(analysis, waves)
    if out is not None:
        from sim.plots.workflows.reflection import write_reflection

        coefficients = [(band.frequency, band.coefficient) for band in found.by_frequency]
        records = (waves.time, waves.incident, waves.reflected)
        write_reflection(found.spectra, found.singular, coefficients, records, found.height_unit, Path(out))
    if series_file:
        rows = NumberRows([np.column_stack([waves.time, waves.incident, waves.reflected])])
        write_csv(series_file, ["time [s]", "incident [m]", "reflected [m]"], rows)
    if table_file:
        header = ["frequency [Hz]", "coefficient", "incident_height [m]", "reflected_height [m]"]
        write_csv(table_file, header, map(astuple, found.by_frequency))
    return found


def _summarise(analysis: Analysis, series: SeparatedSeries) -> Reflection:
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
    incident, reflected = series.statistics()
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
        band=(analysis.band[0] / math.tau, analysis.band[1] / math.tau),
        by_frequency=coefficient_by_frequency(spectra, is_one_wave=analysis.regular),
        series=series,
        incident=incident,
        reflected=reflected,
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
