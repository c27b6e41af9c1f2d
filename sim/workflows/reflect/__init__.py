"""The reflection coefficient at two or more gauges, of a result or of a lab's own files."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from sim import display
from sim.analysis.reflection.harmonics import Harmonic
from sim.analysis.reflection.separation import Separation
from sim.errors import InputError
from sim.files import require_not_input
from sim.parsing import units
from sim.readers.gauges.files import ForEach, files_in
from sim.readers.registry import holds_result
from sim.results.result import Result
from sim.runner import PathLike, open_result
from sim.workflows.measurements import LabFiles, LabOptions, Typed, time_span
from sim.workflows.reflect.array import Reading
from sim.workflows.reflect.measured import read_lab
from sim.workflows.reflect.simulated import read_result

# Above these shares of the variance, frequencies that are left out get a warning and an error.
MUCH_LEFT_OUT = 0.02
MAX_LEFT_OUT = 0.9
# With these shares of the main wavelength from the first gauge, one pair or other serves from 0.2 to 4.5 times its k.
SPACINGS = (0.1, 0.25)
# In seconds. Few tanks make longer waves.
LONGEST_PERIOD = 60.0


@dataclass(frozen=True)
class Reflection:
    """All in SI. Heights are of regular waves with the same energy; a random sea's Hm0 is √2 times that."""

    coefficient: float
    incident_height: float
    reflected_height: float
    peak_period: float
    start: float
    end: float
    gauges: dict[str, float]
    """The x of each."""
    singular: tuple[tuple[float, float], ...]
    """The bands in Hz that hold waves but were left out, as the spacing cannot tell their directions apart."""
    left_out: float
    """The share of the variance in those bands."""
    suggested_spacings: tuple[float, ...]
    """From the first gauge to a second and a third."""
    warnings: tuple[str, ...]
    spectra: Separation = field(repr=False)
    regular: bool = False
    """Then the coefficient and the heights are those of the fundamental."""
    harmonics: tuple[Harmonic, ...] = ()
    """The second and third, of measured regular waves."""
    bound_share: float = 0.0
    """The share of a measured irregular sea's variance that is bound, and was taken out first."""
    display_units: str = field(default="si", repr=False)
    """Those of the result's tables."""


def reflect(
    source: Result | PathLike | Sequence[PathLike],
    gauges: Mapping[str, Typed] | Sequence[str] = (),
    *,
    depth: Typed = None,
    start: Typed = None,
    end: Typed = None,
    min_frequency: Typed = None,
    max_frequency: Typed = None,
    time_column: str | int | None = None,
    sample_rate: Typed = None,
    unit: str | None = None,
    sheet: str | None = None,
    gain: ForEach = None,
    offset: ForEach = None,
    despike: bool = False,
    out: PathLike | None = None,
) -> Reflection:
    """Separates the waves that travel towards +x from those that come back.

    With two gauges this is the method of Goda and Suzuki (1976), and with more that of Mansard and Funke (1980).
    Bound waves in a lab's records are kept out of the coefficient.

    Args:
        source: A tank's result, or one lab file, several, or a folder of them.
        gauges: For a result, their names; by default all. For lab files, the x of each column in metres; by
            default those that the header states.
        depth: In metres. Lab files need it.
        start: Of the window, in seconds. Default: while the waves and their echo are both there, and steady.
        end: Of the window.
        min_frequency: The lowest to use, in Hz.
        max_frequency: The highest.
        time_column: A lab file's column of time, by name or by number from 1. Default: the one that is found.
        sample_rate: In Hz, for a lab file with no column of time.
        unit: Of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as the file states.
        sheet: Of a workbook. Default: the one with the most numbers.
        gain: The metres for each unit of a column, as ``0.021`` or ``"21 mm/V"``: one for all, or a mapping.
        offset: What a column reads in still water, before its gain. Default: the level that the record shows.
        despike: Whether to bridge spikes. They are named in any case.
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
        if len(sources) > 1 or options.are_given or any(v is not None for v in (depth, *chosen.values())):
            raise InputError(
                "A result knows its own depth, clock, unit and positions. Give it alone, with gauge names."
            )
        reading = read_result(open_result(first), list(chosen), span, band)
    else:
        paths = [each for each in sources if not isinstance(each, Result)]
        require_not_input(out, files_in(paths))
        reading = read_lab(LabFiles.open(paths, options), chosen, depth, span, band)
    found = _summed_up(reading)
    if out is not None:
        from sim.plots.workflows.reflection import write_reflection

        write_reflection(found.spectra, found.singular, found.display_units, Path(out))
    return found


def _summed_up(reading: Reading) -> Reflection:
    window = reading.window
    spectra = reading.spectra
    warnings = list(reading.warnings)
    peak = np.average(spectra.omega, weights=(spectra.total / spectra.total.max()) ** 4)
    wavelength = math.tau / float(window.wavenumber(np.array([peak]))[0].real)
    spacings = tuple(float(f"{share * wavelength:.3g}") for share in SPACINGS)
    singular = _singular_bands(spectra)
    left_out = float(spectra.total[~spectra.usable].sum() / spectra.total.sum())
    advice = (
        f"The spacing is singular at {', '.join(f'{low:.3g}–{high:.3g} Hz' for low, high in singular)}, with "
        f"{left_out:.0%} of the energy: there the gauges are close to a whole number of half wavelengths apart. "
        f"Put gauges {' and '.join(display.shown(each, 'm', reading.units, 3) for each in spacings)} from the first."
    )
    if math.tau / peak > LONGEST_PERIOD:
        advice += f" The period reads {math.tau / peak:.4g} s: if the clock is not in seconds, head it as in 't [ms]'."
    if left_out > MAX_LEFT_OUT:
        raise InputError(advice)
    if left_out > MUCH_LEFT_OUT:
        warnings.append(f"{advice} Those waves are left out.")
    return Reflection(
        spectra.coefficient,
        math.sqrt(8 * np.nansum(spectra.incident)),
        math.sqrt(8 * np.nansum(spectra.reflected)),
        float(math.tau / peak),
        float(window.time[0]),
        float(window.time[-1]),
        window.positions,
        singular,
        left_out,
        spacings,
        tuple(warnings),
        spectra,
        reading.regular,
        reading.harmonics,
        reading.bound_share,
        reading.units,
    )


def _singular_bands(spectra: Separation) -> tuple[tuple[float, float], ...]:
    omega = spectra.omega[~spectra.usable]
    half = spectra.bin_width / 2
    runs = np.split(omega, 1 + np.flatnonzero(np.diff(omega) > np.maximum(3 * half, 0.02 * omega[1:])))
    return tuple((float(run[0] - half) / math.tau, float(run[-1] + half) / math.tau) for run in runs if run.size)
