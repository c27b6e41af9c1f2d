"""Reflection analysis of lab files, whose waves are weakly nonlinear and whose stated depth may be wrong."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sim import theory
from sim.analysis.records.band import Limits
from sim.analysis.records.wave_interval import SMOOTHING_PERIODS, SUSTAINED_PERIODS, repeat_period, sustained_rows
from sim.analysis.reflection.bound_waves import bound_waves
from sim.analysis.reflection.gauge_spectra import EVERY_FREQUENCY, Band, GaugeSpectra, windowed_spectra
from sim.analysis.reflection.harmonics import are_regular, harmonics
from sim.analysis.reflection.separation import separate, separated_records
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing import units
from sim.readers.gauges.columns import Record
from sim.readers.gauges.files import Column
from sim.theory.limits import CAPILLARY_LIMIT, URSELL_LIMIT, ursell_number
from sim.theory.weakly_nonlinear import bound_wave_kernel
from sim.workflows.measurements import (
    LabFiles,
    QuantityInput,
    below_cutoff,
    long_peak_notes,
    measured_band,
    merged_notes,
    on_common_times,
)
from sim.workflows.reflect.array import MIN_WINDOW_PERIODS, WHOLE_RECORD, Analysis, GaugeArray, Span
from sim.workflows.reflect.wavelengths import fitted_dispersion

FUNDAMENTAL_LOW = 0.5  # The lower edge of the fundamental's band, as a multiple of the peak frequency.
FUNDAMENTAL_HIGH = 1.5  # The upper edge, halfway to the second harmonic.
SLOW_MOTION = (
    0.28  # A fraction of the peak frequency. It is below the fundamental even if the peak is a third harmonic.
)
MAX_COEFFICIENT_DRIFT = 0.03  # A larger change between the two halves of the window gets a warning; empirical.
MAX_CALM_FRACTION = 0.2  # A window with more still water than this gets a warning; empirical.
NEGLIGIBLE_BOUND_FRACTION = 0.005  # A record with less of its variance in bound waves is effectively linear.
MIN_IRREGULAR_WAVES = 20  # A window with fewer irregular waves may not contain their reflections; empirical.
FRONT_LEAKAGE = 0.015  # The fraction of the incident amplitude that wave fronts leak into the reflected record.
MAX_PLAUSIBLE_COEFFICIENT = 1.03  # Measurement error can make the coefficient of a wall this high.
DEAD_GAUGE_RATIO = 0.03  # A gauge whose standard deviation is below this fraction of the largest may be dead.


def analyse_lab_files(
    files: LabFiles, gauges: dict[str, QuantityInput], depth: QuantityInput, span: Span | None, limits: Limits
) -> Analysis:
    positions, notes = _positions(files, gauges)
    stated_depths = {column.file.table.depth for column in positions}
    if depth is None and len(stated_depths) == 1:
        depth = stated_depths.pop()
        if depth:
            notes.append(f"The depth is the header's, {depth:g} m. Give --depth if the bed at the gauges is higher.")
    if depth is None:
        raise InputError("A lab file needs the depth at its gauges, as in --depth 1.")
    records = files.within(span).records(list(positions))
    water_depth = units.LENGTH.option("depth", depth)
    _refuse_restarted_runs(list(positions), records)
    time, eta, time_notes = on_common_times(records)
    x_by_name = {record.name: x for record, x in zip(records, positions.values(), strict=True)}
    array = GaugeArray(x_by_name, time, eta, lambda omega: theory.wavenumber(omega, water_depth))
    whole = array.during(span or WHOLE_RECORD)
    waves, band_notes = measured_band("the gauges", whole.eta, array.step, below_cutoff(limits, records))
    # A given limit may cut into the waves, whose peak and bound waves must still be found from all of them.
    slowest = waves.low if limits.low is None else min(waves.low, SLOW_MOTION * waves.peak)
    array = array.above(slowest)
    window = whole.above(slowest) if span else array.during(_steady_span(array))
    analysis = _analyse(array, window, water_depth, (math.tau * waves.low, math.tau * waves.high))
    peak_period = math.tau / analysis.spectra.omega[np.argmax(analysis.spectra.total)]
    band_notes += long_peak_notes("the gauges", peak_period, window.duration, waves)
    return replace(analysis, warnings=(*notes, *merged_notes(records), *time_notes, *band_notes, *analysis.warnings))


def _positions(files: LabFiles, gauges: dict[str, QuantityInput]) -> tuple[dict[Column, float], list[str]]:
    """The x (m) of the requested gauges, or else of all gauges with a position in the header; and notes."""
    opened = files.opened
    columns, notes = files.gauges()
    requested = {opened.find(name): x for name, x in gauges.items()}
    if len(requested) < len(gauges):
        raise InputError(f"Two of {', '.join(map(str, gauges))} are the same column. Name each gauge once.")
    positions = {}
    for column, given_x in (requested or dict.fromkeys(columns)).items():
        x = column.file.table.channel(column.number).x if given_x is None else given_x
        if x is not None:
            positions[column] = units.LENGTH.option(f"The x of {opened.name(column)}", x)
    if len(positions) < max(2, len(requested)):
        names = [opened.name(column) for column in columns]
        first, second = [*names, "wp2", "wp3"][:2]
        raise InputError(
            "A lab file needs the depth, and two or more columns with their positions, as in --depth 1 "
            f"--gauge {shlex.quote(first)}=4.95 --gauge {shlex.quote(second)}=5.2. It has {', '.join(names)}."
        )
    if unplaced := [opened.name(column) for column in columns if column not in positions]:
        notes.append(f"Left out, as the file gives no position: {', '.join(unplaced)}.")
    return positions, [] if requested else notes


def _refuse_restarted_runs(columns: list[Column], records: list[Record]) -> None:
    """Refuses the two files of a restarted CFD run. They would be read as different gauges that overlap briefly."""
    first_at: dict[tuple[str, float], tuple[Column, Record]] = {}
    for column, record in zip(columns, records, strict=True):
        if column.file.table.is_simulated and record.x is not None:
            other, other_record = first_at.setdefault((column.file.names[column.number], record.x), (column, record))
            if abs(record.time[0] - other_record.time[0]) > other_record.time[1] - other_record.time[0]:
                raise InputError(
                    f"{other.file.path} and {column.file.path} hold the same gauges from {other_record.time[0]:g} s "
                    f"and from {record.time[0]:g} s, as after a restart. Give one, or join them into one file, the "
                    "earlier first, with both headers."
                )


def _steady_span(array: GaugeArray) -> Span:
    """The interval in which incident and reflected waves are both sustained. A transient needs the whole record."""
    energetic = array.energetic_part(windowed_spectra(array.eta, array.step), EVERY_FREQUENCY)
    period = math.tau / energetic.peak / array.step  # In samples, as are the other lengths here.
    edge = round(SMOOTHING_PERIODS * period)
    min_length = SUSTAINED_PERIODS * period
    if array.time.size < 2 * edge + min_length:
        return WHOLE_RECORD
    # Outside this band, drift and harmonics would be mistaken for reflection.
    band = (FUNDAMENTAL_LOW * energetic.peak, FUNDAMENTAL_HIGH * energetic.peak)
    incident, reflected = separated_records(array.eta, array.step, array.x, array.wavenumber, band)
    time = array.time[edge:-edge]
    incident = incident[edge:-edge]
    reflected = reflected[edge:-edge]

    incident_rows = sustained_rows(incident, period)
    # Skip the incident front, which leaks into the reflected record and would be mistaken for a weak reflection.
    skipped = min(incident_rows.start + edge, incident_rows.stop - 1) if incident_rows.start else 0
    reflected_rows = sustained_rows(reflected[skipped:], period)
    first = skipped + reflected_rows.start if reflected_rows.start else incident_rows.start
    stop = min(incident_rows.stop, skipped + reflected_rows.stop)
    if stop - first < min_length and reflected.std() < FRONT_LEAKAGE * incident.std():
        first = incident_rows.start
        stop = incident_rows.stop
    if stop - first < min_length:
        return WHOLE_RECORD
    start = float(time[first]) if first else -math.inf
    end = float(time[stop]) if stop < time.size else math.inf
    return start, end


def _analyse(array: GaugeArray, window: GaugeArray, depth: float, band: Band) -> Analysis:
    """Separates the waves in ``window``, which is a part of the whole record ``array``."""
    spectra = windowed_spectra(window.eta, window.step)
    all_waves = window.energetic_part(spectra, EVERY_FREQUENCY)
    peak = all_waves.peak
    period = math.tau / all_waves.peak
    is_line_spectrum = are_regular(all_waves)
    regular = is_line_spectrum and band[0] < peak < band[1]
    if regular:
        band = (max(band[0], FUNDAMENTAL_LOW * peak), min(band[1], FUNDAMENTAL_HIGH * peak))
        free = window
        energetic = window.energetic_part(spectra, band)
        bound_share = 0.0
    else:
        free, energetic, bound_share = _without_bound_waves(window, all_waves, depth, band)
    wavenumber, fit_warnings = fitted_dispersion(energetic, window, depth, regular=regular)
    free = replace(free, wavenumber=wavenumber)
    separated = separate(energetic, window.x, wavenumber)

    warnings: list[str] = []
    # If three gauges fit well, a gauge with no waves is at a node and is not dead.
    if fit_warnings or window.x.size < 3:
        warnings += _dead_gauge_warnings(window)
    warnings += _capillary_warnings(energetic.peak, depth)
    warnings += fit_warnings
    warnings += _window_warnings(free, period, band)
    if separated.coefficient > MAX_PLAUSIBLE_COEFFICIENT:
        warnings.append("The reflection coefficient is above 1. x must rise in the direction of the incident waves.")
    if not is_line_spectrum:
        warnings += _irregular_window_warnings(array, window, period)
    elif not regular:
        warnings.append(
            f"The band excludes the fundamental of these regular waves, {1 / period:.3g} Hz, and the remaining waves "
            "may be bound harmonics. Widen the band: the harmonics are then reported separately."
        )
    ursell = ursell_number(4 * math.sqrt(all_waves.total.sum()), theory.wavenumber(peak, depth), depth)
    # The margin of 10% accepts the rounded limit that this warning advises.
    includes_harmonics = band[1] > 1.1 * FUNDAMENTAL_HIGH * peak
    if bound_share > NEGLIGIBLE_BOUND_FRACTION and ursell > URSELL_LIMIT and includes_harmonics:
        warnings.append(
            f"The sea's Ursell number, {ursell:.1f}, is above {URSELL_LIMIT:g}: second-order theory cannot remove all "
            "its bound waves, so the results may be too high. Limit the band to the peak, with --min-frequency "
            f"{FUNDAMENTAL_LOW / period:.3g} and --max-frequency {FUNDAMENTAL_HIGH / period:.3g}."
        )
    higher_harmonics = harmonics(spectra, peak, window.x, wavenumber, window.wavenumber) if regular else ()
    return Analysis(window, separated, band, free, tuple(warnings), regular, higher_harmonics, bound_share)


def _irregular_window_warnings(array: GaugeArray, window: GaugeArray, period: float) -> Iterator[str]:
    repeat_samples = repeat_period(array.eta[:, 0], period / array.step)
    if repeat_samples:
        repeat = repeat_samples * array.step
        if not window.covers(repeat):
            yield f"{window.short_window_warning(repeat)} Use a whole repeat period."
    elif window.duration < MIN_IRREGULAR_WAVES * period:
        yield (
            f"The window holds {window.duration / period:.0f} irregular waves, whose reflections may lie outside it. "
            "Lengthen the window."
        )


def _capillary_warnings(omega: float, depth: float) -> Iterator[str]:
    k_with_tension = theory.wavenumber(omega, depth, surface_tension=theory.SURFACE_TENSION)
    lengthening = float(theory.wavenumber(omega, depth) / k_with_tension) - 1
    if lengthening > CAPILLARY_LIMIT:
        yield (
            f"Surface tension makes waves of {omega / math.tau:.3g} Hz {lengthening:.1%} longer in clean water. Lab "
            "files are analysed as gravity waves, so the difference appears as reflection. Use longer waves."
        )


def _dead_gauge_warnings(window: GaugeArray) -> Iterator[str]:
    deviations = window.eta.std(axis=0)
    for name, deviation in zip(window.positions, deviations, strict=True):
        if deviation < DEAD_GAUGE_RATIO * deviations.max():
            yield f"{name} shows almost no waves. Unless it stands at a node, check its unit, or leave it out as dead."


def _without_bound_waves(
    window: GaugeArray, all_waves: GaugeSpectra, depth: float, band: Band
) -> tuple[GaugeArray, GaugeSpectra, float]:
    """The records of the free waves, their energetic frequencies, and the fraction of the variance that is bound."""
    kernel = partial(bound_wave_kernel, depth=depth)
    period = math.tau / all_waves.peak
    bound = bound_waves(window.eta, window.step, window.x, all_waves, window.wavenumber, kernel)
    free = replace(window, eta=window.eta - bound)
    free_spectra = windowed_spectra(free.eta, window.step, period=period)
    bound_spectra = windowed_spectra(bound, window.step, period=period)
    # At frequencies where bound waves dominate, the remainder is mostly the error of second-order theory.
    mostly_free = free_spectra.where(free_spectra.density >= bound_spectra.density)
    bound_variance = bound_spectra.total.sum()
    bound_share = float(bound_variance / (bound_variance + free_spectra.total.sum()))
    return free, free.energetic_part(mostly_free, band), bound_share


def _window_warnings(window: GaugeArray, period: float, band: Band) -> Iterator[str]:
    def coefficient_of(eta: FloatArray) -> float:
        spectra = windowed_spectra(eta, window.step).within(band).strong()
        return separate(spectra, window.x, window.wavenumber).coefficient

    intervals = [sustained_rows(eta - eta.mean(), period / window.step) for eta in window.eta.T]
    time = window.time[max(intervals, key=lambda rows: rows.stop - rows.start)]
    if time.size < (1 - MAX_CALM_FRACTION) * window.time.size:
        yield (
            f"Waves are present only from {time[0]:.4g} s to {time[-1]:.4g} s, and the heights include the still water "
            "outside that interval. The coefficient is valid if the window also contains all the reflected waves. For "
            "steady waves, give --start and --end."
        )
    elif window.duration > 2 * MIN_WINDOW_PERIODS * period:
        first, second = map(coefficient_of, np.array_split(window.eta, 2))
        if abs(first - second) > MAX_COEFFICIENT_DRIFT:
            yield (
                f"The coefficient is {first:.2f} in the window's first half and {second:.2f} in its second. "
                "Choose a window in which the reflection is steady, or a longer window for a random sea."
            )
